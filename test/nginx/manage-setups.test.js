// Tests writing together with the rest of a configuration: other includes, logins, subrequests, and kinds of roots.
import { once } from 'node:events';
import fs from 'node:fs';
import { connect } from 'node:http2';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { fetchRaw } from '../support/http.js';
import { ALL, INCLUDES, outcomeOf, snapshot } from '../support/managed.js';
import { freePort, startServer } from '../support/server.js';
import { emptyFiles, namesForPageOf } from '../support/tree.js';
import { loggedInAs, useWorkspace } from '../support/workspace.js';

const OPEN = { mode: 0o777 };
const home = useWorkspace()({
  ...emptyFiles(namesForPageOf(4e6).map((name) => `site/a/huge/${name}`)),
  ...Object.fromEntries(
    ['cache/', 'site/a/', 'b/', 'www/', 'homes/', 'homes/ann/', 'homes/bob/'].map((name) => [name, OPEN]),
  ),
  'b/.hidden': '',
  'www/.hidden': '',
  users: 'ann:{PLAIN}a\n',
});
let nginx;
let http2Port;

function configuration(port) {
  const manage = `set $autols_manage "${ALL}";`;
  const lines = `set $autols_cache off; ${manage} ${INCLUDES}`;
  const guarded = `set $autols_cache ${home}/cache; set $autols_archive on; ${manage}
    if ($autols_hidden) { return 404; } include autols/autols-csp.conf; ${INCLUDES}`;
  const login = `auth_basic Family; auth_basic_user_file ${home}/users;`;
  return `js_import autols from ${home}/autols/autols.js;
      map "" $autols_hidden { volatile; } js_set $autols_hidden autols.hidden;
      map $role $autols_manage { volatile; admin upload; default ""; }
      log_format uris $uri; log_subrequest on;
      server { listen 127.0.0.1:${port}; listen 127.0.0.1:${http2Port} http2; merge_slashes off;
        location /a/ { root ${home}/site; ${guarded} }
        location /other/ { alias ${home}/b/; ${guarded} }
        location / { return 200; }
        location /open/ { alias ${home}/www/; ${lines} }
        location /bare { alias ${home}/www; ${lines} }
        location /half { alias ${home}/www/; ${lines} }
        location /glued/ { alias ${home}/www; ${lines} }
        location /home/ { alias ${home}/homes/$remote_user/; ${login} ${lines} }
        location /claimed/ { alias ${home}/homes/$http_x_user/; ${lines} }
        location /asked/ { alias ${home}/www/; auth_request /ask; auth_request_set $role $http_x_role; mirror /copy;
          set $autols_cache off; ${INCLUDES} }
        location = /ask { access_log ${home}/subrequests uris;
          if ($http_x_role = "") { return 401; } return 204; }
        location = /copy { access_log ${home}/subrequests uris; return 204; }
        location /locked/ { alias ${home}/www/; ${login} ${lines} }
        location /mirrored/ { mirror /locked/b; alias ${home}/www/; }
        location /old/ { rewrite ^/old/(.*) /locked/$1 last; }
      }`;
}

// This nginx has the default sizes of its hashes, so it would warn if the includes declared too many variables.
beforeAll(async () => {
  http2Port = await freePort();
  nginx = await startServer(home, configuration, { hasDefaultHashes: true });
});
afterEach(() => expect(nginx.log()).not.toMatch(/_hash|js (call )?exception|exited on signal/));
afterAll(() => nginx?.stop());

const send = (method, uri, headers) =>
  fetchRaw(nginx.port, uri, { method, headers, body: method === 'PUT' ? 'new' : undefined });
const outcome = async (...request) => outcomeOf(await send(...request));

