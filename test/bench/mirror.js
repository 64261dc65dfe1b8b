// Measures a mirror's traffic: many directories of skewed sizes and skewed popularity, a few of them changing.
import fs from 'node:fs';
import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { fillDirectory, seeded } from './fixtures.js';
import { drain, figure, secondsFor, table } from './measure.js';
import { MIRROR_TTL, startAutols } from './servers.js';

const DIRECTORIES = 2000;
const PER_SECOND = 500;
const VISITS = 6000;
const VISITS_PER_CHANGE = 200;
/** The directories that change, each given by its rank of popularity. */
const CHANGING = [5, 20, 50, 100, 200];

const pathOf = (rank) => `tree/${rank % 40}/${rank}/`;

function makeTree(www) {
  const random = seeded(77777);
  const readme = fs.readFileSync('README.md');
  const sizes = Array.from({ length: DIRECTORIES }, () => Math.min(10000, Math.floor(6 / random() ** 1.1)));
  sizes.forEach((size, rank) => {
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

async function replay(nginx, prefix, visits, www) {
  const agent = new Agent({ keepAlive: true, maxSockets: 64 });
  const get = (rank) => drain(`${nginx.url}/${prefix}/${pathOf(rank)}`, 'GET', agent);
  for (let rank = 0; rank < DIRECTORIES; rank++) await get(rank);
  const [before, start] = [await nginx.cpuTime(), performance.now()];
  const replies = [];
  for (const [index, { rank, time }] of visits.entries()) {
    // Visits keep to their schedule, since the time between them decides which pages have expired.
    if (start + time > performance.now()) await sleep(start + time - performance.now());
    const changing = CHANGING[(index / VISITS_PER_CHANGE) % CHANGING.length];
    if (changing !== undefined) fs.writeFileSync(`${www}/${pathOf(changing)}${prefix}-${index}`, '');
    replies.push(secondsFor(() => get(rank)));
  }
  const latencies = (await Promise.all(replies)).sort((a, b) => a - b);
  const cpu = ((await nginx.cpuTime()) - before) / VISITS;
  agent.destroy();
  return [`${figure(cpu)} µs`, ...[0.5, 0.99].map((share) => `${figure(1000 * latencies[share * VISITS])} ms`)];
}

export async function benchMirror(home, { target }) {
  const www = `${home}/www`;
  const sizes = makeTree(www);
  const visits = plan();
  const lastVisit = [];
  const apart = visits.filter(({ rank, time }) => {
    const gap = time - (lastVisit[rank] ?? -Infinity);
    lastVisit[rank] = time;
    return gap > MIRROR_TTL;
  });
  const nginx = await startAutols(home, target, 'mirror');
  try {
    const rows = [
      ['autoindex', ...(await replay(nginx, 'autoindex', visits, www))],
      ['autols', ...(await replay(nginx, 'mirror', visits, www))],
    ];
    const entries = visits.reduce((sum, { rank }) => sum + sizes[rank], 0) / VISITS;
    const summary = `A visit lists ${figure(entries)} entries on average, and ${figure((100 * apart.length) / VISITS)}% come later than the ttl after the last.`;
    return `${summary}\n\n${table(["A mirror's traffic", 'CPU for a request', 'Median latency', '99th percentile'], rows)}`;
  } finally {
    await nginx.stop();
  }
}
