// Measures listings of several sizes under autols, under nginx's autoindex and under other servers.
import fs from 'node:fs';
import { drain, figure, median, requestsPerSecond, secondsFor, table } from './measure.js';
import { OTHERS, startAutols } from './servers.js';

const OURS = {
  'static file': 'static',
  autoindex: 'autoindex',
  'autols, cached': 'cached',
  'autols classic, cached': 'cached-classic',
  'autols, uncached': 'uncached',
  'autols classic, uncached': 'uncached-classic',
  'autols names only, uncached': 'names',
  'autols one page of 100, uncached': 'paged',
};

async function rateOrNaN(name, address, seconds) {
  try {
    // The first request fills a cache; the second shows how long a round must be.
    await drain(address);
    const once = await secondsFor(() => drain(address));
    // Apache, with its one process, serves one connection at a time.
    const isSlow = name === 'Apache' || name === 'lighttpd' || (once > 0.01 && !/static| cached/.test(name));
    const rate = await requestsPerSecond(address, Math.max(seconds, Math.ceil(2.5 * once)), isSlow);
    // The request that wrk abandoned must not run into the next measurement.
    await drain(address);
    return rate;
  } catch (error) {
    console.error(`${name}: ${error.message}`);
    return NaN;
  }
}

export async function benchListings(home, { target, sizes, rounds, seconds, nginxOnly }) {
  const nginx = await startAutols(home, target);
  const servers = [nginx];
  const urls = Object.fromEntries(Object.entries(OURS).map(([name, prefix]) => [name, `${nginx.url}/${prefix}`]));
  const rates = {};
  try {
    for (const [name, start] of nginxOnly ? [] : Object.entries(OTHERS)) {
      servers.push(await start(home));
      urls[name] = servers.at(-1).url;
    }
    for (const size of sizes) {
      fs.mkdirSync(`${home}/static/${size}`, { recursive: true });
      fs.writeFileSync(
        `${home}/static/${size}/index.html`,
        Buffer.from(await (await fetch(`${nginx.url}/cached/${size}/`)).arrayBuffer()),
      );
      for (let round = 0; round < rounds; round++) {
        for (const [name, url] of Object.entries(urls)) {
          const address = `${url}/${size}/${name === 'static file' ? 'index.html' : ''}`;
          ((rates[name] ??= {})[size] ??= []).push(await rateOrNaN(name, address, seconds));
        }
      }
    }
  } finally {
    for (const server of servers) await server.stop();
  }

  const rateOf = (name, size) => (rates[name][size].some(Number.isNaN) ? NaN : median(rates[name][size]));
  return table(
    ['Requests per second', ...sizes.map((size) => size.toLocaleString('en'))],
    Object.keys(urls).map((name) => [name, ...sizes.map((size) => figure(rateOf(name, size)))]),
  );
}
