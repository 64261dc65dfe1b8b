// Runs the benchmarks and prints their tables.
// npm run bench [-- --target NAME --parts mirror,cpu,listings,memory,archives,configuration,build,browser --sizes 10,1000 --rounds N --client browser|plain --only WORD --nginx-only]
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { findProgram } from '../../src/hosts/cli/serve/native';
import { ensureImage, findEngine } from '../matrix/engine.js';
import { removeTree, scratchDirectory } from '../support/tree.js';
import { benchBrowser } from './browser.js';
import { CLIENTS } from './clients.js';
import { benchConfiguration } from './configuration.js';
import { benchCpu, MAX_CPU_SIZE } from './cpu.js';
import { fillDirectory } from './fixtures.js';
import { benchArchives, benchStaticBuild } from './limits.js';
import { benchListings } from './listings.js';
import { benchMemory } from './memory.js';
import { benchMirror } from './mirror.js';
import { OTHERS_NEED, PACKAGES } from './servers.js';

const PARTS = {
  mirror: benchMirror,
  cpu: benchCpu,
  listings: benchListings,
  memory: benchMemory,
  archives: benchArchives,
  configuration: benchConfiguration,
  build: benchStaticBuild,
  browser: benchBrowser,
};
/** These parts run once for each client. */
const PARTS_WITH_CLIENT = ['mirror', 'cpu', 'listings'];

const { values } = parseArgs({
  options: {
    target: { type: 'string', default: '' },
    parts: { type: 'string', default: Object.keys(PARTS).join() },
    sizes: { type: 'string', default: '10,1000,10000,100000' },
    rounds: { type: 'string', default: '3' },
    seconds: { type: 'string', default: '1' },
    client: { type: 'string', default: Object.keys(CLIENTS).join() },
    only: { type: 'string', default: '' },
    'nginx-only': { type: 'boolean' },
  },
});
const parts = values.parts.split(',');
const clients = values.client.split(',').map((name) => CLIENTS[name]);
const options = {
  target: values.target,
  sizes: values.sizes.split(',').map(Number),
  rounds: Number(values.rounds),
  seconds: Number(values.seconds),
  only: values.only,
  nginxOnly: values['nginx-only'],
};

const needed = [
  ...(parts.includes('listings') || parts.includes('cpu') ? ['wrk'] : []),
  ...(parts.includes('listings') && !options.nginxOnly ? OTHERS_NEED : []),
];
if (!needed.every((name) => (name.startsWith('/') ? existsSync(name) : findProgram(name, ['/usr/sbin']))))
  throw new Error(`this needs: apt-get install ${PACKAGES}`);
if (!clients.every(Boolean)) throw new Error(`the clients are: ${Object.keys(CLIENTS).join(', ')}`);
if (!parts.every((part) => part in PARTS)) throw new Error(`the parts are: ${Object.keys(PARTS).join(', ')}`);

const engine = options.target ? findEngine() : undefined;
const home = scratchDirectory();
try {
  if (engine) ensureImage(engine, options.target);
  const sizes = new Set([
    ...(parts.includes('listings') ? options.sizes : []),
    ...(parts.includes('cpu') ? options.sizes.filter((size) => size <= MAX_CPU_SIZE) : []),
    ...(parts.includes('browser') ? [10000] : []),
  ]);
  for (const size of sizes) fillDirectory(`${home}/www/${size}`, size);
  console.log(`${options.target || "This machine's nginx"}; ${cpus().length} × ${cpus()[0].model}\n`);
  for (const part of parts)
    for (const client of PARTS_WITH_CLIENT.includes(part) ? clients : [undefined])
      console.log(`${await PARTS[part](home, { ...options, client })}\n`);
} finally {
  removeTree(home);
}
