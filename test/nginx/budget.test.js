// Tests the memory budget, locks and yielding, which keep any visitor from exhausting a worker. The benchmark measures
// what that costs in memory and time.
import fs from 'node:fs';
import { connect } from 'node:net';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { COUNTS_READERS, IS_QUICKJS } from '../support/engine.js';
import { rowLinks } from '../support/http.js';
import { editRecord } from '../support/records.js';
import { headersFor, useSite } from '../support/site.js';
import { emptyFiles, incompressibleName, namesForPageOf, numbered, writeTree } from '../support/tree.js';
import { waitUntil, waitUntilTreeSettles } from '../support/waiting.js';

// On loopback, the kernel would take megabytes off nginx's hands at once.
const site = useSite({
  listen: 'sndbuf=16k',
  server: ({ home }) =>
    `listen unix:${home}/proxied.sock proxy_protocol; set_real_ip_from unix:; real_ip_header proxy_protocol;
    location = /status { stub_status; }
    gzip on;`,
});

/** Any one large request fills this. */
const TIGHT = { maxMemory: '16m' };
const COUNTED = { RULES: 'mistake\nlist .' };
const renders = () => site.log().match(/unknown rule "mistake"/g)?.length ?? 0;

let sockets = [];
function ask(uri, settings, more) {
  const headers = Object.entries({ ...headersFor(settings), ...more }).map(([name, value]) => `${name}: ${value}\r\n`);
  const socket = connect(site.nginx.port, '127.0.0.1').on('error', () => socket.destroy());
  socket.write(`GET ${uri} HTTP/1.1\r\nHost: test\r\n${headers.join('')}\r\n`);
  sockets.push(socket);
  return socket;
}

/** Reads the status line and no more. */
async function stall(uri, settings, headers) {
  const socket = ask(uri, settings, headers);
  await new Promise((resolve) => socket.once('readable', resolve));
  return Number(socket.read(12).toString().slice(9));
}

/** Drops every client, and waits until nginx has closed their connections and so has freed their memory. */
async function hangUp() {
  for (const socket of sockets) socket.resetAndDestroy();
  sockets = [];
  await waitUntil(async () => /^Active connections: 1 /.test(await site.text('/status')), 'nginx to be idle');
}

afterEach(hangUp);
beforeAll(async () => {
  site.dir({ a: '' }, 'small');
  site.dir(emptyFiles(numbered(20000)), 'big');
  site.dir(emptyFiles(numbered(8000)), 'other');
  site.dir(emptyFiles(numbered(2400, incompressibleName)), 'random');
  site.dir({ 'README.md': 'Some *prose* here.\n\n'.repeat(5000) }, 'readme');
  await waitUntilTreeSettles(site.www);
});

test.skipIf(!COUNTS_READERS)(
  'behind a stalled reader, large requests get 503, small ones go on, and all is well once it leaves',
  async () => {
    expect(await stall('/big/', TIGHT)).toBe(200);
    const askedAt = Date.now();
    const [listing, readme, small] = await Promise.all(
      ['/other/', '/readme/', '/small/'].map((uri) => site.get(uri, TIGHT)),
    );
    const refused = {
      status: 503,
      headers: { 'retry-after': '10' },
      text: expect.stringContaining('$autols_max_memory'),
    };
    expect([listing, readme, small]).toMatchObject([refused, refused, { status: 200 }]);
    // They have first given the reader 2 s. A loaded machine can only make this longer.
    expect(Date.now() - askedAt).toBeGreaterThanOrEqual(2000);
    expect(await site.status('/other/', { maxMemory: '1g' })).toBe(200);
    await hangUp();
    expect(await site.status('/other/', TIGHT)).toBe(200);
  },
);

test.skipIf(!COUNTS_READERS)(
  'behind a stalled reader, requests get the stored page, even an expired one, unless the directory has changed',
  async () => {
    const uri = site.dir(emptyFiles(numbered(8000)));
    const settings = { ...TIGHT, cache: site.newCache(), cacheTtl: '300ms' };
    await waitUntilTreeSettles(site.path(uri));
    const stored = await site.text(uri, settings);
    expect(await stall('/big/', settings)).toBe(200);
    fs.writeFileSync(site.path(`${uri}file-1.txt`), 'grown');
    // The passing of the ttl is what is tested.
    await sleep(310);
    expect(await site.text(uri, settings)).toBe(stored);
    writeTree(site.path(uri), { new: '' });
    expect(await site.status(uri, settings)).toBe(503);
  },
);

