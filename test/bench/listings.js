// Measures listings of several sizes under autols, under nginx's autoindex and under other servers.
import { waitUntilTreeSettles } from '../support/waiting.js';
import { checkEntries, describeWarmUp, fetchPage, hitsUntilStored } from './clients.js';
import { writeStaticPage } from './fixtures.js';
import { figure, median, secondsFor, table } from './measure.js';
import { OTHERS, PAGE_SIZE, startAutols } from './servers.js';
import { requestsPerSecond } from './wrk.js';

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

const CACHED = Object.keys(OURS).filter((name) => OURS[name].startsWith('cached'));

/** Returns the rate and the size of a reply. Both are NaN if a reply was wrong, and the reason is printed. */
async function measureRound(home, client, name, address, size, seconds) {
  try {
    // The first request fills a cache; the second shows how long a round must be.
    await fetchPage(address, client);
    const once = await secondsFor(() => fetchPage(address, client));
    // Apache, with its one process, serves one connection at a time.
    const isSlow = name === 'Apache' || name === 'lighttpd' || (once > 0.01 && !/static| cached/.test(name));
    const rate = await requestsPerSecond(address, client, Math.max(seconds, Math.ceil(2.5 * once)), isSlow);
    // Waiting for this sample also keeps the request that wrk abandoned out of the next measurement.
    const page = await fetchPage(address, client);
    checkEntries(page, client, `${home}/www/${size}`, OURS[name] === 'paged' ? PAGE_SIZE : Infinity);
    return { rate, wireBytes: page.wireBytes };
  } catch (error) {
    console.error(`${name}: ${error.message}`);
    return { rate: NaN, wireBytes: NaN };
  }
}

export async function benchListings(home, { target, sizes, rounds, seconds, nginxOnly, client }) {
  const nginx = await startAutols(home, target, `listings-${client.name}`);
  const servers = [nginx];
  const urls = Object.fromEntries(Object.entries(OURS).map(([name, prefix]) => [name, `${nginx.url}/${prefix}`]));
  const results = {};
  const warmUps = {};
  try {
    for (const [name, start] of nginxOnly ? [] : Object.entries(OTHERS)) {
      servers.push(await start(home));
      urls[name] = servers.at(-1).url;
    }
    for (const size of sizes) {
      await waitUntilTreeSettles(`${home}/www/${size}`);
      for (const name of client.encoding ? CACHED : [])
        (warmUps[name] ??= {})[size] = await hitsUntilStored(() => fetchPage(`${urls[name]}/${size}/`, client));
      await writeStaticPage(home, nginx, size);
      for (let round = 0; round < rounds; round++) {
        for (const [name, url] of Object.entries(urls)) {
          const address = `${url}/${size}/${name === 'static file' ? 'index.html' : ''}`;
          ((results[name] ??= {})[size] ??= []).push(await measureRound(home, client, name, address, size, seconds));
        }
      }
    }
  } finally {
    for (const server of servers) await server.stop();
  }

  const tableOf = (title, valuesByName, cell) =>
    table(
      [title, ...sizes.map((size) => size.toLocaleString('en'))],
      Object.entries(valuesByName).map(([name, values]) => [name, ...sizes.map((size) => cell(values[size]))]),
    );
  const medianOf = (key) => (runs) => {
    const values = runs.map((run) => run[key]);
    return figure(values.some(Number.isNaN) ? NaN : median(values));
  };
  return [
    `${client.title}.`,
    tableOf('Requests per second', results, medianOf('rate')),
    tableOf('Bytes on the wire', results, medianOf('wireBytes')),
    ...(client.encoding ? [tableOf('Stored compressed', warmUps, describeWarmUp)] : []),
  ].join('\n\n');
}
