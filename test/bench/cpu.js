// Measures a worker's CPU time for one listing, in each state that the cache can be in. The speed of a machine drifts,
// so each short round measures autoindex and autols one after the other, with the same client on the same directories.
import { checkEntries, describeWarmUp, fetchPage } from './clients.js';
import { casesFor } from './cpu-cases.js';
import { figure, median, table } from './measure.js';
import { startAutols } from './servers.js';
import { cpuMeterFor } from './worker-cpu.js';
import { sendBatch } from './wrk.js';

/** Larger directories are left out, because their rounds could not be short. */
export const MAX_CPU_SIZE = 10000;
/** Rounds are short here, so each of the `--rounds` stands for this many. */
const SHORT_ROUNDS = 4;
/** Where a request can be repeated, a round repeats it for about this many microseconds of CPU. */
const CPU_PER_BATCH = 40000;
const MIN_REPEATS = 2;
const SIDES = ['autoindex', 'autols'];

/** Runs one round of a case, and returns the CPU time for a request on each side. `previous` is the round before. */
async function measureRound({ home, nginx, client, measureCpu }, state, previous, { isReversed, isSampled }) {
  await state.prepare?.();
  const directories = state.directories();
  const times = {};
  for (const side of isReversed ? SIDES.toReversed() : SIDES) {
    const paths = directories.map(side === 'autols' ? state.pathOf : (directory) => `/autoindex/${directory}`);
    const repeats = Math.max(MIN_REPEATS, previous ? Math.round(CPU_PER_BATCH / previous[side]) : 0);
    const count = state.isRepeatable ? repeats : paths.length;
    const batch = { paths, count, connections: state.connections };
    const { result: page, cpu } = await measureCpu(() => sendBatch(home, nginx.url, client, batch));
    times[side] = cpu / count;
    // The directories are copies of each other, so it does not matter which of them the last reply was for.
    if (isSampled) checkEntries(page, client, `${home}/www/${directories[0]}`);
    if (side === 'autols' && state.warming?.hits !== undefined && !page.isStoredCompressed)
      throw new Error(`${state.name}: the page was stored compressed, but nginx compressed some replies again`);
  }
  state.finish?.();
  return times;
}

async function measureSize(context, size, rounds) {
  const cases = (await casesFor(context, size)).map((state) => ({ ...state, times: [] }));
  for (let round = 0; round <= rounds; round++) {
    const plan = { isReversed: round % 2 === 1, isSampled: round === 0 || round === rounds };
    for (const state of cases) state.times.push(await measureRound(context, state, state.times.at(-1), plan));
  }
  // The first round only warms the worker up, and shows how many requests a round needs.
  for (const state of cases) state.times.shift();

  const wireBytesOf = async (path) => (await fetchPage(context.nginx.url + path, context.client)).wireBytes;
  const byName = Object.fromEntries(cases.map((state) => [state.name, state]));
  const wireBytes = {
    autoindex: await wireBytesOf(`/autoindex/${size}/`),
    'the page as a static file': await wireBytesOf(`/static/${size}/index.html`),
    hit: await wireBytesOf(`/cached/${size}/`),
    'first render': byName.hit.warming.firstWireBytes,
  };
  return { size, cases: byName, wireBytes };
}

function timeCell({ times }) {
  const [theirs, ours] = SIDES.map((side) => figure(median(times.map((round) => round[side]))));
  return `${ours} / ${theirs} (${figure(median(times.map((round) => round.autoindex / round.autols)))}×)`;
}

function report(client, results) {
  const tableOf = (title, names, cell) =>
    table(
      [title, ...results.map(({ size }) => size.toLocaleString('en'))],
      names.map((name) => [name, ...results.map((result) => cell(result, name))]),
    );
  const milliseconds = ({ hits }, time) => (hits > 0 ? figure(time / 1000) : '');
  const warmUpRows = {
    '"hit" was stored compressed': ({ hit }) => describeWarmUp(hit.warming.hits),
    'ms of CPU for those hits': ({ hit }) => milliseconds(hit.warming, hit.warming.hitsCpu),
    'of that, for the compression': ({ hit }) => milliseconds(hit.warming, hit.warming.compressionCpu),
    '"expired" was stored compressed': (cases) => describeWarmUp(cases['expired, unchanged'].warming.hits),
  };
  const [{ cases, wireBytes }] = results;
  return [
    `${client.title}. A factor is autoindex's time divided by ours, as the median of ${cases.hit.times.length} rounds.`,
    tableOf('µs of CPU, ours / autoindex', Object.keys(cases), (result, name) => timeCell(result.cases[name])),
    tableOf('Bytes on the wire', Object.keys(wireBytes), (result, name) => result.wireBytes[name].toLocaleString('en')),
    ...(client.encoding
      ? [tableOf('Warm-up, once', Object.keys(warmUpRows), (result, name) => warmUpRows[name](result.cases))]
      : []),
  ].join('\n\n');
}

export async function benchCpu(home, { target, sizes, rounds, client }) {
  const measured = sizes.filter((size) => size <= MAX_CPU_SIZE);
  if (measured.length === 0) throw new Error(`the cpu part needs a size of at most ${MAX_CPU_SIZE} in --sizes`);
  const name = `cpu-${client.name}`;
  const nginx = await startAutols(home, target, name);
  try {
    const measureCpu = await cpuMeterFor(`${home}/${name}.conf`);
    const context = { home, nginx, client, measureCpu, renderCache: `${home}/${name}-cache/rendered` };
    const results = [];
    for (const size of measured) results.push(await measureSize(context, size, SHORT_ROUNDS * rounds));
    return report(client, results);
  } finally {
    await nginx.stop();
  }
}
