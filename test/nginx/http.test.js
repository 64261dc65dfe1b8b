// Tests autols as an HTTP handler: kinds of location, methods, redirects, error pages, and odd or huge directories.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { encodePath } from '../../src/platform/text/escaping/escape';
import { READS_INVALID_BYTES } from '../support/engine.js';
import { hrefsIn, rowLinks } from '../support/http.js';
import { SETTINGS_FROM_HEADERS, useSite } from '../support/site.js';
import { AWKWARD_NAMES, emptyFiles, HUGE_PAGE, numbered, invalidByte } from '../support/tree.js';

const LIST = 'if (-d $request_filename) { js_content autols.list; }';

const site = useSite({
  http: ({ home }) => `gzip on;
    map $uri $autols_title { ~^/mapped/(.)(.*) Mapped; default ""; }
    map $team $team_template { red ${home}/red.html; default ""; }`,
  server: ({ www }) => `
    location /minimal/ { alias ${www}/files/; ${LIST} }
    location /no-slash { alias ${www}/files; ${LIST} }
    location = /exact/ { alias ${www}/files/; set $autols_cache off; include autols/autols.conf; }
    location ~ (?s)^/regex/(.*)$ { alias ${www}/$1; ${SETTINGS_FROM_HEADERS} ${LIST} }
    location ~ ^/mapped/(.*)$ { alias ${www}/$1; ${LIST} }
    location ~ ^/(?<team>\\w+)/archive/ {
      set $autols_variables "'Footer=<p>Team $team</p>'";
      set $autols_template_path $team_template;
      ${LIST}
    }
    location /extended/ { alias ${www}/files/; set $autols_hide a*; set $autols_hide "$autols_hide sub"; ${LIST} }
    location /errors/ { alias ${www}/; ${SETTINGS_FROM_HEADERS} error_page 403 404 /files/a.txt; ${LIST} }
    location /styled/ { alias ${www}/; ${SETTINGS_FROM_HEADERS} error_page 403 404 @styled; ${LIST} }
    location @styled { js_content autols.error; }
    location /headers/ { alias ${www}/; add_header X-Mine yes; ${SETTINGS_FROM_HEADERS} include autols/autols.conf; }
    location /short { rewrite ^/short(.*) /files$1 last; }
    location /proxy/prefix/ { proxy_pass http://127.0.0.1:$server_port/files/sub$is_args$args; proxy_set_header X-Autols-Cache off; }
    location /chunked/ { alias ${www}/; sendfile_max_chunk 64k; ${SETTINGS_FROM_HEADERS} ${LIST} }
    location /ssi/ { ssi on; }`,
  // This mistake has a server of its own, because the first listing of a server logs its mistakes.
  servers: ({ www }) => [`server_name without-if; location / { root ${www}; js_content autols.list; }`],
});

beforeAll(() => site.dir({ 'a.txt': 'content of a', 'b.txt': '', 'sub/inner.txt': '' }, 'files'));

