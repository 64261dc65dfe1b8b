// Helpers that the benchmarks share, for timing requests and for printing tables of the results.
import { request } from 'node:http';
import { succeed } from '../support/tools.js';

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

/**
 * Requests per second under wrk, or NaN if any failed. Four connections keep one worker busy. A slow listing
 * needs just one, and with more, lighttpd would refuse some.
 */
export async function requestsPerSecond(url, seconds, isSlow) {
  const report = await succeed('wrk', ['-t1', `-c${isSlow ? 1 : 4}`, `-d${seconds}s`, '--timeout', '30s', url]);
  if (/Non-2xx|Socket errors/.test(report)) return NaN;
  if (!isSlow) return Number(/Requests\/sec:\s+([\d.]+)/.exec(report)[1]);
  // wrk drops the request in flight, which distorts a low rate; the mean latency does not.
  const [, latency, unit] = /Latency\s+([\d.]+)(us|ms|s)/.exec(report);
  return 1 / (latency * { us: 1e-6, ms: 1e-3, s: 1 }[unit]);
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
