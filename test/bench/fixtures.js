// Makes the directories and files that the benchmarks list, the same on every run.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { writeTree } from '../support/tree.js';
import { CLIENTS, decode, fetchPage } from './clients.js';

const WORDS = 'alpha Beta gamma delta report Photo backup release kernel notes'.split(' ');
const ENDINGS = '.tar.gz .zip .jpg .pdf .txt .deb .iso .mp4'.split(' ');

/** Returns a function like Math.random that gives the same numbers on every run. */
export function seeded(seed) {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** Writes the same entries on every run. Times and sizes are scattered, so that nothing can be memoised. */
export function fillDirectory(path, count, seed = 1, directoryEvery = 50) {
  const next = seeded(seed);
  const random = (limit) => Math.floor(next() * limit);
  fs.mkdirSync(path, { recursive: true });
  for (let index = 0; index < count; index++) {
    const stem = `${path}/${WORDS[random(WORDS.length)]}-${random(30)}.${random(100)}.${index}`;
    const isDirectory = (index + 1) % directoryEvery === 0;
    const entry = isDirectory ? stem : stem + ENDINGS[random(ENDINGS.length)];
    if (isDirectory) fs.mkdirSync(entry);
    else fs.writeFileSync(entry, '');
    if (!isDirectory) fs.truncateSync(entry, 2 ** random(28) + random(1000));
    fs.utimesSync(entry, 1.6e9, 1.5e9 + random(2.5e8));
  }
}

/** Saves the default page for the directory of `size` entries as a static file, and compressed for gzip_static. */
export async function writeStaticPage(home, nginx, size) {
  const page = decode(await fetchPage(`${nginx.url}/cached/${size}/`, CLIENTS.plain), CLIENTS.plain);
  writeTree(`${home}/static/${size}`, { 'index.html': page, 'index.html.gz': gzipSync(page) });
}

/** The files get real content, since reading holes would flatter both sides. */
export function fillWithData(path, megabytes) {
  const block = randomBytes(10 * 2 ** 20);
  fs.mkdirSync(path, { recursive: true });
  for (let index = 0; index < megabytes / 10; index++) fs.writeFileSync(`${path}/part-${index}`, block);
}
