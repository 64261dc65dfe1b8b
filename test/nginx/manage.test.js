// Tests uploading, creating directories, moving and deleting: what works, and what each word of the setting allows.
// manage-guards.test.js has what may never be written.
import { once } from 'node:events';
import fs from 'node:fs';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { encodePath } from '../../src/platform/text/escaping/escape';
import { ALL, INCLUDES, MANAGED, outcomeOf, snapshot, useManagedSite } from '../support/managed.js';
import { succeed, tool } from '../support/tools.js';
import { writeTree } from '../support/tree.js';

const CURL = tool('curl');
const { site, share } = useManagedSite({
  http: () => 'map $remote_user $rights { ann "upload delete"; guest upload; default ""; }',
  server: ({ www, file }) => `
    location /login/ {
      alias ${www}/; client_max_body_size 20m; dav_access user:rw group:rw;
      auth_basic Family; auth_basic_user_file ${file('htpasswd', 'ann:{PLAIN}a\nguest:{PLAIN}g\nreader:{PLAIN}r\n')};
      set $autols_cache off; set $autols_manage $rights; ${INCLUDES}
    }
    location /rooted/ { try_files $uri $uri/ /index.html; error_page 404 405 500 =200 /; ${MANAGED} }
    location ~ ^/pattern/(.*) { alias ${www}/$1; ${MANAGED} }
    location /nested/ { alias ${www}/; ${MANAGED} location ~ \\.txt$ { expires 1h; } }
    location /limited/ { alias ${www}/; limit_except GET { allow all; } ${MANAGED} }`,
});
const login = (user) => ({ authorization: `Basic ${btoa(`${user}:${user[0]}`)}` });

/** Sends the head of an upload, and returns the socket with a function that gives what nginx has answered so far. */
function startUpload(uri, size, lines = `x-autols-manage: ${ALL}\r\nx-autols-cache: off`) {
  const socket = connect(site.nginx.port, '127.0.0.1');
  let answer = '';
  socket.on('data', (data) => (answer += data));
  socket.write(`PUT ${uri} HTTP/1.1\r\nHost: a\r\nContent-Length: ${size}\r\nExpect: 100-continue\r\n${lines}\r\n\r\n`);
  return { socket, statuses: () => [...answer.matchAll(/^HTTP\/1.1 (\d+)/gm)].map((found) => found[1]).join() };
}

test('files and directories are created, moved, replaced and deleted, and a cached listing follows at once', async () => {
  const { uri, path, outcome } = share({ 'old.txt': 'old' });
  const cached = { cache: site.newCache(), cacheTtl: '1h' };
  for (const [request, status, names] of [
    [['PUT', 'a.txt', 'one'], '201', ['a.txt', 'old.txt']],
    [['MKCOL', 'sub/'], '201', ['sub/', 'a.txt', 'old.txt']],
    [['MKCOL', 'sub/inner'], '201'],
    [['PUT', 'sub/inner/empty', ''], '201'],
    [['PUT', 'a.txt', 'two'], '204'],
    [['MOVE', 'a.txt', 'sub/b.txt'], '204', ['sub/', 'old.txt']],
    [['MOVE', 'sub', 'moved/'], '201', ['moved/', 'old.txt']],
    [['DELETE', 'old.txt'], '204', ['moved/']],
  ]) {
    expect(await outcome(...request), request.join(' ')).toBe(status);
    if (names) expect(await site.names(uri, cached)).toEqual(names);
  }
  expect(snapshot(path)).toEqual({ 'moved/': '', 'moved/b.txt': 'two', 'moved/inner/': '', 'moved/inner/empty': '' });
  expect(['moved', 'moved/b.txt'].map((name) => fs.statSync(path + name).mode & 0o777)).toEqual([0o755, 0o644]);
  expect([await outcome('DELETE', 'moved'), snapshot(path)]).toEqual(['204', {}]);
});