test.skipIf(!COUNTS_READERS)('readers of a stored page hold no lock, and no copy of it', async () => {
  const settings = { ...TIGHT, cache: site.newCache(), cacheTtl: '1h' };
  await site.ok('/big/', settings);
  const before = await site.nginx.peakMemory();
  for (let count = 0; count < 60; count++) expect(await stall('/big/', settings)).toBe(200);
  expect((await site.nginx.peakMemory()) - before).toBeLessThan(60 * (IS_QUICKJS ? 12e6 : 1e6));
  expect(fs.readdirSync(settings.cache, { recursive: true }).filter((name) => name.endsWith('.lock'))).toEqual([]);
});

const GZIP = { headers: { 'accept-encoding': 'gzip' } };
/** nginx's own filter cannot give a length. */
const isStoredGzip = ({ headers }) => headers['content-encoding'] === 'gzip' && 'content-length' in headers;
function recordIn({ cache }) {
  const record = fs.readdirSync(join(cache, 'pages')).find((name) => /^\w{40}$/.test(name));
  return join(cache, 'pages', record);
}
const makePopular = (settings) => editRecord(recordIn(settings), (fields) => (fields.hitsUntilGzip = 0));

test.skipIf(!COUNTS_READERS)(
  'behind a stalled reader, a page is not compressed nor its gzip copy loaded, and nginx compresses it instead',
  async () => {
    const settings = { maxMemory: '8m', cache: site.newCache(), cacheTtl: '1h' };
    const isStored = async () => isStoredGzip(await site.ok('/random/', settings, GZIP));
    await site.ok('/random/', settings);
    makePopular(settings);
    expect(await stall('/big/', TIGHT)).toBe(200);
    expect(await isStored()).toBe(false);
    expect(fs.readdirSync(join(settings.cache, 'pages')).filter((name) => name.includes('.gz'))).toEqual([]);
    await hangUp();
    makePopular(settings);
    await waitUntil(isStored, 'the gzip copy');
    // Small claims have a share of the budget to themselves, which these readers use up.
    for (let count = 0; count < 3; count++) expect(await stall('/random/', settings, GZIP.headers)).toBe(200);
    expect(await stall('/big/', { maxMemory: '1g' })).toBe(200);
    expect(await isStored()).toBe(false);
    expect(site.log()).toBe('');
  },
);

test('compressing a page lets other requests in', async () => {
  const settings = { cache: site.newCache(), cacheTtl: '1h' };
  await site.ok('/big/', settings);
  const pages = join(settings.cache, 'pages');
  const isCompressing = () => fs.readdirSync(pages).some((name) => name.endsWith('.gz.lock'));
  // On a busy machine, an attempt can end before this process gets its turn.
  await waitUntil(async () => {
    editRecord(recordIn(settings), (fields) => Object.assign(fields, { hitsUntilGzip: 0, gzipSize: 0 }));
    const attempt = { isDone: false, hasServed: false };
    const pending = site.ok('/big/', settings, { ...GZIP, method: 'HEAD' }).finally(() => (attempt.isDone = true));
    while (!attempt.isDone && !attempt.hasServed) {
      const hadBegun = isCompressing();
      await site.ok('/small/a');
      attempt.hasServed = hadBegun && isCompressing();
    }
    await pending;
    return attempt.hasServed;
  }, 'a reply in the middle of a compression');
});

test('a request that is alone may pass the budget', async () => {
  const { text } = await site.ok('/big/', { maxMemory: '1m' });
  expect([text.length > 2 ** 20, rowLinks(text).length]).toEqual([true, 20000]);
});

test('requests that only wait for work are all served, even with no cache directory', async () => {
  const settings = { maxMemory: '100m', cache: '/nonexistent/cache' };
  const replies = await Promise.all(numbered(5).map(() => site.ok('/big/', settings)));
  expect(replies.map(({ text }) => rowLinks(text).length)).toEqual(Array(5).fill(20000));
});

