// Generated access rules under real lighttpd, and their translations under real nginx, which may refuse more but never
// less. AUTOLS_SEED and AUTOLS_RUNS make it try other and more configurations.
import { Agent } from 'node:http';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { migrate } from '../../src/hosts/cli/migrate/migrate';
import { fetchRaw, hrefsIn, rowLinks } from '../support/http.js';
import { configurationOf, PLANS, TREE } from '../support/lighttpd-plans.js';
import { LIGHTTPD, startLighttpd } from '../support/migration.js';
import { freePort, startServer } from '../support/server.js';
import { useWorkspace } from '../support/workspace.js';

const SEED = Number(process.env.AUTOLS_SEED ?? 1);
const RUNS = Number(process.env.AUTOLS_RUNS ?? 30);
/** So many configurations share one nginx, in which each printed server has a loopback address of its own. */
const BATCH = 30;

const workspace = useWorkspace();

/** What each request reveals: the content of a file, the names in a listing, or nothing. */
async function revealedBy(address, port, requests) {
  const agentFrom = (localAddress) => [localAddress, new Agent({ host: address, localAddress, keepAlive: true })];
  const agents = new Map([...new Set(requests.map((request) => request.address))].map(agentFrom));
  const revealed = [];
  for (const { path, host, user, key, address: from } of requests) {
    const login = user ? { authorization: `Basic ${btoa(`${user}:secret`)}` } : {};
    const headers = { host, 'x-key': key, ...login };
    const { status, text } = await fetchRaw(port, path, { headers, agent: agents.get(from) });
    revealed.push(status === 200 ? thingsIn(text) : []);
  }
  for (const agent of agents.values()) agent.destroy();
  return revealed;
}

function thingsIn(text) {
  if (!text.includes('<')) return [`file ${text}`];
  const links = text.includes('class="rows"') ? rowLinks(text) : hrefsIn(text);
  return [
    'listing',
    ...links.map((link) => decodeURIComponent(link).replace(/^\.\//, '')).filter((link) => link !== '../'),
  ];
}

/** Undefined where lighttpd refuses the configuration, or migrate finds that nothing lists. */
async function caseOf(plan, home) {
  const secondPort = await freePort();
  let old;
  try {
    old = await startLighttpd(home, (port) => configurationOf(plan, home, port, secondPort));
  } catch (error) {
    expect(error.message).toMatch(/unreachable else|Address already in use/);
    return undefined;
  }
  const theirs = {};
  try {
    theirs.main = await revealedBy('127.0.0.1', old.port, plan.requests);
    theirs.second = await revealedBy('127.0.0.1', secondPort, plan.requests);
  } finally {
    await old.stop('SIGKILL');
  }
  try {
    const translation = migrate(`${home}/old.conf`, {});
    const texts = translation.split(/^(?=# In the server where)/m).filter((text) => text.includes('\nlocation '));
    const servers = texts.map((text) => ({ text, sockets: socketsOf(text, old.port, secondPort) }));
    return { plan, theirs, translation, servers };
  } catch (error) {
    expect(error.message).toContain('turns on no directory listing');
    return undefined;
  }
}

/** The sockets of lighttpd that a printed server stands for. A port that it refuses by number is not among them. */
function socketsOf(text, mainPort, secondPort) {
  const remark = /^# In the server where.*/.exec(text)?.[0] ?? '';
  const ports = { main: mainPort, second: secondPort };
  return Object.keys(ports).filter((socket) => {
    const conditions = [...remark.matchAll(/(not )?\$SERVER\S+ == \S+:(\d+)/g)];
    const isMeant = conditions.every(([, not, port]) => (Number(port) === ports[socket]) !== Boolean(not));
    return isMeant && !text.includes(`if ($server_port = ${ports[socket]})`);
  });
}

async function compare(cases, home, counts) {
  const servers = cases.flatMap((found) => found.servers);
  servers.forEach((server, index) => (server.address = `127.0.1.${index + 1}`));
  const blockOf = ({ text, address }, port) => `server { listen ${address}:${port}; set $autols_cache off;\n${text}\n}`;
  const nginx = await startServer(
    home,
    (port) => `js_import autols from ${home}/autols/autols.js; server { listen 127.0.0.1:${port}; }
      ${servers.map((server) => blockOf(server, port)).join('\n')}`,
  );
  try {
    for (const { plan, theirs, translation, servers: own } of cases) {
      const context = `seed ${SEED}\n${plan.listing}\n${plan.rules}\n\n${translation}`;
      const served = plan.requests.map(() => false);
      for (const { address, sockets } of own) {
        const ours = await revealedBy(address, nginx.port, plan.requests);
        for (const socket of sockets) {
          const leaks = plan.requests
            .map((request, at) => ({
              ...request,
              more: ours[at].filter((thing) => !theirs[socket][at].includes(thing)),
            }))
            .filter(({ more }) => more.length > 0);
          expect(leaks, `${socket} socket, ${context}`).toEqual([]);
        }
        ours.forEach((things, at) => (served[at] ||= things.length > 0));
      }
      const open = served.filter((_, at) => theirs.main[at].length > 0);
      counts.compared++;
      counts.open += open.length;
      counts.stillOpen += open.filter(Boolean).length;
    }
  } finally {
    await nginx.stop();
  }
}

test.skipIf(!LIGHTTPD)('nginx never reveals more than lighttpd did', { timeout: RUNS * 5000 }, async () => {
  const home = workspace(TREE);
  const plans = fc.sample(PLANS, { seed: SEED, numRuns: RUNS });
  const counts = { compared: 0, open: 0, stillOpen: 0 };
  for (let start = 0; start < RUNS; start += BATCH) {
    const cases = [];
    for (const plan of plans.slice(start, start + BATCH)) cases.push(await caseOf(plan, home));
    await compare(cases.filter(Boolean), home, counts);
  }
  if (process.env.AUTOLS_RUNS) console.log(counts);
  // Closing everything must not pass.
  expect(counts.compared / RUNS).toBeGreaterThan(0.6);
  expect(counts.stillOpen / counts.open).toBeGreaterThan(0.7);
});