describe('locations', () => {
  test.each(['/files/', '/minimal/', '/no-slash/', '/exact/', '/regex/files/', '/mapped/files/'])(
    '%s lists its directory',
    async (uri) => {
      expect(rowLinks(await site.text(uri))).toEqual(['sub/', 'a.txt', 'b.txt']);
      expect(site.log()).toBe('');
    },
  );

  test('files stay with nginx', async () => {
    const reply = await site.ok('/regex/files/a.txt');
    expect([reply.text, reply.headers['accept-ranges']]).toEqual(['content of a', 'bytes']);
  });

  test('settings come from maps and captures, and lists extend', async () => {
    site.dir({ x: '' }, 'red/archive');
    site.dir({ x: '' }, 'blue/archive');
    fs.writeFileSync(`${site.home}/red.html`, 'red <!--[Footer]-->');
    expect(await site.text('/red/archive/')).toBe('red <p>Team red</p>');
    expect(await site.text('/blue/archive/')).toMatch(/<table[^]*<p>Team blue<\/p>/);
    expect(await site.text('/mapped/files/')).toMatch(/<title>.*Mapped<\/title>/);
    expect(await site.names('/extended/')).toEqual(['b.txt']);
  });

  test('a file that reaches the handler logs the fix', async () => {
    const request = { headers: { host: 'without-if' } };
    expect(await site.status('/files/a.txt', {}, request)).toBe(500);
    expect(site.log()).toContain('write: if (-d $request_filename) { js_content autols.list; }');
    expect(await site.status('/nothing/', {}, request)).toBe(404);
  });

  test.each([
    ['theme', 'fancy', '$autols_theme "fancy": expected one of: modern, classic, autoindex'],
    ['dotfiles', 'some', '$autols_dotfiles "some": expected one of: on, off'],
    ['ignores', 'ok (', '$autols_ignores "ok (": item "(": a "(" is never closed'],
    ['hide', "'a b", "the quote in 'a is never closed"],
    ['variables', 'Footer=two words', 'item "words": expected NAME=HTML, in quotes if it has spaces'],
    ['maxEntries', '0', 'expected a number from 1 to 10000000'],
    ['templatePath', 'page.html', 'expected an absolute path'],
    ['charset', 'koi8-r', 'expected one of: utf-8, iso-8859-1'],
    ['columns', 'size date', 'expected "name" among them'],
    ['sort', 'newest', 'expected one of name, natural, version'],
    ['hide', 'x '.repeat(1001), 'a list is limited to 1000 items'],
  ])('a wrong %s is a 500 that the log explains', async (name, value, message) => {
    expect(await site.status('/files/', { [name]: value })).toBe(500);
    expect(site.log()).toContain(message);
  });

  test('the debug report shows settings, the template, counts, timings and reasons, but no server path', async () => {
    const templatePath = site.file('page.html', '<!--{EntryLoop}--><a href="<!--[EntryName]-->"><!--{/EntryLoop}-->');
    const page = await site.text(site.dir({ '<a>.bak': '', '.dot': '', b: '' }), {
      printDebug: 'on',
      hide: '*.bak',
      templatePath,
      cache: site.newCache(),
    });
    for (const part of [
      '$autols_hide = *.bak',
      '[EntryName] escaped as: path, quoted',
      '0 directories and 1 files',
      '&lt;a&gt;.bak ($autols_hide *.bak)',
      '.dot (a dotfile)',
    ]) {
      expect(page).toContain(part);
    }
    expect(page).toMatch(/render: \d+ ms/);
    expect(page).not.toContain(site.home);
  });
});

