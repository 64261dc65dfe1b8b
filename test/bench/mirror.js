// Measures a mirror's traffic: many directories of skewed sizes and skewed popularity, a few of them changing.
import fs from 'node:fs';
import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { checkEntries, fetchPage } from './clients.js';
import { fillDirectory, seeded } from './fixtures.js';
import { figure, secondsFor, table } from './measure.js';
import { MIRROR_TTL, startAutols } from './servers.js';

const DIRECTORIES = 2000;
const PER_SECOND = 500;
const VISITS = 6000;
const VISITS_PER_CHANGE = 200;
/** One reply in this many is kept, and is decoded and checked once the measurement is over. */
const VISITS_PER_SAMPLE = 100;
/** The directories that change, each given by its rank of popularity. */
const CHANGING = [5, 20, 50, 100, 200];

const pathOf = (rank) => `tree/${rank % 40}/${rank}/`;

/** Makes the tree, unless the run for another client has, and returns the size of each directory. */
function makeTree(www) {
  const random = seeded(77777);
  const readme = fs.readFileSync('README.md');
  const sizes = Array.from({ length: DIRECTORIES }, () => Math.min(10000, Math.floor(6 / random() ** 1.1)));
  sizes.forEach((size, rank) => {
    if (fs.existsSync(`${www}/${pathOf(rank)}`)) return;
    fillDirectory(`${www}/${pathOf(rank)}`, size, rank + 1);
    if (rank % 10 === 3) fs.writeFileSync(`${www}/${pathOf(rank)}README.md`, readme);
  });
  return sizes;
}

/** Ranks follow Zipf's law, and visitors come independently of each other. */
function plan() {
  const random = seeded(12345);
  let total = 0;
  const upTo = Array.from({ length: DIRECTORIES }, (_, rank) => (total += 1 / (rank + 1)));
  let time = 0;
  return Array.from({ length: VISITS }, () => {
    const pick = random() * total;
    time -= (Math.log(random()) * 1000) / PER_SECOND;
    return { rank: upTo.findIndex((sum) => sum >= pick), time };
  });
}

/** Returns the cells of one row, how many replies were stored compressed, the samples, and the added files. */
async function replay(nginx, client, prefix, visits, www) {
  const agent = new Agent({ keepAlive: true, maxSockets: 64 });
  const get = (rank) => fetchPage(`${nginx.url}/${prefix}/${pathOf(rank)}`, client, agent);
  for (let rank = 0; rank < DIRECTORIES; rank++) await get(rank);
  const [before, start] = [await nginx.cpuTime(), performance.now()];
  const [replies, samples, added] = [[], [], []];
  let [wireBytes, storedCompressed] = [0, 0];
  const visit = async (rank, index) => {
    const page = await get(rank);
    wireBytes += page.wireBytes;
    if (page.isStoredCompressed) storedCompressed++;
    if (index % VISITS_PER_SAMPLE === 0) samples.push({ page, directory: `${www}/${pathOf(rank)}` });
  };
  for (const [index, { rank, time }] of visits.entries()) {
    // Visits keep to their schedule, since the time between them decides which pages have expired.
    if (start + time > performance.now()) await sleep(start + time - performance.now());
    const changing = CHANGING[(index / VISITS_PER_CHANGE) % CHANGING.length];
    if (changing !== undefined) {
      added.push(`${www}/${pathOf(changing)}${prefix}-${index}`);
      fs.writeFileSync(added.at(-1), '');
    }
    replies.push(secondsFor(() => visit(rank, index)));
  }
  const latencies = (await Promise.all(replies)).sort((a, b) => a - b);
  const cpu = ((await nginx.cpuTime()) - before) / VISITS;
  agent.destroy();
  const cells = [
    `${figure(cpu)} µs`,
    ...[0.5, 0.99].map((share) => `${figure(1000 * latencies[share * VISITS])} ms`),
    figure(wireBytes / VISITS),
  ];
  return { cells, storedCompressed, samples, added };
}

export async function benchMirror(home, { target, client }) {
  const www = `${home}/www`;
  const sizes = makeTree(www);
  const visits = plan();
  const lastVisit = [];
  const apart = visits.filter(({ rank, time }) => {
    const gap = time - (lastVisit[rank] ?? -Infinity);
    lastVisit[rank] = time;
    return gap > MIRROR_TTL;
  });
  const nginx = await startAutols(home, target, `mirror-${client.name}`);
  try {
    const autoindex = await replay(nginx, client, 'autoindex', visits, www);
    const autols = await replay(nginx, client, 'mirror', visits, www);
    // Without the added files, the tree has what every sample must show, and the next client finds it as this one did.
    for (const path of [...autoindex.added, ...autols.added]) fs.rmSync(path);
    for (const { page, directory } of [...autoindex.samples, ...autols.samples]) checkEntries(page, client, directory);
    const rows = [
      ['autoindex', ...autoindex.cells],
      ['autols', ...autols.cells],
    ];
    const entries = visits.reduce((sum, { rank }) => sum + sizes[rank], 0) / VISITS;
    const summary = `${client.title}. A visit lists ${figure(entries)} entries on average, and ${figure((100 * apart.length) / VISITS)}% come later than the ttl after the last.`;
    const stored = client.encoding
      ? ` autols had ${figure((100 * autols.storedCompressed) / VISITS)}% of its replies stored compressed.`
      : '';
    const heading = [
      "A mirror's traffic",
      'CPU for a request',
      'Median latency',
      '99th percentile',
      'Bytes on the wire',
    ];
    return `${summary}${stored}\n\n${table(heading, rows)}`;
  } finally {
    await nginx.stop();
  }
}
