// Helpers that the benchmarks share, for timing requests and for printing tables of the results.
import { request } from 'node:http';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function secondsFor(action) {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

/** Fetches and drops the body, and returns its length. Anything but 200 fails the run. */
export function drain(url, method = 'GET', agent = false) {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { method, agent, timeout: 300000 }, (reply) => {
      let length = 0;
      reply.on('data', (chunk) => (length += chunk.length)).on('error', reject);
      reply.on('end', () =>
        reply.statusCode === 200 ? resolve(length) : reject(new Error(`${url} answered ${reply.statusCode}`)),
      );
    });
    outgoing.on('error', reject).on('timeout', () => outgoing.destroy(new Error(`${url} timed out`)));
    outgoing.end();
  });
}

export function table(heading, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  return [
    line(heading),
    `|${heading.map((_, index) => (index === 0 ? '---' : '--:')).join('|')}|`,
    ...rows.map(line),
  ].join('\n');
}

export function figure(value) {
  if (!Number.isFinite(value)) return 'invalid';
  return value >= 100 ? Number(value.toPrecision(3)).toLocaleString('en') : value.toPrecision(value >= 10 ? 3 : 2);
}
