// Measures how much memory one worker holds, and how long it keeps others waiting, under the heaviest requests and
// under slow readers. Each figure comes from an nginx that did nothing else.
import fs from 'node:fs';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { succeed } from '../support/tools.js';
import { numbered, writeTree } from '../support/tree.js';
import { fillDirectory } from './fixtures.js';
import { drain, figure, secondsFor, table } from './measure.js';
import { withFreshNginx } from './servers.js';

const READERS = 30;

const repeated = (text, size) => text.repeat(Math.ceil(size / text.length)).slice(0, size);
const manual = () =>
  fs
    .readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => fs.readFileSync(`docs/${name}`, 'utf8'))
    .join('\n');
const README = {
  prose: () => repeated(manual(), 87000),
  dense: () => repeated('- *a* **b** `c` [d](e) _f_\n', 100000),
  table: () => `| a | b | c |\n|-|-|-|\n${repeated('| *one* | `two` | [three](3) |\n', 100000)}`,
  paragraph: () => repeated('*a* `b` ', 100000),
};

const PAGES = {
  '5,000 entries': '5000/',
  '20,000 entries': '20000/',
  '100,000 entries': '100000/',
  '100,000 by size': '100000/?sort=size',
  '100,000 by date': '100000/?sort=date_desc',
  '100,000 by type': '100000/?sort=type',
  '100,000 by version': '100000/?sort=version',
  '100,000 as JSON': '100000/?format=json',
  'RULES on 50,000 files': 'rules/',
  'a README of 87 KB': 'readme-prose/',
  'a dense list of 100 KB': 'readme-dense/',
  'a table of 100 KB': 'readme-table/',
  'one paragraph of 100 KB': 'readme-paragraph/',
  'a search of 9,000 directories': 'tree/?q=alpha-1.1',
  'a tar of 20,000 files': 'empty/?archive=tar',
};

function makeFixtures(www) {
  for (const size of [10, 5000, 20000, 100000])
    if (!fs.existsSync(`${www}/${size}`)) fillDirectory(`${www}/${size}`, size);
  fillDirectory(`${www}/rules`, 50000, 1, 0);
  for (let index = 0; index < 9000; index++) fillDirectory(`${www}/tree/${index % 90}/${index}`, 3, index + 1, 0);
  writeTree(www, {
    small: 'x',
    'rules/RULES':
      'global showdates 1\nh2 Sources\nlist \\.(tar\\.gz|zip)$\n  suffixes .tar.gz .zip\nh2 Others\nlist .',
    ...Object.fromEntries(numbered(20000).map((name) => [`empty/${name}`, ''])),
    ...Object.fromEntries(Object.entries(README).map(([name, text]) => [`readme-${name}/README.md`, text()])),
  });
}

/** Asks for a small file, and any small `listing`, until `work` ends, and returns the longest wait for the file, in ms. */
async function longestWaitDuring(nginx, listing, work) {
  const state = { isDone: false };
  const pending = work().finally(() => (state.isDone = true));
  let longest = 0;
  // The pauses set the rate of the samples, so that they add little load of their own.
  for (await sleep(2); !state.isDone; await sleep(2)) {
    longest = Math.max(longest, await secondsFor(() => drain(`${nginx.url}/autoindex/small`)));
    if (listing) await drain(nginx.url + listing);
  }
  await pending;
  return longest * 1000;
}

/** Clients that ask, a moment apart, and then read nothing. Ends once each has the start of some reply. */
async function stall(nginx, path, sockets) {
  const answers = [];
  while (sockets.length < READERS) {
    const socket = connect(nginx.port, '127.0.0.1').on('error', () => socket.destroy());
    socket.write(`GET ${path} HTTP/1.1\r\nHost: bench\r\n\r\n`);
    sockets.push(socket);
    answers.push(new Promise((resolve) => socket.once('readable', resolve)));
    // The time between the clients is part of the load that is measured.
    await sleep(20);
  }
  await Promise.all(answers);
}

export async function benchMemory(home, { target, only = '' }) {
  makeFixtures(`${home}/www`);
  await succeed('sync', []);
  const rows = [];
  for (const [name, path] of Object.entries(PAGES).filter(([title]) => title.includes(only))) {
    const measure = (prefix, work) =>
      withFreshNginx(home, target, async (nginx) => {
        const sockets = [];
        try {
          const wait = await longestWaitDuring(nginx, work === stall && `/${prefix}/10/`, () =>
            work(nginx, `/${prefix}/${path}`, sockets),
          );
          return { wait, peak: (await nginx.peakMemory()) / 1e6 };
        } finally {
          for (const socket of sockets) socket.destroy();
        }
      });
    const alone = await measure('all-cached', (nginx, address) => drain(nginx.url + address));
    const cached = await measure('all-cached', stall);
    const uncached = path.includes('archive') ? cached : await measure('all-uncached', stall);
    const wait = Math.max(alone.wait, cached.wait, uncached.wait);
    rows.push([name, ...[alone, cached, uncached].map(({ peak }) => `${figure(peak)} MB`), `${figure(wait)} ms`]);
  }
  return table(
    ['Peak size of a worker', 'One request', `${READERS} stalled, cached`, 'uncached', 'Longest wait'],
    rows,
  );
}
