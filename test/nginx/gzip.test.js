// Tests the gzip copies of cached pages: when they are made, who gets them, and that they are sent only where nginx's
// own filter would compress. A reply that nginx has compressed has no Content-Length, which tells the two apart.
import fs from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { BROWSER, rowNames, useBrowser } from '../support/browser.js';
import { LATIN_E, USES_ZLIB } from '../support/engine.js';
import { fetchRaw } from '../support/http.js';
import { editRecord } from '../support/records.js';
import { headersFor, SETTINGS_FROM_HEADERS, useSite } from '../support/site.js';
import { succeed, tool } from '../support/tools.js';
import { AWKWARD_NAMES, emptyFiles, incompressibleName, numbered, writeTree } from '../support/tree.js';
import { waitUntilTreeSettles } from '../support/waiting.js';

/** Each becomes a location. Those under `stored` leave a browser the gzip copy, and the others must not. */
const CONFIGURATIONS = {
  stored: {
    vary: 'gzip_vary on;',
    common: 'gzip_disable "msie6"; gzip_proxied any; gzip_http_version 1.0; gzip_min_length 1k; gzip_types *;',
    msie: 'gzip_disable "MSIE [1-6]\\.(?!.*SV1)"; gzip_proxied expired no-cache auth;',
    shouted: 'gzip ON; gzip_proxied OFF any; gzip_types TEXT/XML;',
    json: 'gzip_types application/json;',
    rewritten: 'rewrite ^/rewritten/(.*) /vary/$1 last;',
  },
  others: {
    off: 'gzip off;',
    long: 'gzip_min_length 100k;',
    agent: 'gzip_disable "Chrome";',
    conditional: 'if ($http_user_agent) { gzip off; }',
    filtered: 'sub_filter "Index of" "Files in"; sub_filter_once off;',
    ssi: 'ssi on;',
    sometimes: 'if ($http_user_agent) { ssi on; }',
    before: 'add_before_body /top.html;',
    after: 'add_after_body /top.html;',
  },
};
const LOCATIONS = { ...CONFIGURATIONS.stored, ...CONFIGURATIONS.others };

const site = useSite({
  main: 'worker_processes 2;',
  http: ({ home }) => `gzip on; charset_map windows-1251 utf-8 { CF D09F; }
    proxy_cache_path ${home}/proxy-cache keys_zone=front:1m;`,
  server: ({ www }) => `
    ${Object.entries(LOCATIONS)
      .map(
        ([name, lines]) =>
          `location /${name}/ { alias ${www}/; ${SETTINGS_FROM_HEADERS} include autols/autols.conf; ${lines} }`,
      )
      .join('\n')}
    location /recoded/ {
      alias ${www}/; charset windows-1251; source_charset utf-8;
      ${SETTINGS_FROM_HEADERS} if (-d $request_filename) { js_content autols.list; }
    }
    location /edited/ { alias ${www}/; ${SETTINGS_FROM_HEADERS} include autols/autols.conf; include edited.conf; }
    location = /page.html { ssi on; }
    location /front/ {
      rewrite ^/front(/.*) $1 break;
      proxy_pass http://127.0.0.1:$server_port; proxy_http_version 1.1; gzip off;
      proxy_cache front; proxy_cache_valid 1h; add_header X-Cache $upstream_cache_status;
    }`,
});
writeTree(site.home, { 'edited.conf': '' });
const browse = useBrowser();

/** This page takes three slices, and its copy is large enough to count towards the memory budget. */
const SLICED = '/common/sliced/?format=text';
const BROWSER_HEADERS = { 'accept-encoding': 'gzip, deflate, br, zstd', 'user-agent': 'Mozilla/5.0 Chrome/140' };
const zipped = (uri, settings, headers, method) =>
  site.get(uri, settings, { method, headers: { ...BROWSER_HEADERS, ...headers } });
const encodingOf = ({ headers }) =>
  headers['content-encoding'] === undefined ? 'plain' : headers['content-length'] ? 'stored' : 'filter';
