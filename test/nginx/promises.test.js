// The promises of docs/security.md about trust and the guard that the tests of no single feature cover.
// Its table of limits is covered in the same way by limits.test.js.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { SETTINGS_FROM_HEADERS, useSite } from '../support/site.js';
import { emptyFiles } from '../support/tree.js';
import { waitUntilTreeSettles } from '../support/waiting.js';

const site = useSite({
  http: () => 'map "" $autols_hidden { volatile; } js_set $autols_hidden autols.hidden;',
  server: ({ www }) => `location /guarded/ {
    alias ${www}/; ${SETTINGS_FROM_HEADERS}
    if ($autols_hidden) { return 404; }
    include autols/autols.conf;
  }`,
});

test('a name stays one line of the log', async () => {
  await site.ok(site.dir({ RULES: 'list nothing', 'a\n[emerg] \x1b[2J': '' }), { rules: 'RULES' });
  expect(site.log()).toMatch(/^.*: a␊\[emerg\] ␛\[2J\n$/);
});

test('a query is neither a pattern nor a path', async () => {
  site.dir({ 'app-1.0': '' }, 'beside');
  const uri = site.dir(emptyFiles(['a.c', 'abc']));
  expect([await site.names(`${uri}?q=a.c`), await site.names(`${uri}?P=a.c`), await site.names(`${uri}?q=(`)]).toEqual([
    ['a.c'],
    ['a.c'],
    [],
  ]);
  expect([await site.status(`${uri}?latest=../beside/*`), await site.names(`${uri}?P=../*`)]).toEqual([404, []]);
});

test('what is hidden still downloads without the guard', async () => {
  const uri = site.dir({ '.dot': 'dot', 'marked/.www_hidden': '', 'marked/file': 'file' });
  expect([await site.names(uri), await site.text(`${uri}.dot`), await site.text(`${uri}marked/file`)]).toEqual([
    [],
    'dot',
    'file',
  ]);
});

test('patterns match the case of letters', async () => {
  const uri = site.dir(emptyFiles(['a.bak', 'b.BAK']));
  expect([await site.names(uri, { hide: '*.bak' }), await site.names(uri, { ignores: '(?i)bak' })]).toEqual([
    ['b.BAK'],
    [],
  ]);
});

test('no page, format, download or error holds a server path', async () => {
  const uri = site.dir({
    'a-1.mp3': '',
    'README.md': '[a](a-1.mp3)',
    link: { link: site.file('outside', '') },
    dangling: { link: `${site.home}/missing` },
    'closed/': { mode: 0 },
    'broken/RULES': { content: 'list .', mode: 0 },
    'release/RULES': 'printfile missing\nlist (',
    'read-only/': { mode: 0o555 },
  });
  const settings = { rules: 'RULES', archive: 'files', search: 'on', formats: 'json xml text atom m3u', edit: 'on' };
  const missing = `${site.home}/missing`;
  for (const [rest, status, more] of [
    ...['html', 'json', 'xml', 'text', 'atom', 'm3u'].map((format) => [`?format=${format}`, 200]),
    ...['?q=a', '?archive=tar', '?archive=zip', 'release/'].map((query) => [query, 200]),
    ['', 200, { theme: 'classic', printDebug: 'on', header: site.file('header.txt', 'Hello') }],
    ['release', 301],
    ['?latest=a-*', 302],
    ['?limit=x', 400],
    ['closed/', 403],
    ['read-only/?edit=state', 403],
    ['', 403, { maxEntries: 1 }],
    ['?archive=tar', 403, { archiveMaxEntries: 1 }],
    ['?archive=tar&name=missing', 404],
    ['broken/', 500],
    ['', 500, { templatePath: missing }],
    ['?archive=tar', 500, { cache: `${missing}/cache/deep` }],
  ]) {
    const reply = await site.get(uri + rest, { ...settings, cache: site.newCache(), ...more });
    expect(reply.status, rest).toBe(status);
    expect(`${reply.rawHeaders.join('\n')}\n${reply.text}`, rest).not.toContain(site.home);
  }
});

// Nothing writes to the FIFO, so a worker that opened it would never answer.
test.each(['templatePath', 'rules', 'header', 'readme', 'footer'])('a FIFO that %s names is not read', async (name) => {
  const path = site.file('fifo.txt', { fifo: true });
  await site.get(site.dir(), { [name]: path }, { timeout: 20000 });
  expect(site.log()).toContain(path);
});

test.each([
  ['description', 'descript.ion', 'a.txt Planted', 'Planted'],
  ['checksum', 'MD5SUMS', `${'ab'.repeat(16)}  a.txt`, 'ab'.repeat(16)],
  ['title', 'page.html', '<title>Planted</title>', 'Planted'],
  ['README', 'README.txt', 'Planted', 'Planted'],
])('a %s is read through a link, but not once its target is hidden', async (_, name, content, shown) => {
  const uri = site.dir({ 'a.txt': '', 'pool/target': content, [name]: { link: 'pool/target' } });
  const settings = { columns: 'name description checksum', htmlTitles: 'on' };
  expect(await site.text(uri, settings)).toContain(shown);
  for (const hide of ['target', 'pool']) expect(await site.text(uri, { ...settings, hide }), hide).not.toContain(shown);
});

test('stored pages, fragments and archives are all private to the workers', async () => {
  const uri = site.dir({ 'README.md': '# Hello' });
  const settings = { cache: site.newCache(), archive: 'files' };
  await waitUntilTreeSettles(site.path(uri));
  for (const query of ['', '?archive=zip']) await site.ok(uri + query, settings);
  const names = fs.readdirSync(settings.cache, { recursive: true });
  for (const kind of [/^pages\/\w{40}$/, /\.part$/, /-archive$/])
    expect(names).toContainEqual(expect.stringMatching(kind));
  expect(names.filter((name) => fs.statSync(join(settings.cache, name)).mode & 0o077)).toEqual([]);
});

describe('the guard', () => {
  test('does not read RULES files, so a stylesheet that they ignore still loads', async () => {
    const uri = `/guarded${site.dir({ RULES: 'ignore css\nlist .', 'style.css': 'p {}', a: '' })}`;
    expect(await site.names(uri, { rules: 'RULES' })).toEqual(['a']);
    expect(await site.text(`${uri}style.css`, { rules: 'RULES' })).toBe('p {}');
  });

  test('lets the files of .git through only where hidden directories are merely unlinked', async () => {
    const uri = `/guarded${site.dir(emptyFiles(['.git/config']))}.git/config`;
    expect([await site.status(uri), await site.status(uri, { hiddenDirectories: 'unlinked' })]).toEqual([404, 200]);
  });
});