test('any name is written as it is', async () => {
  const { path, outcome } = share();
  for (const name of ['a b?c#d', '100%41', '$uri', 'é😀"<x>', 'a\\b;c', 'write', 'failed', 'x'.repeat(244)]) {
    const [href, copy] = [encodePath(name), encodePath(`${name.slice(1)}2`)];
    const steps = [
      ['MKCOL', `${href}/`],
      ['PUT', `${href}/${href}`],
      ['MOVE', `${href}/${href}`, copy],
      ['DELETE', `${href}/`],
    ];
    const outcomes = [];
    for (const step of steps) outcomes.push(await outcome(...step));
    expect([outcomes.join(), snapshot(path)], name).toEqual(['201,201,204,204', { [`${name.slice(1)}2`]: 'new' }]);
    expect(await outcome('DELETE', copy)).toBe('204');
  }
  for (const href of ['a%0Ab', 'a%FF', 'x'.repeat(245)]) expect(await outcome('PUT', href), href).toBe('403 name');
});

test('a name that no new file could get can still be moved', async () => {
  const { path, outcome } = share({ 'a\tb': '', 'sub/': {} });
  expect([await outcome('MOVE', 'a%09b', 'a%09c'), await outcome('MOVE', 'a%09b', 'sub/a%09b')]).toEqual([
    '403 name',
    '204',
  ]);
  expect(snapshot(path)).toEqual({ 'sub/': '', 'sub/a\tb': '' });
});

test.each([
  ['', []],
  ['off', []],
  ['upload', ['PUT new']],
  ['mkdir', ['MKCOL dir/']],
  ['rename', ['MOVE a c']],
  ['delete', ['DELETE d']],
  ['upload,delete', ['PUT new', 'PUT b', 'DELETE d']],
  ['rename delete', ['MOVE a c', 'MOVE e b', 'DELETE d']],
])('%j allows %j and nothing else', async (manage, expected) => {
  const { path, send } = share({ a: 'a', b: 'b', d: 'd', e: 'e' }, { manage });
  for (const request of ['PUT new', 'PUT b', 'MKCOL dir/', 'MOVE a c', 'MOVE e b', 'DELETE d', 'COPY b']) {
    const before = snapshot(path);
    const [method, target, destination] = request.split(' ');
    const { status } = await send(method, target, destination);
    const isChanged = JSON.stringify(snapshot(path)) !== JSON.stringify(before);
    expect([status < 300, isChanged], request).toEqual(Array(2).fill(expected.includes(request)));
  }
});

test('a request that cannot succeed gets its reason, and changes nothing', async () => {
  const { path, uri, outcome } = share({ a: 'a', b: 'b', 'sub/c': 'c', 'other/': {}, 'closed/x': '' });
  fs.chmodSync(`${path}closed`, 0o555);
  const before = snapshot(path);
  const check = (size) => ({ 'autols-check': 'PUT', 'autols-size': size });
  for (const [expected, ...request] of [
    ['412 exists', 'PUT', 'a', 'x', { 'if-none-match': '*' }],
    ['412 changed', 'PUT', 'a', 'x', { 'if-match': '"1-1"' }],
    ['412 changed', 'DELETE', 'a', undefined, { 'if-match': '"1-1"' }],
    ['409 exists', 'PUT', 'sub'],
    ['400 invalid', 'PUT', 'sub/'],
    ['400 invalid', 'PUT', 'a', 'x', { 'content-range': 'bytes 0-0/5' }],
    ['409 no-parent', 'PUT', 'none/a'],
    ['409 no-parent', 'PUT', 'a/b'],
    ['403 not-writable', 'PUT', 'closed/a'],
    ['403 not-writable', 'DELETE', 'closed/'],
    ['405 exists', 'MKCOL', 'sub/'],
    ['404 missing', 'DELETE', 'none'],
    ['404 missing', 'MOVE', 'none', 'c'],
    ['412 exists', 'MOVE', 'a', 'b', { overwrite: 'F' }],
    ['409 exists', 'MOVE', 'a', 'a'],
    ['409 exists', 'MOVE', 'a', 'sub'],
    ['409 exists', 'MOVE', 'sub/', 'other/'],
    ['409 no-parent', 'MOVE', 'a', 'none/a'],
    ['400 invalid', 'MOVE', 'sub/', 'sub/deeper/'],
    ['400 invalid', 'MOVE', 'sub/', 'slashless'],
    ['204', 'OPTIONS', 'new', undefined, check(2 ** 20)],
    ['413 too-large', 'OPTIONS', 'new', undefined, check(2 ** 20 + 1)],
    ['412 exists', 'OPTIONS', 'a', undefined, { ...check(1), 'if-none-match': '*' }],
    ['405', 'OPTIONS', 'a'],
  ])
    expect(await outcome(...request), JSON.stringify(request)).toBe(expected);
  expect(snapshot(path)).toEqual(before);
  const { etag } = (await site.ok(`${uri}a`)).headers;
  expect(await outcome('PUT', 'a', 'x', { 'if-match': `"other", ${etag}` })).toBe('204');
});