/** The request is a HEAD, because nginx itself drops a half-closed client whose reply outgrows the socket's buffer. */
async function rawReply(address, uri, { preamble = '', finish = 'write' }) {
  const socket = connect(address);
  socket[finish](`${preamble}HEAD ${uri} HTTP/1.0\r\nX-Autols-Cache: off\r\n\r\n`);
  return Buffer.concat(await socket.toArray()).toString();
}

test.each([
  ['closes its side after the request', () => ({ port: site.nginx.port, host: '127.0.0.1' }), { finish: 'end' }],
  [
    'comes through a proxy on a Unix socket',
    () => ({ path: `${site.home}/proxied.sock` }),
    { preamble: 'PROXY TCP4 192.0.2.1 192.0.2.2 50000 80\r\n' },
  ],
])('a client that %s is answered after a long render', async (_, address, manner) => {
  const reply = await rawReply(address(), '/big/', manner);
  expect(reply).toMatch(/^HTTP\/1.1 200 [^]*Content-Length: \d{7}/);
});

test('a render whose client has gone is stored for the next one', async () => {
  const uri = site.dir({ ...COUNTED, ...emptyFiles(numbered(20000)) });
  const settings = { cache: site.newCache(), cacheTtl: '1h', rules: 'RULES' };
  await waitUntilTreeSettles(site.path(uri));
  const socket = ask(uri, settings);
  await expect.poll(renders, { interval: 2 }).toBe(1);
  socket.resetAndDestroy();
  await site.ok(uri, settings);
  expect(renders()).toBe(1);
});

test('a client that hangs up at the first bytes of a long render leaves the log empty', async () => {
  for (let round = 0; round < 3; round++) {
    expect(await stall('/other/')).toBe(200);
    await hangUp();
  }
  expect(site.log()).toBe('');
});

test('a long README lets other requests in', async () => {
  const render = { isDone: false };
  const pending = site.ok('/readme/', {}, { method: 'HEAD' }).finally(() => (render.isDone = true));
  let served = 0;
  for (; !render.isDone && served < 3; served++) await site.ok('/small/a');
  await pending;
  expect(served).toBe(3);
});

test('a stale lock that cannot be removed stalls nobody', async () => {
  const settings = { cache: site.newCache() };
  await site.ok('/small/', settings);
  const pages = join(settings.cache, 'pages');
  const record = basename(recordIn(settings));
  fs.rmSync(join(pages, record));
  writeTree(pages, { [`${record}.lock`]: { mtime: 1 }, './': { mode: 0o555 } });
  await site.ok('/small/', settings, { timeout: 10000 });
  expect(site.log()).toContain('cannot be removed');
});

test("a killed worker's half-written archive is removed", async () => {
  const settings = { cache: site.newCache(), archive: 'files' };
  await site.ok('/small/?archive=tar', settings);
  const leftover = `archives/${'a'.repeat(40)}-archive.4194303-1.tmp`;
  writeTree(settings.cache, { [leftover]: { mtime: Date.now() / 1000 - 2 } });
  await site.ok('/small/?archive=tar', settings);
  expect(fs.existsSync(join(settings.cache, leftover))).toBe(false);
});

test('the cache can be emptied while it serves', async () => {
  const huge = site.dir(emptyFiles(namesForPageOf(2 ** 20)));
  const medium = site.dir(emptyFiles(namesForPageOf(2 ** 18)));
  const settings = { cache: site.newCache(), cacheTtl: '1h' };
  for (const uri of [huge, medium]) await waitUntilTreeSettles(site.path(uri));
  for (const uri of [huge, medium]) await site.ok(uri, settings);
  const empty = () => {
    try {
      fs.rmSync(join(settings.cache, 'pages'), { recursive: true, force: true });
    } catch (error) {
      if (error.code !== 'ENOTEMPTY') throw error;
    }
  };
  const emptying = setInterval(empty, 15);
  try {
    for (let round = 0; round < 30; round++)
      await Promise.all([medium, medium, '/small/'].map((uri) => site.ok(uri, settings)));
  } finally {
    clearInterval(emptying);
  }
  empty();
  await site.ok(huge, settings);
  expect(site.log()).toBe('');
});
