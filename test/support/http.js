// A plain HTTP client, and helpers that take links and lines out of its replies.
import { request } from 'node:http';

/** Sends the path exactly as given, and follows no redirect. */
export function fetchRaw(
  port,
  path,
  { host = '127.0.0.1', method = 'GET', headers = {}, body, agent = false, timeout = 50000 } = {},
) {
  return new Promise((resolve, reject) => {
    const outgoing = request({ host, port, path, method, headers, agent, timeout }, (reply) => {
      const chunks = [];
      reply.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
      reply.on('end', () => {
        const received = Buffer.concat(chunks);
        resolve({
          status: reply.statusCode,
          headers: reply.headers,
          rawHeaders: reply.rawHeaders,
          body: received,
          text: received.toString(),
        });
      });
    });
    outgoing.on('error', reject).on('timeout', () => outgoing.destroy(new Error(`no reply to ${path}`)));
    outgoing.end(body);
  });
}

export const hrefsIn = (html) => [...html.matchAll(/<a [^>]*?href="([^"]*)"/g)].map((found) => found[1]);

/** The links of the rows of a modern page, without the parent row. */
export const rowLinks = (html) => hrefsIn(/<tbody class="rows">([^]*?)<\/tbody>/.exec(html)[1]);

export const linesOf = (text) => text.split('\n').slice(0, -1);