describe('HTTP', () => {
  test('HEAD has the headers of GET', async () => {
    const [get, head] = await Promise.all([site.ok('/files/'), site.ok('/files/', {}, { method: 'HEAD' })]);
    expect(head.text).toBe('');
    expect(head.headers).toMatchObject({
      'content-type': 'text/html; charset=utf-8',
      'content-length': String(get.body.length),
      etag: get.headers.etag,
    });
  });

  test.each(['PUT', 'DELETE', 'OPTIONS'])('%s is 405', async (method) => {
    expect(await site.status('/files/', {}, { method })).toBe(405);
    expect(await site.get('/minimal/', {}, { method })).toMatchObject({ status: 405, headers: { allow: 'GET, HEAD' } });
  });

  test.each([
    ['/files/sub?x=1&y=%20', 'sub/?x=1&y=%20'],
    ['/regex/files', 'files/'],
    ['/no-slash', 'no-slash/'],
    ['/short', 'short/'],
    ['/proxy/prefix/sub?x=1', 'sub/?x=1'],
    ['/redirects/a:b%20%23%3F%25', 'a%3Ab%20%23%3F%25/'],
    ['/redirects/caf%E9', 'caf%E9/'],
    ['/redirects/a%0D%0AX:%20y', 'a%0D%0AX%3A%20y/'],
  ])('%s redirects to %s', async (uri, location) => {
    site.dir({ 'a:b #?%/': {}, [`caf${invalidByte(0xe9)}/`]: {}, 'a\r\nX: y/': {} }, 'redirects');
    expect(await site.get(uri)).toMatchObject({ status: 301, headers: { location } });
  });

  test('welcome files come first', async () => {
    const uri = site.dir(
      { 'index.html': 'welcome', 'start %.htm': 'other', 'default/': {} },
      `site ?% ${invalidByte(0xe9)}`,
    );
    expect(await site.text(`${uri}?x=1`)).toBe('welcome');
    expect(await site.text(`/regex${uri}?format=json`, { enabled: 'off' })).toBe('welcome');
    expect(await site.text(uri, { index: "missing default 'start %.htm'" })).toBe('other');
    expect(await site.names(uri, { index: 'off' })).toContain('index.html');
  });

  test('403 and 404 go through error_page', async () => {
    const closed = site.dir({ './': { mode: 0 } });
    expect(await site.get('/errors/files/', { enabled: 'off' })).toMatchObject({ status: 403, text: 'content of a' });
    expect(await site.get(`/errors${closed}`)).toMatchObject({ status: 403, text: 'content of a' });
    expect(await site.get('/errors/files/sub/', { hide: 'sub' })).toMatchObject({ status: 404, text: 'content of a' });
  });

  test('the styled error page keeps the status, and shows nothing of the request', async () => {
    const missing = await site.get('/styled/%3Cb%3Emissing', { title: 'A <site>' });
    expect([missing.status, /<title>(.*)</.exec(missing.text)[1]]).toEqual([
      404,
      '404 Not found &middot; A &lt;site&gt;',
    ]);
    expect(missing.text).not.toContain('missing');
    expect(await site.get('/styled/files/', { enabled: 'off' })).toMatchObject({
      status: 403,
      text: expect.stringContaining('Access denied'),
    });
  });

  test.each(['/headers/files/', '/minimal/'])('gzip applies to %s', async (uri) => {
    const zipped = await site.ok(uri, {}, { headers: { 'accept-encoding': 'gzip' } });
    const plain = await site.ok(uri);
    expect(gunzipSync(zipped.body).toString()).toBe(plain.text);
    expect(plain.headers['content-type']).toBe('text/html; charset=utf-8');
    expect(
      await site.status(uri, {}, { headers: { 'accept-encoding': 'gzip', 'if-none-match': zipped.headers.etag } }),
    ).toBe(304);
  });

  test('conditional requests', async () => {
    const { etag } = (await site.ok('/headers/files/')).headers;
    const ask = (headers) => site.get('/headers/files/', { cacheControl: 'max-age=60' }, { headers });
    const unchanged = await ask({ 'if-none-match': `"other", ${etag}` });
    expect(unchanged).toMatchObject({
      status: 304,
      text: '',
      headers: { etag, 'cache-control': 'max-age=60', 'x-mine': 'yes', vary: 'Accept, Accept-Encoding' },
    });
    expect(unchanged.headers['content-length']).toBeUndefined();
    expect((await ask({ 'if-none-match': '"other"' })).status).toBe(200);
    expect((await ask({ 'if-modified-since': new Date().toUTCString() })).status).toBe(200);
    expect((await ask({ 'if-match': '"other"' })).status).toBe(412);
    for (const headers of [{ 'if-match': etag }, { 'if-unmodified-since': new Date().toUTCString() }]) {
      expect(await ask(headers)).toMatchObject({
        status: expect.toBeOneOf([200, 203]),
        text: expect.stringContaining('a.txt'),
      });
    }
  });

  test('a listing can be included by SSI, even a large cached one', async () => {
    const uri = site.dir(emptyFiles(HUGE_PAGE));
    site.dir({ 'page.html': `[<!--# include virtual="${uri}" -->]` }, 'ssi');
    const settings = { cache: site.newCache() };
    await expect.poll(async () => (await site.ok(uri, settings)).headers['accept-ranges']).toBe('bytes');
    expect(await site.text('/ssi/page.html', settings)).toBe(`[${await site.text(uri)}]`);
  });
});

