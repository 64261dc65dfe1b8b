// Measures a worker's CPU time for one listing, in each state that the cache can be in.
import fs from 'node:fs';
import { succeed } from '../support/tools.js';
import { drain, figure, median, table } from './measure.js';
import { startAutols } from './servers.js';
import { waitUntilTreeSettles } from '../support/waiting.js';

export async function benchCpu(home, { target, sizes, rounds, seconds }) {
  const nginx = await startAutols(home, target, 'cpu');
  const cpuFor = async (work) => {
    const before = await nginx.cpuTime();
    const count = await work();
    return ((await nginx.cpuTime()) - before) / count;
  };

  /** With several `keys`, requests rotate through as many cache entries, so that each finds its own expired. */
  const underLoad = async (path, keys = 1) => {
    const paths = Array.from({ length: keys }, (_, key) => (keys > 1 ? `${path}?callback=${key}` : path));
    for (const each of paths) await drain(nginx.url + each);
    const script = `local at, all = 0, {${paths.map((each) => `"${each}"`).join()}}
      request = function() at = at % #all + 1; return wrk.format(nil, all[at]) end`;
    fs.writeFileSync(`${home}/turns.lua`, script);
    const time = await cpuFor(async () => {
      const report = await succeed('wrk', ['-t1', '-c4', `-d${seconds}s`, '-s', `${home}/turns.lua`, nginx.url]);
      return /Non-2xx|Socket errors/.test(report) ? NaN : Number(/(\d+) requests in/.exec(report)[1]);
    });
    // The requests that wrk abandoned must not run into the next measurement.
    for (const each of paths.slice(0, 8)) await drain(nginx.url + each);
    return time;
  };
  const oneByOne = (size, prepare) =>
    cpuFor(async () => {
      const count = size > 1000 ? 4 : 12;
      for (let index = 0; index < count; index++) {
        await prepare();
        await drain(`${nginx.url}/cached/${size}/`);
      }
      return count;
    });
  const addFile = async (size) => {
    fs.writeFileSync(`${home}/www/${size}/new-${Math.random()}`, '');
    await waitUntilTreeSettles(`${home}/www/${size}`);
  };
  const removeAdded = async (size) => {
    for (const name of fs.readdirSync(`${home}/www/${size}`))
      if (name.startsWith('new-')) fs.rmSync(`${home}/www/${size}/${name}`);
    await waitUntilTreeSettles(`${home}/www/${size}`);
  };

  const cases = {
    autoindex: (size) => underLoad(`/autoindex/${size}/`),
    'the page as a static file': (size) => underLoad(`/static/${size}/index.html`),
    hit: (size) => underLoad(`/cached/${size}/`),
    'expired, unchanged': (size) => underLoad(`/expired/${size}/`, size < 1000 ? 100 : 8),
    'first render': (size) => oneByOne(size, () => fs.rmSync(`${home}/cpu-cache/pages`, { recursive: true })),
    'after a new file': (size) => oneByOne(size, () => addFile(size)).finally(() => removeAdded(size)),
  };
  const measured = sizes.filter((size) => size <= 10000);
  const times = {};
  try {
    for (const size of measured) {
      await waitUntilTreeSettles(`${home}/www/${size}`);
      const page = await (await fetch(`${nginx.url}/cached/${size}/`)).arrayBuffer();
      fs.mkdirSync(`${home}/static/${size}`, { recursive: true });
      fs.writeFileSync(`${home}/static/${size}/index.html`, Buffer.from(page));
      for (let round = 0; round < rounds; round++)
        for (const [name, measure] of Object.entries(cases)) (times[name + size] ??= []).push(await measure(size));
    }
  } finally {
    await nginx.stop();
  }
  const cell = (name, size) => {
    const time = median(times[name + size]);
    return figure(time) + (name === 'autoindex' ? '' : ` (${figure(median(times[`autoindex${size}`]) / time)}×)`);
  };
  return table(
    ['µs of CPU (autoindex over that)', ...measured.map((size) => size.toLocaleString('en'))],
    Object.keys(cases).map((name) => [name, ...measured.map((size) => cell(name, size))]),
  );
}