const decoded = (reply) => (encodingOf(reply) === 'plain' ? reply.body : gunzipSync(reply.body)).toString('latin1');
const filesIn = ({ cache }, ending) =>
  fs
    .readdirSync(join(cache, 'pages'))
    .filter((name) => name.endsWith(ending))
    .map((name) => join(cache, 'pages', name));
const newSettings = (more) => ({ cache: site.newCache(), cacheTtl: '1h', ...more });

/** Renders a page, and makes it look as if it had had enough hits to be compressed. Returns the path of its body. */
async function makePopular(uri, settings) {
  await site.ok(uri, settings);
  const body = filesIn(settings, '').find((path) => /-[0-9a-f]{32}$/.test(path));
  editRecord(body.replace(/-\w+$/, ''), (record) => (record.hitsUntilGzip = 0));
  return body;
}

/** Asks until the reply is the gzip copy, checks every reply on the way, and returns how many came before it. */
async function hitsUntilStored(uri, settings) {
  const plain = decoded(await site.ok(uri, settings));
  // While one request compresses, any number of others can get the plain body, so the limit is one of time.
  for (let hits = 0, deadline = Date.now() + 40000; Date.now() < deadline; hits++) {
    const reply = await zipped(uri, settings);
    expect(decoded(reply) === plain).toBe(true);
    if (encodingOf(reply) === 'stored') return hits;
  }
  throw new Error('the page was never stored compressed');
}

beforeAll(async () => {
  site.dir({ ...emptyFiles([...AWKWARD_NAMES, `caf${LATIN_E}`]), 'README.md': '# Привет' }, 'small');
  site.dir(emptyFiles(numbered(10)), 'ten');
  site.dir(emptyFiles(numbered(200)), 'medium');
  site.dir(emptyFiles(numbered(330)), 'large');
  site.dir(emptyFiles(numbered(2600, incompressibleName)), 'sliced');
  writeTree(site.www, { 'top.html': 'TOP', 'page.html': 'A<!--# include virtual="/ten/" -->Z' });
  await waitUntilTreeSettles(site.www);
});

describe('a small page', () => {
  test.each([
    ['/small/', {}],
    ['/small/', { theme: 'classic' }],
    ['/small/', { language: 'ar', title: 'ملفات' }],
    ['/small/', { charset: 'iso-8859-1' }],
    ['/bare/small/', {}],
    ['/vary/small/', {}],
    ['/json/small/?format=json', {}],
  ])('is compressed from its first render on: %s with %o', async (uri, more) => {
    const settings = newSettings(more);
    const [first, second] = [await zipped(uri, settings), await zipped(uri, settings)];
    const fromFilter = await zipped(uri, more);
    expect([first, second].map(encodingOf)).toEqual(['stored', 'stored']);
    expect([decoded(first), second.body]).toEqual([decoded(fromFilter), first.body]);
    for (const name of ['content-type', 'etag', 'vary']) expect(second.headers[name]).toBe(fromFilter.headers[name]);
  });

  test('of ten entries stays within 12 KB, and within what nginx makes of it', async () => {
    const sizes = [await zipped('/ten/', newSettings()), await zipped('/ten/')].map(({ body }) => body.length);
    expect(sizes[0]).toBeLessThanOrEqual(Math.min(12000, sizes[1]));
  });

  test.each(['/ten/', '/medium/'])('is compressed only once a client wants that: %s', async (uri) => {
    const settings = newSettings();
    await site.ok(uri, settings);
    expect(filesIn(settings, '.gz')).toEqual([]);
    expect(await hitsUntilStored(uri, settings)).toBe(0);
  });

  test('gets a new copy when it changes, and the old one goes', async () => {
    const [uri, settings] = [site.dir({}), newSettings()];
    for (const name of ['one', 'two', 'three']) {
      writeTree(site.path(uri), { [name]: '' });
      await waitUntilTreeSettles(site.path(uri));
      expect(decoded(await zipped(uri, settings))).toContain(`href="${name}"`);
      expect(filesIn(settings, '.gz')).toHaveLength(1);
    }
  });

  test.each([
    ['removed', (path) => fs.rmSync(path)],
    ['cut short', (path) => fs.truncateSync(path, 100)],
    ['overwritten', (path) => fs.writeFileSync(path, Buffer.alloc(fs.statSync(path).size))],
  ])('gets a new copy if that was %s', async (_, damage) => {
    const settings = newSettings();
    const { body } = await zipped('/ten/', settings);
    await waitUntilTreeSettles(settings.cache);
    damage(filesIn(settings, '.gz')[0]);
    expect((await zipped('/ten/', settings)).body).toEqual(body);
    expect(site.log()).not.toContain('[error]');
  });
});

