// Tests zip and tar downloads: that real tools unpack them, that they resume and are reused, and their limits.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { LATIN_E } from '../support/engine.js';
import { shiftTimes } from '../support/records.js';
import { useSite } from '../support/site.js';
import { succeed, tool } from '../support/tools.js';
import { AWKWARD_NAMES, emptyFiles, numbered, readTree, writeTree } from '../support/tree.js';
import { waitUntilTreeSettles } from '../support/waiting.js';

const site = useSite({ main: 'worker_processes 2;' });
const [TAR, UNZIP, PYTHON] = [tool('tar'), tool('unzip'), tool('python3')];

const withArchives = (more) => ({ archive: 'tree', cache: site.newCache(), ...more });
const archivesIn = ({ cache }) =>
  fs
    .readdirSync(join(cache, 'archives'))
    .filter((name) => name.endsWith('-archive'))
    .map((name) => join(cache, 'archives', name));

async function download(uri, type, settings) {
  return site.file(`archive.${type}`, (await site.ok(`${uri}?archive=${type}`, settings)).body);
}

const PYTHON_ZIP = `import os, sys, zipfile
archive = zipfile.ZipFile(sys.argv[1])
for member in archive.infolist():
    name = member.filename.encode('utf-8' if member.flag_bits & 0x800 else 'cp437')
    if member.is_dir(): os.makedirs(name)
    else: open(name, 'wb').write(archive.read(member))`;

const UNPACKERS = [
  ['GNU tar', 'tar', TAR, (path) => ['-xf', path]],
  [
    "Python's tarfile",
    'tar',
    PYTHON,
    (path) => ['-c', 'import sys, tarfile; tarfile.open(sys.argv[1]).extractall()', path],
  ],
  ['unzip', 'zip', UNZIP, (path) => ['-q', path]],
  ["Python's zipfile", 'zip', PYTHON, (path) => ['-c', PYTHON_ZIP, path]],
].filter(([, , program]) => program);

async function unpack(program, argsFor, path) {
  const cwd = join(dirname(path), 'out');
  fs.mkdirSync(cwd);
  await succeed(program, argsFor(path), { cwd });
  return cwd;
}

describe.each(UNPACKERS)('%s', (name, type, program, argsFor) => {
  test('unpacks a tree of awkward names exactly', async () => {
    const uri = site.dir({
      ...Object.fromEntries(AWKWARD_NAMES.map((file) => [`док/${file}`, file])),
      ...Object.fromEntries(
        [0, 1, 511, 512, 513, 65537, 262144, 700003].map((size) => [`size-${size}`, randomBytes(size)]),
      ),
      ...emptyFiles([90, 91, 92, 93, 94, 95, 96, 97, 98].map((length) => 'n'.repeat(length))),
      [`${'d'.repeat(200)}/${'f'.repeat(255)}`]: 'long',
      // unzip re-encodes such a name as it sees fit.
      ...(name === 'unzip' ? {} : { [`dir${LATIN_E}/caf${LATIN_E}`]: 'latin' }),
      'empty/': {},
      linked: { link: 'size-513' },
      'linked-dir': { link: 'док' },
    });
    const out = await unpack(program, argsFor, await download(uri, type, withArchives()));
    expect(fs.readdirSync(out)).toEqual([uri.slice(1, -1)]);
    expect(readTree(out + uri)).toEqual(readTree(site.path(uri)));
  });

  test.skipIf(name.includes('zipfile'))('keeps times and the executable bit', async () => {
    const uri = site.dir({
      run: { mtime: 1700000001, mode: 0o775 },
      old: { mtime: type === 'tar' ? -86400 : 0 },
      'dir/': { mtime: 1e9 },
    });
    const out = await unpack(program, argsFor, await download(uri, type, withArchives()));
    const timeAndModeOf = (file) => [
      fs.statSync(out + uri + file).mtimeMs / 1000,
      fs.statSync(out + uri + file).mode & 0o777,
    ];
    expect(['run', 'old', 'dir'].map(timeAndModeOf)).toEqual([
      [1700000001, 0o755],
      [type === 'tar' ? -86400 : 0, 0o644],
      [1e9, 0o755],
    ]);
  });
});

