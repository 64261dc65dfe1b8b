// Tests the pieces with which the browser makes a zip, against a server that breaks off its replies.
import { createHash, randomBytes } from 'node:crypto';
import http from 'node:http';
import zlib from 'node:zlib';
import { beforeAll, expect, test, vi } from 'vitest';
import { formatZone, parseZone } from '../../src/features/archives/zone';
import { buildZip } from '../../src/hosts/browser/parts/zip/build';
import { crc32 } from '../../src/hosts/browser/parts/zip/crc32';

test('the checksum is that of gzip, however the bytes are split', () => {
  const bytes = Uint8Array.from({ length: 100 }, (_, index) => index * index * 31 + 7);
  const expected = zlib.gzipSync(bytes).subarray(-8).readUInt32LE();
  for (let at = 0; at <= bytes.length; at++)
    expect(crc32(bytes.subarray(at), crc32(bytes.subarray(0, at), 0))).toBe(expected);
});

test('a zone survives its argument', () => {
  const zone = (time) => (Math.floor(time / 1000) % 3) * 345 - 300;
  const times = Array.from({ length: 200 }, (_, index) => ((index * 7919) % 50000) - 20000);
  expect(times.map(parseZone(formatZone(zone, times)))).toEqual(times.map(zone));
  expect(
    formatZone(
      zone,
      times.map((time) => time * 1001),
    ),
  ).toBeUndefined();
});

const CONTENT = randomBytes(4 * 2 ** 20 + 1);

/** Makes a zip of the named files, which all have `CONTENT`. `answer` may take over a request by returning true. */
async function zipOf(names, answer = () => false) {
  let count = 0;
  const server = http.createServer((request, reply) => {
    const start = Number(/\d+/.exec(request.headers.range));
    reply.setHeader('Last-Modified', new Date(1e12).toUTCString());
    reply.setHeader('Content-Range', `bytes ${start}-${CONTENT.length - 1}/${CONTENT.length}`);
    reply.statusCode = 206;
    if (!answer(reply, count++, start, request.url)) reply.end(CONTENT.subarray(start));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const realFetch = fetch;
  vi.stubGlobal('fetch', (url, options) => realFetch(`http://127.0.0.1:${server.address().port}/${url}`, options));
  for (const name of ['addEventListener', 'removeEventListener']) vi.stubGlobal(name, vi.fn());
  const bytes = Buffer.alloc(3 * CONTENT.length);
  let length = 0;
  const destination = {
    write: async (piece, position) => (
      bytes.set(piece, position),
      (length = Math.max(length, position + piece.length))
    ),
    truncate: async (position) => (length = position),
    save: vi.fn(),
  };
  const { signal } = new AbortController();
  const dialog = { signal, work: vi.fn(), showProgress: vi.fn(), ask: async () => 'skip', finish: vi.fn() };
  const common = { isUtf8: true, isFile: true, size: CONTENT.length, mode: 0o644, mtime: 1e9 };
  const members = names.map((href) => ({ href, name: Buffer.from(href), ...common }));
  try {
    await buildZip({ members, zone: () => 0 }, destination, dialog);
  } finally {
    vi.unstubAllGlobals();
    server.close().closeAllConnections();
  }
  const leftOut = dialog.finish.mock.calls[0][0].map(({ member, reason }) => `${member.href} ${reason}`);
  return { zip: createHash('sha1').update(bytes.subarray(0, length)).digest('hex'), leftOut };
}

let undisturbed;
beforeAll(async () => {
  undisturbed = await zipOf(['a']);
});

const breakOff = (reply) => reply.write(CONTENT.subarray(0, 100000), () => reply.socket.end());

test.each([
  ['resumes after a broken connection', (reply, count) => count === 0 && (breakOff(reply), true)],
  ['waits for a busy server', (reply, count) => count === 0 && reply.writeHead(503).end()],
  [
    'resumes where the server ignores ranges',
    (reply, count) => (reply.writeHead(200), count === 0 ? breakOff(reply) : reply.end(CONTENT), true),
  ],
])('%s', async (_, answer) => {
  expect(await zipOf(['a'], answer)).toEqual(undisturbed);
});

test('a file that changes while it is sent leaves no trace in the zip', async () => {
  const changes = (reply, _, start, url) => {
    if (url === '/b' && start > 0) reply.setHeader('Last-Modified', new Date().toUTCString());
  };
  expect(await zipOf(['a', 'b'], changes)).toEqual({ ...undisturbed, leftOut: ['b different'] });
});
