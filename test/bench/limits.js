// Memory, fairness, archives and static builds. Each memory figure comes from an nginx that did nothing else.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { CLI, succeed } from '../support/tools.js';
import { numbered } from '../support/tree.js';
import { fillDirectory, fillWithData } from './fixtures.js';
import { drain, figure, median, secondsFor } from './measure.js';
import { startAutols } from './servers.js';

const MB = 1e6;
const atMost = (name, value, limit, unit) => [
  name,
  `≤ ${figure(limit)}${unit}`,
  `${figure(value)}${unit}`,
  value <= limit ? 'met' : 'missed',
];

let started = 0;
async function withFreshNginx(home, target, use) {
  const name = `fresh${++started}`;
  const nginx = await startAutols(home, target, name);
  try {
    return await use(nginx, `${home}/${name}-cache`);
  } finally {
    await nginx.stop();
    fs.rmSync(`${home}/${name}-cache`, { recursive: true });
  }
}

async function medianOf(rounds, measure) {
  const values = [];
  while (values.length < rounds) values.push(await measure());
  return median(values);
}

export async function benchHugeDirectory(home, { target, rounds }) {
  const rows = [];
  for (const [prefix, clients] of [
    ['uncached', 1],
    ['uncached', 16],
    ['cached', 16],
  ]) {
    const peak = await withFreshNginx(home, target, async (nginx) => {
      await Promise.all(numbered(clients).map(() => drain(`${nginx.url}/${prefix}/100000/`)));
      return nginx.peakMemory();
    });
    rows.push(atMost(`worker memory at 100000, ${prefix}, ${clients} at once`, peak / MB, 300, ' MB'));
  }
  await withFreshNginx(home, target, async (nginx) => {
    const longestWait = async (prefix) => {
      const listing = { isDone: false };
      const pending = drain(`${nginx.url}/${prefix}/100000/`).finally(() => (listing.isDone = true));
      let longest = 0;
      for (await sleep(5); !listing.isDone; await sleep(5))
        longest = Math.max(longest, await secondsFor(() => drain(`${nginx.url}/autoindex/small`)));
      await pending;
      return longest * 1000;
    };
    fs.writeFileSync(`${home}/www/small`, 'x');
    const behindAutoindex = await medianOf(rounds, () => longestWait('autoindex'));
    rows.push(
      atMost(
        'longest wait for a small file meanwhile, against autoindex',
        await medianOf(rounds, () => longestWait('uncached')),
        behindAutoindex,
        ' ms',
      ),
    );
  });
  return rows;
}

export async function benchArchives(home, { target, rounds }) {
  fillWithData(`${home}/www/tar`, 1000);
  fillWithData(`${home}/www/zip`, 200);
  const build = (type) =>
    withFreshNginx(home, target, async (nginx) => {
      await drain(`${nginx.url}/archive/${type}/`);
      const before = await nginx.peakMemory();
      const seconds = await secondsFor(() => drain(`${nginx.url}/archive/${type}/?archive=${type}`, 'HEAD'));
      return { seconds, growth: ((await nginx.peakMemory()) - before) / MB };
    });
  const ratios = [];
  let tar;
  while (ratios.length < rounds) {
    const gnu = await secondsFor(() => succeed('tar', ['-cf', `${home}/gnu.tar`, '-C', `${home}/www`, 'tar']));
    fs.rmSync(`${home}/gnu.tar`);
    tar = await build('tar');
    ratios.push(tar.seconds / gnu);
  }
  const zip = await build('zip');
  return [
    atMost(`time for a 1 GB tar (${figure(tar.seconds)} s) against GNU tar`, median(ratios), 3, '×'),
    atMost('worker growth for that tar', tar.growth, 50, ' MB'),
    atMost(`worker growth for a 200 MB zip (${figure(zip.seconds)} s)`, zip.growth, 50, ' MB'),
  ];
}

export async function benchStaticBuild(home, { rounds }) {
  for (let index = 0; index < 1000; index++) fillDirectory(`${home}/site/${index % 30}/${index}`, 100, index + 1, 0);
  const ratios = [];
  let seconds;
  while (ratios.length < rounds) {
    const find = await secondsFor(() => succeed('sh', ['-c', 'find "$1" -ls > /dev/null', '-', `${home}/site`]));
    seconds = await secondsFor(() => succeed(process.execPath, [CLI, 'build', `${home}/site`]));
    await succeed('find', [`${home}/site`, '-name', 'index.html', '-delete']);
    ratios.push(seconds / find);
  }
  return [
    atMost(
      `autols build of 100000 files in 1000 directories (${figure(seconds)} s) against find -ls`,
      median(ratios),
      10,
      '×',
    ),
  ];
}