describe.skipIf(!TAR)('content', () => {
  const membersOf = async (uri, settings) =>
    (await succeed(TAR, ['-tf', await download(uri, 'tar', settings)]))
      .trim()
      .split('\n')
      .map((name) => name.slice(uri.length - 1));

  test('"files" leaves subdirectories out; what cannot be read is left out and logged', async () => {
    const uri = site.dir({
      a: '',
      'sub/b': '',
      'sub/up': { link: '..' },
      fifo: { fifo: true },
      dangling: { link: 'x' },
      closed: { mode: 0 },
    });
    expect(await membersOf(uri, withArchives({ archive: 'files' }))).toEqual(['', 'a']);
    expect(await membersOf(uri, withArchives())).toEqual(['', 'a', 'sub/', 'sub/b']);
    expect(site.log()).toContain('closed is left out of the archive: nginx cannot read it');
  });
});

describe('serving', () => {
  test('nginx sends it, with a length, a name and ranges, and it is reused until a file changes', async () => {
    const uri = site.dir({ 'sub/file': 'one' }, 'é "x";\r\n');
    const settings = withArchives();
    const ask = (headers) => site.get(`${uri}?archive=zip`, settings, { headers });
    await waitUntilTreeSettles(site.path(uri));
    const first = await ask();
    expect(first.headers).toMatchObject({
      'content-type': 'application/zip',
      'content-length': String(first.body.length),
      'content-disposition': `attachment; filename="_ _x____.zip"; filename*=UTF-8''%C3%A9%20%22x%22%3B%E2%90%8D%E2%90%8A.zip`,
    });
    const { ino } = fs.statSync(archivesIn(settings)[0]);
    expect(await ask({ range: 'bytes=10-', 'if-range': first.headers.etag })).toMatchObject({
      status: 206,
      body: first.body.subarray(10),
    });
    expect(archivesIn(settings).map((path) => fs.statSync(path).ino)).toEqual([ino]);

    fs.truncateSync(archivesIn(settings)[0], 5);
    expect((await ask()).body).toEqual(first.body);
    fs.writeFileSync(site.path(`${uri}sub/file`), 'two');
    expect((await ask()).text).toContain('two');
  });

  test.each(['zip', 'tar'])('a download of a %s resumes after the cache was emptied', async (type) => {
    const uri = site.dir({ file: randomBytes(3e6) }, `${type} 100% ${LATIN_E}`);
    const settings = withArchives();
    const ask = (headers) => site.get(`${uri}?archive=${type}`, settings, { headers });
    const { headers, body } = await ask({ 'accept-encoding': 'gzip' });
    expect(headers.etag).toMatch(/^"[0-9a-f]{32}"$/);
    // These are the ways of Chrome and of Firefox. The date is that of the first build, which may be long ago.
    for (const condition of [
      { 'if-range': headers.etag },
      { 'if-match': headers.etag, 'if-unmodified-since': 'Sun, 06 Nov 1994 08:49:37 GMT' },
    ]) {
      fs.rmSync(join(settings.cache, 'archives'), { recursive: true });
      const rest = await ask({ range: 'bytes=10-', ...condition });
      expect([rest.status, rest.headers.etag, rest.body.equals(body.subarray(10))]).toEqual([206, headers.etag, true]);
    }
  });

  test('archives of the same size and time have different ETags', async () => {
    const uri = site.dir();
    const settings = withArchives();
    const etags = [];
    for (const content of ['a', 'b', 'c', 'd']) {
      writeTree(site.path(uri), { file: { content, mtime: 5 }, './': { mtime: 5 } });
      const headers = etags.length > 0 ? { range: 'bytes=10-', 'if-range': etags.at(-1) } : {};
      etags.push((await site.ok(`${uri}?archive=tar`, settings, { headers })).headers.etag);
    }
    expect(new Set(etags).size).toBe(4);
  });

  test('it is built again after an hour', async () => {
    const uri = site.dir({ file: 'x' });
    const settings = withArchives();
    await waitUntilTreeSettles(site.path(uri));
    const { etag } = (await site.ok(`${uri}?archive=tar`, settings)).headers;
    const [archive] = archivesIn(settings);
    const { ino } = fs.statSync(archive);
    const record = archive.replace(/-\w+-archive$/, '');
    shiftTimes(record, ['madeAt'], -3600000);
    expect((await site.ok(`${uri}?archive=tar`, settings)).headers.etag).toBe(etag);
    expect(fs.statSync(archive).ino).not.toBe(ino);
  });

  test.each([
    ['zip', { archive: 'off' }, 403, 'not offered'],
    ['rar', {}, 400, 'must be zip or tar'],
    ['tar', { archiveMaxSize: 2047 }, 403, 'more than the limit of 2.0 KiB for an archive ($autols_archive_max_size)'],
    ['tar', { archiveMaxEntries: 4 }, 403, 'the limit of 4 entries for an archive ($autols_archive_max_entries)'],
    ['tar', { maxDirectories: 1 }, 403, '$autols_max_directories'],
    ['tar', { maxDepth: 1 }, 403, '$autols_max_depth'],
    ['tar', { maxEntries: 3 }, 403, '$autols_max_entries'],
  ])('%s with %o is refused before any work', async (type, more, status, text) => {
    const uri = site.dir({ a: { size: 1024 }, 'b/c/d': { size: 1024 } });
    const settings = withArchives({
      archiveMaxSize: '2k',
      archiveMaxEntries: 5,
      maxDirectories: 2,
      maxDepth: 2,
      maxEntries: 4,
    });
    expect(await site.get(`${uri}?archive=${type}`, { ...settings, ...more })).toMatchObject({
      status,
      text: expect.stringContaining(text),
    });
    expect(fs.readdirSync(settings.cache)).toEqual([]);
    await site.ok(`${uri}?archive=tar`, settings);
  });

  test('without the include, the log says what is missing', async () => {
    expect(await site.status(`/bare${site.dir()}?archive=zip`, withArchives())).toBe(500);
    expect(site.log()).toContain('needs a cache, and "include autols/autols.conf;"');
  });

  test('disk use and concurrent builds are bounded', async () => {
    const settings = withArchives({ archiveMaxSize: '3m' });
    const uris = numbered(8).map(() => site.dir({ file: { size: 2 ** 21 } }));
    const directory = join(settings.cache, 'archives');
    let mostAtOnce = 0;
    const watch = setInterval(() => {
      const building = fs.existsSync(directory)
        ? fs.readdirSync(directory).filter((name) => /archive\..*tmp$/.test(name))
        : [];
      mostAtOnce = Math.max(mostAtOnce, building.length);
    }, 1);
    try {
      await Promise.all(uris.map((uri) => site.ok(`${uri}?archive=zip`, settings, { method: 'HEAD' })));
    } finally {
      clearInterval(watch);
    }
    expect(mostAtOnce).toBeOneOf([1, 2]);
    expect(archivesIn(settings).reduce((sum, path) => sum + fs.statSync(path).size, 0)).toBeLessThanOrEqual(
      12 * 2 ** 20,
    );
  });

  test.each([
    ['build', () => ({})],
    ['range', (etag) => ({ range: 'bytes=10-', 'if-range': etag })],
  ])('a %s starts beside one other, but gets 503 beside two', async (kind, headersFor) => {
    // So small a budget leaves no memory for waiting, which spares the test the wait of 30 s.
    const settings = withArchives({ maxMemory: '1m' });
    const uri = `${site.dir({ file: { size: 2 ** 22 } })}?archive=tar`;
    await waitUntilTreeSettles(site.path(uri.split('?')[0]));
    const { etag } = (await site.ok(uri, settings)).headers;
    const askBeside = (count) => {
      if (kind === 'build') for (const path of archivesIn(settings)) fs.rmSync(path);
      const locks = numbered(count, (slot) => `archives/${kind}-${slot}.lock`);
      writeTree(settings.cache, emptyFiles(locks));
      return site.get(uri, settings, { headers: headersFor(etag) });
    };
    expect(await askBeside(2)).toMatchObject({ status: 503, text: expect.stringContaining('Other archives') });
    fs.rmSync(join(settings.cache, `archives/${kind}-1.lock`));
    expect((await askBeside(1)).status).toBe(kind === 'build' ? 200 : 206);
  });

  test.skipIf(!UNZIP)('a file that keeps changing gives 503, never a torn archive', async () => {
    const uri = site.dir({ file: Buffer.alloc(4e6, 'a') });
    const rewrite = `const fs = require('fs'); const fd = fs.openSync('file', 'r+');
      for (let n = 0, end = Date.now() + 30000; Date.now() < end; n++) fs.writeSync(fd, String(n % 10), n % 2 ? 0 : 4e6 - 1);`;
    const before = fs.statSync(site.path(`${uri}file`)).mtimeMs;
    const child = spawn(process.execPath, ['-e', rewrite], { cwd: site.path(uri) });
    const settings = withArchives();
    try {
      await expect.poll(() => fs.statSync(site.path(`${uri}file`)).mtimeMs).not.toBe(before);
      expect(await site.get(`${uri}?archive=zip`, settings)).toMatchObject({
        status: 503,
        headers: { 'retry-after': '10' },
      });
      expect(fs.readdirSync(join(settings.cache, 'archives'))).toEqual(['ledger']);
    } finally {
      child.kill('SIGKILL');
    }
    await new Promise((resolve) => child.once('exit', resolve));
    expect(await succeed(UNZIP, ['-t', await download(uri, 'zip', settings)])).toContain('No errors');
  });
});
