// Archives and static builds. Each memory figure comes from an nginx that did nothing else.
import fs from 'node:fs';
import { CLI, succeed } from '../support/tools.js';
import { fillDirectory, fillWithData } from './fixtures.js';
import { drain, figure, median, secondsFor } from './measure.js';
import { withFreshNginx } from './servers.js';

const MB = 1e6;
const atMost = (name, value, limit, unit) => [
  name,
  `≤ ${figure(limit)}${unit}`,
  `${figure(value)}${unit}`,
  value <= limit ? 'met' : 'missed',
];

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