describe('whatever is on the disk', () => {
  const names = [
    ...AWKWARD_NAMES,
    'new\nline\ttab\x01',
    ...(READS_INVALID_BYTES ? [`caf${invalidByte(0xe9)}`, `${invalidByte(0xff)}${invalidByte(0xc3)}`] : []),
    'real \ufffd',
    '\ufeffmark',
    '\uffee',
    'x'.repeat(255),
  ];

  test.each(['modern', 'classic', 'autoindex'])(
    'every name is listed by %s, and its link downloads it',
    async (theme) => {
      const uri = site.dir(Object.fromEntries(names.map((name) => [name, encodePath(name)])));
      const links = hrefsIn(await site.text(uri, { theme })).filter((href) => !href.startsWith('..'));
      expect(links.toSorted()).toEqual(names.map(encodePath).sort());
      for (const link of links) expect(await site.text(uri + link)).toBe(link);
    },
  );

  test('every name works as a directory', async () => {
    const uri = site.dir(Object.fromEntries(names.map((name) => [`${name}/sub/file`, 'x'])));
    for (const link of rowLinks(await site.text(uri))) {
      expect(rowLinks(await site.text(`${uri}${link}sub/`))).toEqual(['file']);
      expect(await site.names(`/regex${uri}${link}`)).toEqual(['sub/']);
    }
  });

  test('a name that is not UTF-8 gets a readable stand-in, or is logged where the engine cannot read it', async () => {
    const page = await site.text(
      site.dir(emptyFiles([`caf${invalidByte(0xe9)}`, `caf${invalidByte(0xe8)}`, 'caf\ufffd'])),
    );
    if (READS_INVALID_BYTES)
      expect([page, site.log()]).toEqual([expect.stringContaining('href="caf%E9" class="unknown">café</a>'), '']);
    else
      expect([rowLinks(page), site.log()]).toEqual([
        ['caf%EF%BF%BD'],
        expect.stringContaining('left out: caf\ufffd, caf\ufffd'),
      ]);
  });

  test('links, FIFOs and closed directories', async () => {
    const uri = site.dir({
      'closed/file': '',
      'closed/': { mode: 0 },
      'big.bin': { size: 300e6 },
      'to-big': { link: 'big.bin' },
      'to-dir': { link: '../files' },
      'to-closed': { link: 'closed/file' },
      dangling: { link: 'nowhere' },
      loop: { link: 'loop' },
      'README.md': { fifo: true },
      'descript.ion': { fifo: true },
      'page.html': { fifo: true },
    });
    const entries = JSON.parse(await site.text(`${uri}?format=json`)).map(({ name, type, size }) =>
      [name, type, size].join(' ').trim(),
    );
    expect(entries).toEqual([
      'closed directory',
      'to-dir directory',
      'README.md other',
      'big.bin file 300000000',
      'dangling other',
      'descript.ion other',
      'loop other',
      'page.html other',
      'to-big file 300000000',
    ]);
    expect(rowLinks(await site.text(uri, { htmlTitles: 'on' }))).toHaveLength(7);
    expect(await site.status(`${uri}closed/`)).toBe(403);
  });

  test('files that vanish during the scan leave the others', async () => {
    const stable = numbered(300, (index) => `stable-${index}`);
    const uri = site.dir(emptyFiles(stable));
    const churn = `const fs = require('fs'); for (const end = Date.now() + 20000; Date.now() < end; ) {
      for (let i = 0; i < 50; i++) fs.writeFileSync('t' + i, ''); for (let i = 0; i < 50; i++) fs.unlinkSync('t' + i); }`;
    const child = spawn(process.execPath, ['-e', churn], { cwd: site.path(uri) });
    try {
      await expect
        .poll(() => fs.readdirSync(site.path(uri)).length, { timeout: 10000, interval: 5 })
        .toBeGreaterThan(300);
      for (let round = 0; round < 20; round++) {
        expect(
          rowLinks(await site.text(`${uri}?sort=${round % 2 ? 'size' : 'name'}`)).filter((name) =>
            name.startsWith('stable'),
          ),
        ).toHaveLength(300);
      }
    } finally {
      child.kill();
    }
  });

  test.each([
    ['to and fro', 'RULES~'],
    ['to another spelling', 'Rules'],
    ['over the old one', undefined],
  ])('a RULES file that is renamed %s during a listing does not break it', async (_, otherName) => {
    const uri = site.dir({ RULES: 'list stable', ...emptyFiles(numbered(50, (index) => `stable-${index}`)) });
    const [rules, other] = ['RULES', otherName ?? 'new'].map((name) => site.path(uri + name));
    // autols tries eight times, so six renames during one request cannot defeat it, however they are timed.
    const renameSixTimes = async () => {
      for (let count = 0; count < 3; count++) {
        await sleep(1);
        if (otherName) fs.renameSync(rules, other);
        else fs.writeFileSync(other, 'list stable');
        await sleep(1);
        fs.renameSync(other, rules);
      }
    };
    for (let round = 0; round < 40; round++) {
      const [names] = await Promise.all([site.names(uri, { rules: 'RULES' }), renameSixTimes()]);
      expect(names).toContain('stable-0');
    }
  });

  test.each([0, -86400 * 365, 253402300800])('mtime %d', async (mtime) => {
    const uri = site.dir({ file: { mtime }, './': { mtime } });
    // The file system may hold less than was asked for.
    const stored = fs.statSync(site.path(`${uri}file`)).mtime;
    const reply = await site.ok(uri, { timeFormat: '%Y' });
    expect(reply.text).toContain(`data-t=${Math.floor(stored / 1000)}>${stored.getUTCFullYear()}<`);
    expect(reply.headers.etag).toMatch(/^"[0-9a-f]{32}"$/);
    expect(Date.parse(JSON.parse(await site.text(`${uri}?format=json`))[0].mtime)).toBeGreaterThanOrEqual(0);
  });

  describe('a huge directory', () => {
    // These are more names than the built-in engine keeps in a flat array.
    const many = numbered(34000, (index) => `f${index}`);
    beforeAll(() => site.dir(emptyFiles(many), 'huge'));

    test('is listed whole, in a reply larger than sendfile_max_chunk', async () => {
      expect(rowLinks(await site.text('/bare/huge/'))).toEqual(many);
      expect(await site.names('/huge/?sort=name_desc')).toEqual(many.toSorted().reverse());
    });

    test('does not hang a kept connection when the reply ends just past that chunk', async () => {
      const agent = new Agent({ keepAlive: true, maxSockets: 1 });
      for (let round = 0; round < 4; round++) {
        const reply = await site.ok('/chunked/huge/?format=text&sort=size&limit=14000', {}, { agent, timeout: 15000 });
        expect(Math.floor(reply.body.length / 65536)).toBe(1);
      }
      agent.destroy();
    });

    test('keeps within bounded memory with patterns, on every engine', async () => {
      await site.ok('/huge/?sort=version', { ignores: 'a b c' });
      expect(await site.nginx.peakMemory()).toBeLessThan(400e6);
    });

    test('pages correctly', async () => {
      expect(await site.names('/huge/?offset=20000&limit=5000')).toEqual(many.toSorted().slice(20000, 25000));
      expect(await site.names('/huge/?sort=natural_desc&offset=10&limit=2')).toEqual(['f33989', 'f33988']);
    });

    test('does not hold up other requests', async () => {
      const listing = { isDone: false };
      // The request is a HEAD, so that no request can slip in while a body is being sent.
      const pending = site.ok('/huge/?sort=version', {}, { method: 'HEAD' }).finally(() => (listing.isDone = true));
      let served = 0;
      for (; !listing.isDone && served < 4; served++) await site.ok('/files/a.txt');
      await pending;
      expect(served).toBe(4);
    });

    test('is refused just past $autols_max_entries', async () => {
      expect(await site.status('/huge/?limit=1', { maxEntries: 34000 })).toBe(200);
      const text = 'This directory has 34000 entries, over the limit of 33999 ($autols_max_entries).\n';
      expect(await site.get('/huge/', { maxEntries: 33999 })).toMatchObject({ status: 403, text });
      expect((await site.get('/huge/', { maxEntries: 10 })).text).toBe(text.replace('33999', '10'));
    });

    test('has its marker found without being read', async () => {
      fs.writeFileSync(site.path('/huge/.Www_HiDDen'), '');
      expect(await site.names('/')).not.toContain('huge/');
      fs.rmSync(site.path('/huge/.Www_HiDDen'));
      expect(await site.names('/')).toContain('huge/');
    });
  });
});