test('a file can change its letter case or be read-only, but is not moved onto its own hard link', async () => {
  const { path, outcome } = share({ a: 'a', fixed: '' });
  fs.linkSync(`${path}a`, `${path}b`);
  fs.chmodSync(`${path}fixed`, 0o444);
  const outcomes = [await outcome('MOVE', 'a', 'b'), await outcome('MOVE', 'a', 'A'), await outcome('PUT', 'fixed')];
  expect([outcomes, snapshot(path)]).toEqual([['409 exists', '204', '204'], { A: 'a', b: 'a', fixed: 'new' }]);
});

// Only root's workers run as another user than the one that makes the files.
test.skipIf(process.getuid() !== 0)("in a sticky directory, only the workers' own entries can be changed", async () => {
  const { path, outcome } = share({ 'in/theirs': '', 'in/sub/a': '' });
  fs.chmodSync(`${path}in`, 0o1777);
  expect(await outcome('PUT', 'in/ours')).toBe('201');
  const before = snapshot(path);
  for (const request of [
    'PUT in/theirs',
    'MOVE in/ours in/theirs',
    'MOVE in/sub/ out/',
    'DELETE in/sub/',
    'DELETE in/',
  ])
    expect(await outcome(...request.split(' ')), request).toBe('403 not-writable');
  expect([snapshot(path), await outcome('DELETE', 'in/ours')]).toEqual([before, '204']);
});