test('two locations work with the policy and the guard, and nginx sends huge pages and archives there', async () => {
  for (const top of ['/a/', '/other/']) {
    for (const [method, name] of [
      ['MKCOL', 'd%C3%A9%3F/'],
      ['PUT', 'd%C3%A9%3F/a%20b'],
    ]) {
      const { status, rawHeaders } = await send(method, top + name);
      expect([status, rawHeaders.filter((_, at) => rawHeaders[at - 1] === 'Location')]).toEqual([201, [top + name]]);
    }
    expect(await outcome('MOVE', `${top}d%C3%A9%3F/`, { destination: `${top}sub/` })).toBe('201');
    expect((await send('GET', `${top}sub/?archive=tar`)).text).toContain('sub/a b');
    expect([await outcome('PUT', `${top}.hidden`), await outcome('DELETE', `${top}sub/`)]).toEqual(['404', '204']);
  }
  for (let round = 0; round < 2; round++) {
    const { body, headers } = await send('GET', '/a/huge/');
    expect(body.length).toBeGreaterThan(4e6);
    expect(headers['content-security-policy']).toMatch(/^default-src.*frame-ancestors 'none'$/);
  }
});

test('logins, subrequests, slashes and HTTP/2 leave the rules as they are', async () => {
  const as = (login) => loggedInAs(login).headers;
  for (const [expected, ...request] of [
    ['201', 'PUT', '/bare/a'],
    ['204', 'MOVE', '/half/a', { destination: '/half/b' }],
    ['403 name', 'MOVE', '/half/b', { destination: '/half../b' }],
    ['403 name', 'PUT', '/bare'],
    ['403 name', 'PUT', '/bare-x'],
    ['403 name', 'DELETE', '/half'],
    ['500 failed', 'PUT', '/glued/a'],
    ['400 invalid', 'PUT', '/open//a'],
    ['400 invalid', 'DELETE', '/open//'],
    ['404', 'PUT', '/open///.hidden'],
    ['403', 'PUT', '/old///.hidden'],
    ['403', 'GET', '/old///b'],
    ['401', 'PUT', '/old/c'],
    ['201', 'PUT', '/home/own', as('ann:a')],
    ['403 name', 'MOVE', '/home/own', { ...as('ann:a'), destination: '/bob/own' }],
    ['401', 'PUT', '/home/a', as('bob:a')],
    ['401', 'PUT', '/home/a', as('..:a')],
    ['500 failed', 'PUT', '/claimed/a', { 'x-user': '../www' }],
    ['500 failed', 'DELETE', '/claimed/bob/'],
    ['201', 'PUT', '/asked/c', { 'x-role': 'admin' }],
    ['405', 'DELETE', '/mirrored/b'],
    ['403 other-site', 'PUT', '/open/e', { host: 'backend', origin: 'http://front' }],
    ['201', 'PUT', '/open/e', { host: 'backend', origin: 'https://front', 'sec-fetch-site': 'same-origin' }],
  ])
    expect(await outcome(...request), JSON.stringify(request)).toBe(expected);
  expect(fs.readFileSync(`${home}/subrequests`, 'utf8')).toBe('/ask\n/copy\n');
  expect(await outcome('PUT', '/asked/x')).toBe('401');
  expect(await outcome('PUT', '/asked/x', { 'x-role': 'guest' })).toBe('403 not-allowed');

  const origin = `http://127.0.0.1:${http2Port}`;
  const session = connect(origin);
  const statuses = [];
  for (const [method, name, body, headers] of [
    ['PUT', 'f', 'two'],
    ['PUT', 'empty', undefined, { 'content-length': 0 }],
    ['PUT', 'bodiless'],
    ['PUT', '.hidden', 'two'],
    ['MOVE', 'f', undefined, { destination: `${origin}/open/g` }],
    ['DELETE', 'e'],
  ]) {
    const all = { ':method': method, ':path': `/open/${name}`, origin, ...headers };
    const stream = session.request(all, { endStream: body === undefined });
    if (body) stream.end(body);
    statuses.push((await once(stream.resume(), 'response'))[0][':status']);
  }
  session.destroy();
  expect(statuses).toEqual([201, 201, 400, 403, 204, 204]);
  expect(snapshot(`${home}/www/`)).toEqual({ '.hidden': '', b: 'new', c: 'new', g: 'two', empty: '' });
  expect(snapshot(`${home}/homes/`)).toEqual({ 'ann/': '', 'ann/own': 'new', 'bob/': '' });
});