describe('a large page', () => {
  test('is compressed once it is in demand, which HEAD and 304 are not', async () => {
    const settings = newSettings();
    const { etag } = (await site.ok('/large/', settings)).headers;
    for (let count = 0; count < 70; count++) {
      await zipped('/large/', settings, {}, 'HEAD');
      expect((await zipped('/large/', settings, { 'if-none-match': etag })).status).toBe(304);
    }
    expect(filesIn(settings, '.gz')).toEqual([]);
    expect(await hitsUntilStored('/large/', settings)).toBe(USES_ZLIB ? 8 : 64);
    const sizes = [await zipped('/large/', settings), await zipped('/large/')].map(({ body }) => body.length);
    expect(sizes[0]).toBeLessThan(sizes[1]);
  });

  test('keeps its copy when it is revalidated, or rendered again with the same content', async () => {
    const uri = site.dir(emptyFiles(numbered(500)));
    await waitUntilTreeSettles(site.path(uri));
    const settings = newSettings({ cacheTtl: '20ms' });
    await makePopular(uri, settings);
    await hitsUntilStored(uri, settings);
    // The passing of the ttl is what is tested.
    await sleep(25);
    expect(encodingOf(await zipped(uri, settings))).toBe('stored');
    writeTree(site.path(uri), { '.hidden': '' });
    await waitUntilTreeSettles(site.path(uri));
    expect(encodingOf(await zipped(uri, settings))).toBe('stored');
  });

  test('in several slices is right for every visitor, while both workers compress it and its copy is damaged', async () => {
    const settings = newSettings();
    await makePopular(SLICED, settings);
    const crowd = () => Promise.all(numbered(3).map(() => hitsUntilStored(SLICED, settings)));
    await crowd();
    const [file] = filesIn(settings, '.gz');
    expect(fs.statSync(file).size).toBeGreaterThan(256 * 1024);
    fs.truncateSync(file, 70000);
    await crowd();
    expect([filesIn(settings, '.lock'), filesIn(settings, '.tmp')]).toEqual([[], []]);
    expect(site.log()).not.toContain('[error]');
  });

  test.skipIf(USES_ZLIB)('is compressed from the start again if its unfinished copy is changed', async () => {
    const settings = newSettings();
    const body = await makePopular(SLICED, settings);
    expect(encodingOf(await zipped(SLICED, settings))).toBe('filter');
    await waitUntilTreeSettles(settings.cache);
    fs.writeFileSync(`${body}.gz`, fs.readFileSync(`${body}.gz`).fill(0, 1000, 2000));
    expect(await hitsUntilStored(SLICED, settings)).toBe(2);
  });

  test('is still sent if its copy cannot be written, and the log says why', async () => {
    const settings = newSettings();
    const body = await makePopular('/large/', settings);
    const plain = decoded(await site.ok('/large/', settings));
    fs.mkdirSync(`${body}.gz/in-the-way`, { recursive: true });
    for (let count = 0; count < 5; count++) expect(decoded(await zipped('/large/', settings)) === plain).toBe(true);
    expect(site.log().match(/cannot write to the cache/g)).toHaveLength(1);
  });
});