test('nothing is written without the include, or where its lines do not run or are not understood', async () => {
  const { uri, path } = share({ 'a.txt': 'a' });
  const name = uri.slice('/share'.length);
  const put = async (start, settings) =>
    outcomeOf(await site.get(`${start}${name}a.txt`, { manage: ALL, ...settings }, { method: 'PUT', body: 'x' }));
  expect([await put(''), await put('/nested'), await put('/limited')]).toEqual(['405', '405', '405']);
  expect([await put('/pattern'), await put('/share', { manage: 'everything' })]).toEqual(['500 failed', '500 failed']);
  expect(site.log()).toMatch(/belongs in a prefix location[^]*\$autols_manage \\?"everything/);
  // The internal locations cannot be named from outside.
  for (const target of ['/share/////write', `${uri}///.autols`])
    expect((await site.get(target, {}, { method: 'PUT', body: 'x' })).status).toBe(403);
  expect(snapshot(path)).toEqual({ 'a.txt': 'a' });
});

test("it works under root, whatever the location's try_files and error pages are", async () => {
  const { path } = share({}, {}, 'rooted');
  const send = async (method, target, headers) =>
    outcomeOf(await site.get(target, { manage: ALL }, { method, headers, body: method === 'PUT' ? 'x' : undefined }));
  expect(await send('PUT', '/rooted/a')).toBe('201');
  expect(await send('PUT', '/rooted/.a')).toBe('403 name');
  expect(await send('MOVE', '/rooted/a', { destination: '/a' })).toBe('403 name');
  expect(await send('MOVE', '/rooted/a', { destination: `${site.nginx.url}/rooted/b` })).toBe('204');
  expect(await send('DELETE', '/rooted/a')).toBe('404 missing');
  expect(await send('DELETE', '/rooted/')).toBe('403 name');
  expect(snapshot(path)).toEqual({ b: 'x' });
});

test.skipIf(!CURL)('curl uploads by the rights of its login, with the modes of dav_access', async () => {
  const { uri, path } = share({ taken: 'old' });
  const file = site.file('large.bin', Buffer.alloc(5e6, 'x'));
  const upload = (user, name, ...flags) =>
    succeed(CURL, [
      '-so/dev/null',
      '-w%{http_code}',
      `-u${user}`,
      ...flags,
      `-T${file}`,
      `${site.nginx.url}${uri.replace('share', 'login')}${name}`,
    ]);
  const statuses = [];
  for (const request of [
    ['ann:wrong', ''],
    ['reader:r', ''],
    ['guest:g', 'taken'],
    ['guest:g', ''],
    ['ann:a', 'taken', '-HTransfer-Encoding: chunked'],
  ])
    statuses.push(await upload(...request));
  expect(statuses).toEqual(['401', '403', '403', '201', '204']);
  for (const name of ['large.bin', 'taken']) {
    const { size, mode } = fs.statSync(path + name);
    expect([size, mode & 0o777]).toEqual([5e6, 0o660]);
  }
});

test('a refused upload is answered before its body, but only after the login', async () => {
  const uri = share({ taken: '' }).uri.replace('share', 'login');
  for (const [name, lines, expected] of [
    ['taken', 'a: b', '401'],
    ['free', 'a: b', '401'],
    ['taken', `authorization: ${login('guest').authorization}`, '100,403'],
    ['free', `authorization: ${login('guest').authorization}`, '100'],
  ]) {
    const { socket, statuses } = startUpload(uri + name, 1e7, lines);
    await expect.poll(statuses).toBe(expected);
    socket.destroy();
  }
});

test('an upload is judged again when its body has arrived, so it cannot replace a file that came meanwhile', async () => {
  const { uri, path } = share();
  const { socket, statuses } = startUpload(`${uri}a`, 4, 'x-autols-manage: upload\r\nx-autols-cache: off');
  await expect.poll(statuses).toBe('100');
  writeTree(path, { a: 'theirs' });
  socket.write('mine');
  await expect.poll(statuses).toBe('100,403');
  socket.destroy();
  expect(snapshot(path)).toEqual({ a: 'theirs' });
});

test('an upload that breaks off leaves nothing, and the old file stays', async () => {
  const { uri, path } = share({ a: 'old' });
  const temporary = () =>
    fs.readdirSync(`${site.home}/nginx-run`, { recursive: true }).filter((name) => /\d{10}$/.test(name));
  for (const name of ['a', 'b']) {
    const { socket } = startUpload(uri + name, 1e6);
    socket.write(Buffer.alloc(5e5));
    await expect.poll(temporary).toHaveLength(1);
    await once(socket.destroy(), 'close');
    await expect.poll(temporary).toEqual([]);
  }
  expect(snapshot(path)).toEqual({ a: 'old' });
});

test('descriptions can be edited in the same location', async () => {
  const { uri, path } = share({ a: '' });
  const settings = { edit: 'on', manage: ALL };
  const { version } = JSON.parse(await site.text(`${uri}?edit=state`, settings)).descriptions;
  const body = JSON.stringify({ version, values: { a: 'Words' } });
  await site.ok(`${uri}?edit=descriptions`, settings, { method: 'POST', headers: { 'autols-editor': '1' }, body });
  expect(snapshot(path)['descript.ion']).toBe('a Words\n');
});
