// Measures archives and static builds. Each memory figure comes from an nginx that did nothing else.
import fs from 'node:fs';
import { CLI, succeed } from '../support/tools.js';
import { fillDirectory, fillWithData } from './fixtures.js';
import { drain, figure, median, secondsFor, table } from './measure.js';
import { withFreshNginx } from './servers.js';

const MB = 1e6;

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
  return table(
    ['Archive', 'Time', 'Growth of the worker'],
    [
      [
        'tar of 1 GB',
        `${figure(tar.seconds)} s, ${figure(median(ratios))} times that of GNU tar`,
        `${figure(tar.growth)} MB`,
      ],
      ['zip of 200 MB', `${figure(zip.seconds)} s`, `${figure(zip.growth)} MB`],
    ],
  );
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
  return `autols build: 100,000 files in 1,000 directories take ${figure(seconds)} s, ${figure(median(ratios))} times as long as find -ls.`;
}