describe('who gets the copy', () => {
  const REQUESTS = [
    {},
    ...['gzip', 'br, GZIP;q=0.5', 'gzip;q=0', 'br, gzip; q=0.000', 'identity', '*', 'deflate', 'x-gzip', ''].map(
      (value) => ({ 'accept-encoding': value }),
    ),
    { via: '1.1 cache' },
    { 'user-agent': 'Mozilla/4.0 (compatible; MSIE 5.5; Windows 98)' },
  ];

  test.each([...Object.keys(LOCATIONS), 'recoded'])(
    'under /%s/, exactly those whom nginx would send gzip',
    async (name) => {
      const settings = newSettings();
      for (const uri of [`/${name}/small/`, `/${name}/small/?format=xml`]) {
        for (const headers of REQUESTS) {
          const [cached, uncached] = [await zipped(uri, settings, headers), await zipped(uri, {}, headers)];
          const summary = (reply) => [uri, headers, reply.status, reply.headers['content-encoding'], decoded(reply)];
          expect(summary(cached)).toEqual(summary(uncached));
        }
      }
      expect(encodingOf(await zipped(`/${name}/small/`, settings)) === 'stored').toBe(name in CONFIGURATIONS.stored);
    },
  );

  test('filters still see the page', async () => {
    const settings = newSettings();
    for (let count = 0; count < 2; count++) {
      expect(decoded(await zipped('/filtered/ten/', settings))).toContain('<title>Files in');
      expect(decoded(await zipped('/before/ten/', settings))).toMatch(/^TOP<!DOCTYPE/);
    }
  });

  test('a filter that is added applies once the page expires, although its content is the same', async () => {
    const settings = newSettings({ cacheTtl: '20ms' });
    expect(encodingOf(await zipped('/edited/ten/', settings))).toBe('stored');
    writeTree(site.home, { 'edited.conf': 'sub_filter "Index of" "Files in";' });
    await site.nginx.replaceWorkers('reload');
    await expect.poll(async () => decoded(await zipped('/edited/ten/', settings))).toContain('<title>Files in');
  });

  test('a page that includes the listing gets it plain', async () => {
    const settings = newSettings();
    expect(encodingOf(await zipped('/ten/', settings))).toBe('stored');
    const listing = await site.text('/ten/', settings);
    expect(decoded(await zipped('/page.html', settings))).toBe(`A${Buffer.from(listing).toString('latin1')}Z`);
  });

  test.each([
    ['/ten/', false],
    ['/common/ten/', true],
  ])('HTTP/1.0 follows gzip_http_version: %s', async (uri, isCompressed) => {
    const settings = newSettings();
    await zipped(uri, settings);
    const headers = Object.entries({ ...headersFor(settings), ...BROWSER_HEADERS }).map((pair) => pair.join(': '));
    const socket = connect(site.nginx.port, '127.0.0.1');
    socket.write(`GET ${uri} HTTP/1.0\r\n${headers.join('\r\n')}\r\n\r\n`);
    expect(Buffer.concat(await socket.toArray()).includes('Content-Encoding: gzip')).toBe(isCompressed);
  });
});

