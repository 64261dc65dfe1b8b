// Tests `autols install`: a first installation, upgrades, and the files that it must leave alone.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { userInfo } from 'node:os';
import { expect, test } from 'vitest';
import { fetchRaw, rowLinks } from '../support/http.js';
import { startServer } from '../support/server.js';
import { autols, succeed } from '../support/tools.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();
const USER = process.getuid() === 0 ? 'nobody' : userInfo().username;
const install = (home) => autols(['install', `${home}/etc`, '--cache', `${home}/cache`, '--user', USER]);
const read = (path) => fs.readFileSync(path, 'utf8');

async function listWith(home, http, location, use) {
  const nginx = await startServer(
    home,
    (port) => `${http} server { listen 127.0.0.1:${port}; location / { root ${home}/www; ${location} } }`,
  );
  try {
    await use(async () => rowLinks((await fetchRaw(nginx.port, '/')).text));
    expect(nginx.log()).toBe('');
  } finally {
    await nginx.stop();
  }
}

test('the lines that it prints give a cached listing', async () => {
  const home = workspace({ 'www/a': '' });
  const { status, stdout } = await install(home);
  const [jsImport, ...location] = stdout.match(/^ {4}\w.*;$/gm);
  expect([
    status,
    fs.statSync(`${home}/cache`).mode & 0o777,
    fs.existsSync(`${home}/etc/templates/modern/style.css`),
  ]).toEqual([0, 0o700, true]);
  expect(read(`${home}/etc/autols-manage.conf`)).toBe(read('nginx/autols-manage.conf'));
  expect(stdout).toMatch(/Then run: autols check .*\n$/);
  await listWith(home, jsImport, location.join(''), async (list) => {
    expect(await list()).toEqual(['a']);
    expect(fs.readdirSync(`${home}/cache/pages`)).toContain('ledger');
  });
});

test('without Node, one copied file is enough', async () => {
  const home = workspace({ 'www/a': '', 'only/autols.js': fs.readFileSync('dist/autols.js') });
  await listWith(
    home,
    `js_import autols from ${home}/only/autols.js;`,
    'if (-d $request_filename) { js_content autols.list; }',
    async (list) => {
      expect(await list()).toEqual(['a']);
    },
  );
});

test('an upgrade replaces files of the old version and keeps edited ones', async () => {
  const home = workspace();
  await install(home);
  const manifest = JSON.parse(read(`${home}/etc/.installed.json`));
  for (const name of ['autols.js', 'autols.conf']) manifest[name] = createHash('sha256').update('old').digest('hex');
  fs.writeFileSync(`${home}/etc/.installed.json`, JSON.stringify(manifest));
  fs.writeFileSync(`${home}/etc/autols.js`, 'old');
  for (const name of ['autols.conf', 'templates/classic.html']) fs.writeFileSync(`${home}/etc/${name}`, 'edited');

  expect((await install(home)).stdout).toContain(
    `Kept your edited ${home}/etc/autols.conf; this version's is autols.conf.new`,
  );
  expect(
    ['autols.js', 'autols.conf', 'autols.conf.new', 'templates/classic.html'].map((name) =>
      read(`${home}/etc/${name}`),
    ),
  ).toEqual([read('dist/autols.js'), 'edited', read('nginx/autols.conf'), 'edited']);
  expect((await install(home)).stdout).toContain('is up to date');
});

test('between upgrades and the reload, nginx keeps the templates of the bundle that it runs', async () => {
  const home = workspace({ 'www/a': '', 'mine.html': '<!--[Include?File=linked/modern.html]-->' });
  fs.symlinkSync('etc/templates', `${home}/linked`);
  /** Installs a made-up later version, in which these templates use syntax that this version lacks. */
  const upgrade = async (version, names) => {
    const later = workspace({ 'package.json': read('package.json') });
    for (const name of ['dist', 'nginx', 'templates']) fs.cpSync(name, `${later}/${name}`, { recursive: true });
    for (const path of [`${later}/dist/autols.js`, `${later}/dist/cli.js`])
      fs.writeFileSync(path, read(path).replace(/(?<=\.replaced\/)[0-9a-f]{16}/g, version.repeat(16)));
    for (const name of names) fs.appendFileSync(`${later}/templates/${name}`, `<!--[Uri?NewIn${version}]-->`);
    const args = ['install', `${home}/etc`, '--cache', `${home}/cache`, '--user', USER];
    await succeed(process.execPath, [`${later}/dist/cli.js`, ...args]);
    for (const name of names) expect(read(`${home}/etc/templates/${name}`)).toContain(`NewIn${version}`);
  };
  await install(home);
  const location = `set $autols_template_path ${home}/mine.html; set $autols_sections Body; set $autols_cache off;
    include ${home}/etc/autols.conf;`;
  await listWith(home, `js_import autols from ${home}/etc/autols.js;`, location, async (list) => {
    await upgrade('1', ['modern.html']);
    expect(await list()).toEqual(['a']);
    await upgrade('2', ['modern.html', 'modern/table.html']);
    expect(await list()).toEqual(['a']);

    // Back at the running version, edits count again.
    await install(home);
    fs.writeFileSync(`${home}/etc/templates/modern.html`, '<tbody class="rows"><a href="edited"></tbody>');
    expect(await list()).toEqual(['edited']);
  });
});

test('a file or link that it did not install is left alone', async () => {
  const home = workspace({
    'etc/autols.conf': 'mine',
    'etc/autols.js': { link: 'nowhere' },
    'etc/autols-csp.conf/': {},
  });
  expect((await install(home)).stdout).toContain(
    `Kept your edited ${home}/etc/autols.js; this version's is autols.js.new`,
  );
  expect([read(`${home}/etc/autols.conf`), fs.readlinkSync(`${home}/etc/autols.js`)]).toEqual(['mine', 'nowhere']);
});

test.each([{ 'cache/other': '' }, { 'cache/pages/': {} }, { 'cache/': {} }])(
  'a cache directory that exists is not handed over: %o',
  async (tree) => {
    const home = workspace({ ...tree, 'cache/': { mode: 0o555 } });
    expect(await install(home)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('exists, so it was left alone'),
    });
    expect(fs.statSync(`${home}/cache`)).toMatchObject({ mode: 0o40555, uid: process.getuid() });
  },
);

test('an unknown user or an impossible directory fails in one line', async () => {
  const home = workspace({ etc: '' });
  expect(await autols(['install', `${home}/x`, '--user', 'no-such-user'])).toMatchObject({
    status: 1,
    stderr: 'autols: there is no user "no-such-user"\n',
  });
  expect(await install(home)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^autols: cannot install into .*\n$/),
  });
});
