// Tests `autols serve --manage`: what it allows, whom it lets write, and where unfinished uploads are kept.
import fs from 'node:fs';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { requireDavModule } from '../../src/hosts/cli/serve/manage';
import { ALL, snapshot } from '../support/managed.js';
import { autols, CLI } from '../support/tools.js';
import { loggedInAs, useWorkspace, whileServing } from '../support/workspace.js';

const workspace = useWorkspace();
const put = (body, headers) => ({ method: 'PUT', body, headers });
const withUmask = (mask) => ['sh', '-c', `umask ${mask}; exec "$@"`, '-', process.execPath, CLI, 'serve'];

test('lets users change the tree, and keeps unfinished uploads in it but out of sight', async () => {
  const cwd = workspace({ 'old.txt': 'old', self: { link: '.' } });
  const flags = ['--dotfiles', '--hidden-directories', 'unlinked', '--archive', 'tree', '--search'];
  const { output } = await whileServing(
    ['.', '--manage', ALL, '--auth', 'ann:secret', ...flags],
    async (get, port) => {
      const send = (path, request) => get(path, loggedInAs('ann:secret', request));
      expect((await get('/stranger', put('x'))).status).toBe(401);
      expect((await send('/new/', { method: 'MKCOL' })).status).toBe(201);
      // With a login, the server may have any name.
      const named = { host: 'files.example', origin: 'http://files.example' };
      expect((await send('/large', put(Buffer.alloc(3e6), named))).status).toBe(201);
      expect((await send('/large', { method: 'MOVE', headers: { destination: '/new/large' } })).status).toBe(204);
      expect((await send('/old.txt', { method: 'DELETE' })).status).toBe(204);
      expect(fs.statSync(`${cwd}/new/large`)).toMatchObject({ size: 3e6, uid: process.getuid(), mode: 0o100664 });
      expect(fs.statSync(`${cwd}/new`).mode).toBe(0o40775);
      expect((await send('/new/large')).headers['content-security-policy']).toContain("default-src 'none'");

      // This upload is still unfinished when the server stops.
      const { Authorization } = loggedInAs('ann:secret').headers;
      connect(port, '127.0.0.1')
        .on('error', () => {})
        .write(
          `PUT /half HTTP/1.1\r\nHost: a\r\nAuthorization: ${Authorization}\r\nContent-Length: 999999\r\n\r\n${'x'.repeat(99999)}`,
        );
      const uploads = fs.readdirSync(cwd).find((name) => name.startsWith('.autols-uploads-'));
      await expect.poll(() => fs.readdirSync(`${cwd}/${uploads}`)).toHaveLength(1);
      const [half] = fs.readdirSync(`${cwd}/${uploads}`);
      for (const path of [`/${uploads}/`, `/${uploads}/${half}`, `/self/%2E${uploads.slice(1)}/${half}`])
        expect(
          await Promise.all(
            [{}, put('x'), { method: 'DELETE' }].map(async (request) => (await send(path, request)).status),
          ),
        ).toEqual([404, path.endsWith('/') ? 400 : 403, 404]);
      for (const path of ['/', '/self/', '/?archive=tar', '/?q=0']) {
        const { status, text } = await send(path);
        expect([path, status, text.includes(uploads)]).toEqual([path, 200, false]);
      }
    },
    { cwd, command: withUmask('002') },
  );
  expect(fs.readdirSync(cwd)).toEqual(['new', 'self']);
  expect(output).toContain('logged in can upload files, replace them, create directories, rename, move and delete');
  expect(output).not.toMatch(/no login|\[(?:error|crit|alert)\]|buffered/);
});

test("without a login, refuses unknown host names, large files and changes to nginx's own files", async () => {
  const [abandoned, running] = ['.autols-uploads-1/0000000001', '.autols-uploads-2/0000000001'];
  const cwd = workspace({ 'tmp/': {}, [abandoned]: '', [running]: '' });
  fs.utimesSync(`${cwd}/${abandoned}`, 1, 1);
  fs.utimesSync(`${cwd}/${running}`, new Date(), new Date());
  const flags = ['--max-upload-size', '1k', '--trusted-hosts', 'nas.example', '--cache', 'cache', '--block-hidden'];
  const { output } = await whileServing(
    ['.', '--manage', 'upload', ...flags],
    async (get) => {
      let count = 0;
      const putFrom = (host) => get(`/${++count}`, put('x', { host, origin: `http://${host}` }));
      for (const host of ['127.0.0.1:80', '[::1]:80', 'localhost', 'a.localhost:80', 'NAS.example:80'])
        expect([host, (await putFrom(host)).status]).toEqual([host, 201]);
      for (const host of ['other.example', '127.0.0.1.example', 'localhost.example', 'nas-example', 'a.nas.example'])
        expect(await putFrom(host)).toMatchObject({ status: 403, text: expect.stringContaining('--trusted-hosts') });
      expect((await get('/1', { headers: { host: 'other.example', origin: 'http://other.example' } })).text).toBe('x');
      expect((await get('/curl', put('x'.repeat(1024), { host: 'other.example' }))).status).toBe(201);
      expect(fs.statSync(`${cwd}/curl`).mode).toBe(0o100600);
      expect((await get('/large', put('x'.repeat(1025)))).status).toBe(413);
      expect((await get('/1', { method: 'DELETE' })).status).toBe(403);
      for (const directory of ['cache', `tmp/${fs.readdirSync(`${cwd}/tmp`)[0]}`])
        expect((await get(`/${directory}/planted`, put('x'))).status).toBe(403);
    },
    { cwd, env: { TMPDIR: `${cwd}/tmp` }, command: withUmask('077') },
  );
  const files = Object.keys(snapshot(`${cwd}/`)).filter((name) => !/^cache|\/$/.test(name));
  expect(files.sort()).toEqual([running, '1', '2', '3', '4', '5', 'curl']);
  expect(output).toContain('there is no login here, so anyone who can reach this server can upload files\n');
  expect(output).not.toContain('if that is meant');
});

test.each([
  ['--max-upload-size', 'big', 'Expected a size such as'],
  ['--trusted-hosts', 'http://nas', 'without a scheme or a port'],
])('refuses %s %s', async (flag, value, message) => {
  expect(await autols(['serve', flag, value])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test('says so if nginx has no dav module', () => {
  const launch = () => ({ command: 'sh', args: ['-c', 'echo "configure arguments: --with-compat" >&2'] });
  expect(() => requireDavModule({ description: '/opt/nginx', launch }, {})).toThrow(
    "--manage needs nginx's dav module, which /opt/nginx was built without",
  );
});
