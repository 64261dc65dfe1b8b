// Brings the cache into each state that the cpu benchmark measures, and says which requests then find it in that state.
import fs from 'node:fs';
import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasSettled } from '../../src/platform/disk/dependencies';
import { maxAgeFor } from '../../src/request/cache/age';
import { numbered } from '../support/tree.js';
import { waitUntil, waitUntilTreeSettles } from '../support/waiting.js';
import { fetchPage, hitsUntilStored } from './clients.js';
import { fillDirectory, writeStaticPage } from './fixtures.js';
import { median } from './measure.js';
import { EXPIRED_TTL } from './servers.js';

/**
 * A request uses up the state that it finds, such as an expired page. So a round visits several copies of a directory
 * once each, with about this many entries in all.
 */
const ENTRIES_PER_ROUND = 5000;
const MAX_EXPIRED_COPIES = 100;
const MAX_RENDERED_COPIES = 20;

/** Makes the copies below `parent`, unless the run for another client has, and returns their names. */
async function makeCopies(parent, size, maxCopies) {
  const names = numbered(Math.min(maxCopies, Math.ceil(ENTRIES_PER_ROUND / size)), String);
  if (!fs.existsSync(parent)) for (const name of names) fillDirectory(`${parent}/${name}`, size);
  await waitUntilTreeSettles(parent);
  return names;
}

/** Renders a page and, for a browser, requests it until it is stored compressed. Returns what that took. */
async function warmUp({ nginx, client, measureCpu }, path) {
  const agent = new Agent({ keepAlive: true });
  const requests = [];
  const fetchOnce = async () => {
    const { result, cpu } = await measureCpu(() => fetchPage(nginx.url + path, client, agent));
    requests.push({ cpu, wireBytes: result.wireBytes });
    return result;
  };
  let hits;
  if (client.encoding) hits = await hitsUntilStored(fetchOnce);
  else await fetchOnce();
  agent.destroy();

  const times = requests.slice(1).map(({ cpu }) => cpu);
  const hitsCpu = times.reduce((sum, time) => sum + time, 0);
  // The compression may be spread over several hits. It costs what the hits took beyond the usual time of one that
  // nginx compresses, which all but the last of them were.
  const usualCpu = times.length > 1 ? median(times.slice(0, -1)) * (times.length - 1) : 0;
  return { hits, firstWireBytes: requests[0].wireBytes, hitsCpu, compressionCpu: hitsCpu - usualCpu };
}

async function hitCases(context, size) {
  const { home, nginx, client } = context;
  const directory = `${size}/`;
  await waitUntilTreeSettles(`${home}/www/${directory}`);
  const warming = await warmUp(context, `/cached/${directory}`);
  await writeStaticPage(home, nginx, size);
  const common = { directories: () => [directory], isRepeatable: true, connections: 4 };
  return [
    { ...common, name: 'the page as a static file', pathOf: () => `/static/${directory}index.html` },
    {
      ...common,
      name: 'hit',
      pathOf: () => `/cached/${directory}`,
      warming,
      // If the ttl has passed since the last round, this request takes the revalidation out of the measurement.
      prepare: () => fetchPage(`${nginx.url}/cached/${directory}`, client),
    },
  ];
}

async function expiredCase(context, size) {
  const parent = `expired-${size}`;
  const names = await makeCopies(`${context.home}/www/${parent}`, size, MAX_EXPIRED_COPIES);
  const directories = names.map((name) => `${parent}/${name}/`);
  const pathOf = (directory) => `/expired/${directory}`;
  const renderedAt = Date.now();
  const warming = await warmUp(context, pathOf(directories[0]));
  // If the first copy was not stored compressed in time, the others would not be either.
  for (const path of directories.slice(1).map(pathOf))
    await (warming.hits === undefined ? fetchPage(context.nginx.url + path, context.client) : warmUp(context, path));
  let visitedAt = Date.now();
  return {
    name: 'expired, unchanged',
    directories: () => directories,
    pathOf,
    connections: 4,
    warming,
    // Only time makes a page expire. The other cases have usually taken that long since the last round.
    prepare: () => sleep(Math.max(0, visitedAt + 1.1 * EXPIRED_TTL - Date.now())),
    finish() {
      visitedAt = Date.now();
      if (visitedAt - renderedAt >= maxAgeFor(EXPIRED_TTL))
        throw new Error('the expired pages reached their maximum age and were rendered again; use fewer --rounds');
    },
  };
}

/** An engine may drop the fraction of a millisecond, so the ctime must have settled in both forms. */
function hasDirectorySettled(path) {
  const { ctimeMs } = fs.statSync(path);
  return [ctimeMs, Math.floor(ctimeMs)].every((ctime) => hasSettled(ctime, Date.now()));
}

async function renderCases({ home, renderCache }, size) {
  let round = 0;
  const parent = () => `rendered-${size}-${round}`;
  const parentPath = () => `${home}/www/${parent()}`;
  const restingPath = parentPath();
  const names = await makeCopies(restingPath, size, MAX_RENDERED_COPIES);
  const addedFiles = () => names.map((name) => `${parentPath()}/${name}/added.txt`);

  const cacheFiles = () => fs.readdirSync(renderCache, { recursive: true });
  let filesBefore;
  const settle = async () => {
    // Only these have changed. To stat every entry, as `waitUntilTreeSettles` does, would take longer than a round.
    const changed = [parentPath(), ...names.map((name) => `${parentPath()}/${name}`)];
    await waitUntil(() => changed.every(hasDirectorySettled), `the ctimes under ${parent()} to settle`);
    filesBefore = new Set(cacheFiles());
  };
  const checkRendered = () => {
    if (cacheFiles().filter((file) => !filesBefore.has(file)).length < names.length)
      throw new Error(`not every request in ${parent()} rendered and stored a page`);
  };
  const common = {
    directories: () => names.map((name) => `${parent()}/${name}/`),
    pathOf: (directory) => `/rendered/${directory}`,
    connections: 1,
  };
  return [
    {
      ...common,
      name: 'first render',
      // Under a new path, the cache has no page and no sort order for these directories, while the worker stays warm.
      prepare() {
        round++;
        fs.renameSync(restingPath, parentPath());
        return settle();
      },
      finish: checkRendered,
    },
    {
      ...common,
      name: 'after a new file',
      prepare() {
        for (const file of addedFiles()) fs.writeFileSync(file, '');
        return settle();
      },
      finish() {
        checkRendered();
        for (const file of addedFiles()) fs.rmSync(file);
        fs.renameSync(parentPath(), restingPath);
      },
    },
  ];
}

/**
 * Returns the cases for directories of one size, in the order in which a round must run them. A round calls `prepare`,
 * requests `pathOf` each of the `directories`, and calls `finish`. Only a case that `isRepeatable` may request a path
 * more than once.
 */
export async function casesFor(context, size) {
  const renders = await renderCases(context, size);
  return [...(await hitCases(context, size)), await expiredCase(context, size), ...renders];
}
