// The two clients that the benchmarks imitate, and the checks that a reply must pass for its measurement to count.
import fs from 'node:fs';
import { request } from 'node:http';
import { gunzipSync } from 'node:zlib';

/** Chrome sends these headers when it follows a link to a site without TLS. */
const BROWSER_HEADERS = {
  Connection: 'keep-alive',
  'Upgrade-Insecure-Requests': '1',
  'User-Agent':
    'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36',
  Accept:
    'text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,image/apng,*/*;q=0.8,application/signed-exchange;v=b3;q=0.7',
  'Accept-Encoding': 'gzip, deflate',
  'Accept-Language': 'en-US,en;q=0.9',
};

/** The clients differ in one header only. `encoding` is the Content-Encoding that each of their replies must have. */
export const CLIENTS = {
  browser: { name: 'browser', title: 'A browser, with gzip', headers: BROWSER_HEADERS, encoding: 'gzip' },
  plain: {
    name: 'plain',
    title: 'A client without gzip',
    headers: { ...BROWSER_HEADERS, 'Accept-Encoding': 'identity' },
    encoding: undefined,
  },
};

/** A warm-up ends after this many hits, even if the page is still not stored compressed. */
export const MAX_WARM_UP = 1000;

/**
 * Fetches a page, and fails unless it has status 200 and the client's encoding. `wireBytes` includes the headers.
 * `isStoredCompressed` tells a stored gzip body from one that nginx's filter made, which has no Content-Length.
 */
export function fetchPage(url, client, agent = false) {
  return new Promise((resolve, reject) => {
    let bytesBefore;
    const outgoing = request(url, { headers: client.headers, agent, timeout: 300000 }, (reply) => {
      const { socket, statusCode, headers } = reply;
      const encoding = headers['content-encoding'];
      const chunks = [];
      reply.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
      reply.on('end', () => {
        if (statusCode !== 200 || encoding !== client.encoding)
          reject(new Error(`${url} answered ${statusCode} with ${encoding ?? 'no'} encoding`));
        else
          resolve({
            chunks,
            wireBytes: socket.bytesRead - bytesBefore,
            isStoredCompressed: encoding !== undefined && 'content-length' in headers,
          });
      });
    });
    outgoing.on('socket', (socket) => (bytesBefore = socket.bytesRead));
    outgoing.on('error', reject).on('timeout', () => outgoing.destroy(new Error(`${url} timed out`)));
    outgoing.end();
  });
}

export function decode({ chunks }, client) {
  const body = Buffer.concat(chunks);
  return client.encoding ? gunzipSync(body) : body;
}

/** Fails unless the decoded page names every entry of `directory`, or as many as fit on a page of `pageSize`. */
export function checkEntries(page, client, directory, pageSize = Infinity) {
  // The names of the fixtures have only these characters, so no server escapes them.
  const words = new Set(String(decode(page, client)).match(/[\w.-]+/g));
  const names = fs.readdirSync(directory);
  const found = names.filter((name) => words.has(name)).length;
  const expected = Math.min(names.length, pageSize);
  if (found !== expected) throw new Error(`the page for ${directory} names ${found} entries instead of ${expected}`);
}

/**
 * Calls `fetchOnce` until autols sends a page that it has stored compressed, and returns the number of hits that this
 * took after the render. Returns undefined if `MAX_WARM_UP` hits were not enough.
 */
export async function hitsUntilStored(fetchOnce) {
  for (let hits = 0; hits <= MAX_WARM_UP; hits++) if ((await fetchOnce()).isStoredCompressed) return hits;
  return undefined;
}

export function describeWarmUp(hits) {
  if (hits === undefined) return `not in ${MAX_WARM_UP.toLocaleString('en')} hits`;
  return hits === 0 ? 'when rendered' : `at hit ${hits}`;
}