describe('HTTP', () => {
  test('HEAD has the headers of GET, and every reply says that it varies', async () => {
    const settings = newSettings({ language: 'auto' });
    const [head, get] = [await zipped('/ten/', settings, {}, 'HEAD'), await zipped('/ten/', settings)];
    expect({ ...head.headers, date: '' }).toEqual({ ...get.headers, date: '' });
    const notModified = await zipped('/ten/', settings, { 'if-none-match': get.headers.etag });
    expect([head.body.length, notModified.status, notModified.headers['content-encoding']]).toEqual([
      0,
      304,
      undefined,
    ]);
    for (const reply of [get, notModified, await site.ok('/ten/', settings)])
      expect(reply.headers.vary).toBe('Accept, Accept-Language, Accept-Encoding');
    expect((await zipped('/off/ten/', settings)).headers.vary).toBe('Accept, Accept-Language');
  });

  test('the copy has a weak ETag, so that ranges and preconditions are about the plain body', async () => {
    const settings = newSettings();
    const { etag: weak } = (await zipped('/ten/', settings)).headers;
    const plain = await site.ok('/ten/', settings);
    expect(weak).toBe(`W/${plain.headers.etag}`);
    const range = await zipped('/ten/', settings, { range: 'bytes=10-19', 'if-range': plain.headers.etag });
    expect([range.status, encodingOf(range), range.body]).toEqual([206, 'plain', plain.body.subarray(10, 20)]);
    const whole = await zipped('/ten/', settings, { range: 'bytes=10-19', 'if-range': weak });
    expect([whole.status, decoded(whole)]).toEqual([200, decoded(plain)]);
    expect(decoded(await zipped('/ten/', settings, { 'if-match': plain.headers.etag }))).toBe(decoded(plain));
    expect((await zipped('/ten/', settings, { 'if-match': weak })).status).toBe(412);
  });

  test('a cache in front keeps the two bodies apart', async () => {
    const settings = newSettings();
    const ask = async (encoding) => {
      const reply = await zipped('/front/vary/ten/', settings, { 'accept-encoding': encoding });
      return `${reply.headers['x-cache']} ${encodingOf(reply)}`;
    };
    // The cache stores a reply only after it has passed it on.
    await expect.poll(() => ask('gzip')).toBe('HIT stored');
    await expect.poll(() => ask('identity')).toBe('HIT plain');
    expect([await ask('gzip'), await ask('identity')]).toEqual(['HIT stored', 'HIT plain']);
  });
});

describe.each(['ten', 'large'])('clients read the copy of /%s/', (name) => {
  const [CURL, WGET, RCLONE] = [tool('curl'), tool('wget'), tool('rclone')];
  const options = { env: { HOME: site.home, http_proxy: '' } };
  let settings, url, lines, page;
  beforeAll(async () => {
    settings = newSettings();
    url = `${site.nginx.url}/${name}/`;
    lines = Object.entries(headersFor(settings)).map((pair) => pair.join(': '));
    page = (await fetchRaw(site.nginx.port, `/${name}/`, { headers: headersFor(settings) })).text;
    await makePopular(`/${name}/`, settings);
    await hitsUntilStored(`/${name}/`, settings);
    // Without the plain body, a client that did not take the copy would make autols write that again.
    fs.rmSync(filesIn(settings, '.gz')[0].slice(0, -3));
  });
  const expectOnlyCopy = () => expect(fs.existsSync(filesIn(settings, '.gz')[0].slice(0, -3))).toBe(false);

  test.skipIf(!CURL)('curl', async () => {
    expect(await succeed(CURL, ['-sS', '--compressed', ...lines.flatMap((line) => ['-H', line]), url], options)).toBe(
      page,
    );
    expectOnlyCopy();
  });

  test.skipIf(!WGET)('wget', async () => {
    const args = ['-qO-', '--compression=gzip', ...lines.map((line) => `--header=${line}`), url];
    expect(await succeed(WGET, args, options)).toBe(page);
    expectOnlyCopy();
  });

  test.skipIf(!RCLONE)('rclone', async () => {
    const headers = Object.entries(headersFor(settings)).flat().join(',');
    const args = ['lsf', '--http-no-head', '--http-headers', headers, '--http-url', url, ':http:'];
    const names = (await succeed(RCLONE, args, options)).trim().split('\n');
    expect(names.sort()).toEqual(fs.readdirSync(site.path(`/${name}`)).sort());
    expectOnlyCopy();
  });

  test.skipIf(!BROWSER)('a browser', async () => {
    const tab = await browse(url, { extraHTTPHeaders: headersFor(settings) });
    expect((await rowNames(tab)).sort()).toEqual(fs.readdirSync(site.path(`/${name}`)).sort());
    expectOnlyCopy();
  });
});
