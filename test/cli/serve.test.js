// Tests `autols serve`: the sample tree, settings given as flags, and its error messages.
import fs from 'node:fs';
import { createServer } from 'node:net';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { VARIABLE_NAMES } from '../../src/config/settings/names.baked';
import { fetchRaw, hrefsIn } from '../support/http.js';
import { autols } from '../support/tools.js';
import { useWorkspace, whileServing } from '../support/workspace.js';

const workspace = useWorkspace();

test.each(['SIGINT', 'SIGTERM'])(
  'serves a private directory with an awkward name, and %s leaves nothing behind',
  async (signal) => {
    const name = 'my "files" $HOME; \\t';
    const cwd = workspace({ [`${name}/a.txt`]: 'content', [`${name}/`]: { mode: 0o700 } });
    const temporary = workspace();
    let usedPort;
    const { status } = await whileServing(
      [name],
      async (get, port, server) => {
        usedPort = port;
        expect([(await get('/?format=text')).text, (await get('/a.txt')).text]).toEqual(['a.txt\n', 'content']);
        await expect.poll(server.output).toBe(`Serving ${cwd}/${name} at http://127.0.0.1:${port}/ (Ctrl-C stops)\n`);
        await expect
          .poll(
            async () => (await get('/')) && fs.readdirSync(`${temporary}/${fs.readdirSync(temporary)[0]}/cache/pages`),
          )
          .toContain('ledger');
      },
      { cwd, signal, env: { TMPDIR: temporary } },
    );
    expect([status, fs.readdirSync(temporary)]).toEqual([0, []]);
    await expect(fetchRaw(usedPort, '/')).rejects.toThrow('ECONNREFUSED');
  },
);

test('without a directory, every link of the sample tree works', async () => {
  const { output } = await whileServing([], async (get) => {
    const seen = new Set(['/']);
    for (const path of seen) {
      const reply = await get(path, { method: path.endsWith('/') ? 'GET' : 'HEAD' });
      expect(reply.status, path).toBe(path.includes('latest') ? 302 : 200);
      for (const link of hrefsIn(reply.text).map((href) => new URL(href, `http://x${path}`)))
        seen.add(link.pathname + link.search);
    }
    expect(seen.size).toBeGreaterThan(60);
    expect((await get('/releases/?latest=*.tar.gz')).headers.location).toBe('lantern-2.0.0.tar.gz');
    expect((await get('/?archive=tar', { method: 'HEAD' })).status).toBe(200);
  });
  expect(output).not.toMatch(/\[(warn|error)\]/);
});

test('takes settings as flags', async () => {
  const cwd = workspace({
    'www/.dot': '',
    'www/a.bak': '',
    'www/b.tmp': '',
    'www/c.old': '',
    'page.txt': '<!--[Price]--> <!--{EntryLoop}--><!--[EntryName]--><!--{/EntryLoop}-->',
  });
  const flags = [
    '--dotfiles',
    '--no-parent',
    '--ignores',
    '\\.bak$',
    '--hide',
    '*.tmp',
    '--hide',
    '*.old',
    '--template-path',
    'page.txt',
    '--variables',
    'Price=$5',
    '--block-hidden',
  ];
  await whileServing(
    ['www', ...flags],
    async (get) => {
      expect([(await get('/')).text, (await get('/a.bak')).status]).toEqual(['$5 .dot', 404]);
    },
    { cwd },
  );
});

test('has a flag for every setting', async () => {
  const { stdout } = await autols(['serve', '--help']);
  expect(
    VARIABLE_NAMES.filter(
      (name) => !new RegExp(`--(no-)?${name.replace('autols_', '').replaceAll('_', '-')} `).test(stdout),
    ),
  ).toEqual([]);
});

test('refuses a missing directory, a busy port and a broken template in one line', async () => {
  const cwd = workspace({ file: '<!--{A}-->' });
  const busy = createServer().listen(0, '127.0.0.1');
  await new Promise((resolve) => busy.once('listening', resolve));
  const { port } = busy.address();
  for (const [args, message] of [
    [['missing'], 'missing: no such directory'],
    [['file'], 'file: not a directory'],
    [['.', '--port', String(port)], `port ${port} is in use; choose another with --port`],
    [['.', '--template-path', 'file'], `${cwd}/file:1:1: section "A" is never closed`],
  ]) {
    expect(await autols(['serve', ...args], { cwd })).toEqual({
      status: 1,
      stdout: '',
      stderr: `autols: ${message}\n`,
    });
  }
  busy.close();
});

test.each([
  [['serve', '--theme', 'fancy'], 'Expected one of: modern'],
  [['serve', '--port', 'x'], 'Expected a number'],
  [['srve'], 'Did you mean serve?'],
  [[], 'Usage'],
])('%j is wrong usage', async (args, message) => {
  expect(await autols(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

const withoutSystemNginx = () => ({ AUTOLS_NGINX: '/nonexistent', XDG_CACHE_HOME: workspace() });

test('says what to install where nothing can provide an nginx', async () => {
  const reply = await autols(['serve', '--port', '0'], { env: { ...withoutSystemNginx(), PATH: workspace() } });
  expect(reply).toMatchObject({ status: 1, stderr: expect.stringContaining('apt install nginx libnginx-mod-http-js') });
});

// This one fetches packages, so only CI runs it.
test.runIf(process.env.CI)(
  "unpacks the distribution's nginx where the system has none, once",
  { timeout: 240000 },
  async () => {
    const env = withoutSystemNginx();
    const check = async (get) => expect((await get('/?format=text')).text).toBe('a\n');
    expect((await whileServing([workspace({ a: '' })], check, { env })).output).toContain('unpacking');
    expect(
      (await whileServing([workspace({ a: '' })], check, { env: { ...env, PATH: dirname(process.execPath) } })).output,
    ).not.toContain('unpacking');
  },
);
