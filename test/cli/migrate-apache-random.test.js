// Random access rules under real Apache, and their translation under real nginx, which may refuse more but never less.
// AUTOLS_SEED picks other rules, and AUTOLS_RUNS sets how many configurations of 30 sites are tried.
import fc from 'fast-check';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { Agent } from 'node:http';
import { expect, test } from 'vitest';
import { DIRECTORIES, FILES, inherited, site } from '../support/apache-rules.js';
import { fetchRaw } from '../support/http.js';
import { APACHE, migrateFile } from '../support/migration.js';
import { apachePreamble, freePort, startProcess, startServer } from '../support/server.js';
import { writeTree } from '../support/tree.js';
import { useWorkspace } from '../support/workspace.js';

const SEED = Number(process.env.AUTOLS_SEED ?? 1);
const RUNS = Number(process.env.AUTOLS_RUNS ?? 4);
const SITES = 30;

const MODULES =
  'authn_core authn_file auth_basic authz_user authz_host access_compat rewrite headers env status allowmethods';
const PASSWORD = `{SHA}${createHash('sha1').update('secret').digest('base64')}`;
const VISITORS = [{ address: '127.0.0.1' }, { address: '127.0.0.2' }, { address: '127.0.0.2', user: 'bob' }];
const URIS = [
  ...DIRECTORIES.flatMap((directory) => ['', ...FILES].map((file) => `/${directory}${file}`)),
  ...['/alias/', '/alias/x.txt', '/a/b/link'],
];

const workspace = useWorkspace();

/** Writes the sites' files, each of which holds its own path, and returns their virtual hosts. */
function writeSites(home, sites) {
  return sites.map(({ override, login, text, accessFiles }, index) => {
    const root = `${home}/www/s${index}`;
    const filled = (template) => template.replaceAll('ROOT', root).replaceAll('HOME', home);
    const paths = DIRECTORIES.flatMap((directory) => FILES.map((file) => directory + file));
    writeTree(root, {
      ...Object.fromEntries(paths.map((path) => [path, `file ${path}`])),
      ...Object.fromEntries(accessFiles.map(([directory, rules]) => [`${directory}.htaccess`, filled(rules)])),
      'a/b/link': { link: 'x.txt' },
    });
    const top = `<Directory ROOT>\nOptions Indexes FollowSymLinks\nAllowOverride ${override}\n${login || 'Require all granted'}\n</Directory>`;
    return filled(
      `<VirtualHost *>\nServerName s${index}\nDocumentRoot ROOT\nAlias /alias/ ROOT/a/b/\n${top}\n${text}\n</VirtualHost>`,
    );
  });
}

/** For each request that succeeds, the file that it got, or "a listing". */
async function answersOf(server) {
  const answers = new Map();
  try {
    for (const { address, user } of VISITORS) {
      const agent = new Agent({ keepAlive: true, localAddress: address });
      const login = user ? { authorization: `Basic ${btoa(`${user}:secret`)}` } : {};
      for (let index = 0; index < SITES; index++) {
        for (const uri of URIS) {
          const { status, text } = await fetchRaw(server.port, uri, {
            agent,
            headers: { host: `s${index}`, ...login },
          });
          const answer = text.includes('Index of') ? 'a listing' : text.slice(0, 40);
          if (status === 200) answers.set(`s${index} ${uri} for ${user ?? 'anyone'} at ${address}`, answer);
        }
      }
      // Apache runs as one process, which an open connection would block.
      agent.destroy();
    }
  } finally {
    await server.stop('SIGKILL');
  }
  return answers;
}

async function compare(run) {
  const seed = SEED + run;
  const home = workspace({ users: `ann:${PASSWORD}\nbob:${PASSWORD}\n`, others: `ann:${PASSWORD}\n` });
  const hosts = writeSites(home, fc.sample(site, { seed, numRuns: SITES, unbiased: true }));
  const shared = fc.sample(inherited, { seed, numRuns: 1 })[0].replaceAll('HOME', home);
  const port = await freePort();
  writeTree(home, {
    'sites.conf': `Define WRITTEN\n<Directory />\nRequire all denied\n</Directory>\n${shared}\n${hosts.join('\n')}`,
    'old.conf': `${apachePreamble(home, port, MODULES.split(' '))}\nInclude sites.conf`,
  });
  const args = ['-X', '-d', home, '-f', `${home}/old.conf`, '-D', 'GIVEN'];
  const theirs = await answersOf({ ...(await startProcess({ command: APACHE, args }, port)), port });

  // Every other time, migrate does not get to see which modules are loaded.
  const translation = await migrateFile(seed % 2 ? 'old.conf' : 'sites.conf', home);
  const blocks = translation.split(/^(?=# In the server )/m).slice(1);
  const blockOf = (name) =>
    blocks.find((block) => new RegExp(`^# In the server ${name}\\b`).test(block)) ?? 'return 403;';
  const servers = (own) =>
    hosts.map(
      (_, index) =>
        `server { listen 127.0.0.1:${own}; server_name s${index}; set $autols_cache off;\n${blockOf(`s${index}`)}\n}`,
    );
  const http = (own) => `js_import autols from ${home}/autols/autols.js;\n${servers(own).join('\n')}`;
  const ours = await answersOf(await startServer(home, http, { name: 'ours' }));

  const leaks = [...ours].filter(([request, answer]) => theirs.get(request) !== answer);
  const [name] = leaks.at(0)?.[0].split(' ') ?? [];
  const accessFiles = DIRECTORIES.map((directory) => `${home}/www/${name}/${directory}.htaccess`)
    .filter((path) => fs.existsSync(path))
    .map((path) => `# ${path}\n${fs.readFileSync(path, 'utf8')}`);
  const report = [`AUTOLS_SEED=${seed}`, shared, hosts[name?.slice(1)], ...accessFiles, blockOf(name)].join('\n');
  expect
    .soft(
      leaks.map((leak) => leak.join(': ')),
      report,
    )
    .toEqual([]);
  return [theirs.size, ours.size];
}

test.skipIf(!APACHE)(
  'nginx serves nothing that Apache did not, and most of what it did',
  async () => {
    const counts = [];
    for (let run = 0; run < RUNS; run++) counts.push(await compare(run));
    const [theirs, ours] = [0, 1].map((side) => counts.reduce((sum, pair) => sum + pair[side], 0));
    const share = theirs / (RUNS * SITES * URIS.length * VISITORS.length);
    if (process.env.AUTOLS_RUNS) console.log(`Apache served ${theirs} requests (${share} of all), and nginx ${ours}`);
    expect(share).toSatisfy((value) => value > 0.25 && value < 0.85);
    expect(ours / theirs).toBeGreaterThan(0.5);
  },
  RUNS * 60000,
);
