// Tests what `autols check` reports about an nginx configuration, including protected locations that archives, searches
// and thumbnails would reach past.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseConfiguration } from '../../src/config/nginx/syntax';
import { thumbnailName } from '../../src/features/thumbnails/names';
import { checkConfiguration } from '../../src/hosts/cli/check/configuration';
import { checkVersion } from '../../src/hosts/cli/check/engine';
import { locateNginx } from '../../src/hosts/cli/serve/locate';
import { picture } from '../support/media.js';
import { autols } from '../support/tools.js';
import { writeTree } from '../support/tree.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();
const INCLUDES = {
  'manage.conf': fs.readFileSync('nginx/autols-manage.conf'),
  'autols.conf': fs.readFileSync('nginx/autols.conf'),
  'released.conf': fs.readFileSync('test/released/autols-2222df3.conf'),
};

/** Lines are parted by " | ". Returns each error as its line and message. */
function errorsIn(lines) {
  const text = `server {\n${lines.replaceAll(' | ', '\n').replaceAll('LIST', 'include autols.conf;')}\n}`;
  const problems = checkConfiguration(`${workspace({ ...INCLUDES, 'site.conf': text })}/site.conf`);
  return problems.filter(({ isHint }) => !isHint).map(({ position, message }) => `${position.line - 1}: ${message}`);
}

const CORS = 'if ($request_method = GET) { add_header Access-Control-Allow-Origin *; }';
const GUARD =
  'js_set $autols_hidden autols.hidden; | error_page 404 /404.html; | location / { if ($autols_hidden) { return 404; } LIST }';

describe('what nginx does not allow is an error, with its line and the fix', () => {
  test.each([
    [`location / { LIST | ${CORS} }`, /^2: .* gets 500.* "map" on \$request_method/],
    [`location / { | ${CORS} | LIST }`, /^2: listings lose this add_header.* "map" on \$request_method/],
    ['location / { LIST | if ($http_x) { set $a 1; } }', /^2: .*move it above the include/],
    ['location / { | if ( $uri ~ /old/ ) { limit_rate 1k; } | LIST }', /^2: listings lose this limit_rate/],
    [
      'location / { | if ($cookie_beta) { proxy_pass http://beta; } | LIST }',
      /^2: .*takes the place of this proxy_pass/,
    ],
    ['location /a/ { | rewrite ^/a/(.*) /b/$1 break; | LIST }', /^2: .*write "break;" after the include/],
    ['location / { | if (-d $request_filename) { break; } | LIST }', /^2: "break" skips the include/],
    ['location / { | try_files $uri /index.php; | LIST }', /^2: try_files tries no directory.*add "\$uri\/"/],
    ['random_index on; | location / { LIST }', /^1: random_index never runs/],
    ['location / { LIST | location /sub/ { expires 1h; } }', /^2: a nested location.*"autoindex off;"/],
    ['autoindex_format json; | location / { LIST }', /^1: .*"set \$autols_format json;"/],
    ['location = /a { include manage.conf; }', /^1: autols-manage.conf works only in a prefix location/],
    ['location @a { include manage.conf; }', /^1: autols-manage.conf works only in a prefix location/],
    ['LIST', /^0: nginx allows autols only in a location/],
    ['location / { | js_content autols.list; }', /^2: files would come to autols too/],
    [
      'location / { dav_methods DELETE; | if (-d $request_filename) { js_content autols.list; } }',
      /^2: .*before dav_methods can/,
    ],
    ['location / { dav_methods DELETE; include released.conf; }', /before dav_methods can; include this version/],
    ['location / { dav_methods DELETE; | if ($http_x) { root /x; } | LIST }', /^2: WebDAV requests .* lose this root/],
    ['error_page 403 404 = @e; | location @e { js_content autols.error; }', /^1: .*remove the "="/],
    [GUARD, /^1: .*tells hidden from absent.*map "" \$autols_hidden \{ volatile; \}/],
  ])('%s', (lines, expected) => {
    expect([...new Set(errorsIn(lines))]).toEqual([expect.stringMatching(expected)]);
  });
});

test('a directive that autols does not know is a hint, unless $autols_index is set', () => {
  const problemsWith = (setting) => {
    const text = `server { passenger_enabled on; location / { ${setting} include autols.conf; } }`;
    return checkConfiguration(`${workspace({ ...INCLUDES, 'site.conf': text })}/site.conf`);
  };
  expect([problemsWith(''), problemsWith('set $autols_index off;')]).toMatchObject([
    [{ isHint: true, message: expect.stringContaining('does not know "passenger_enabled"') }],
    [],
  ]);
});

test.each([
  'location / { LIST if ($request_method = OPTIONS) { add_header A b; return 204; } }',
  'location / { LIST if ($request_method = POST) { add_header A b; } }',
  'location / { LIST if ($request_method !~ ^(GET|HEAD)$) { add_header A b; } }',
  'location / { LIST if ($request_filename ~* ^.*?\\.(txt|pdf)$) { add_header A b; } }',
  'location / { LIST if (-f $request_filename) { expires max; } if (!-e $request_filename) { rewrite ^ /index.php last; } }',
  'location / { if ($http_x) { set $a 1; } LIST }',
  'location / { LIST location ~ \\.php$ { expires 1h; } location /a/ { deny all; } location = /b { expires 1h; } }',
  'location / { include released.conf; }',
  'set_by_lua_block $a { return "}" } location / { access_by_lua_block { -- it\'s { | if x then t = { [[ } ]] } end } LIST }',
  `map "" $autols_hidden { volatile; } ${GUARD}`,
  GUARD.replace('autols.hidden', 'autols.hidden nocache'),
])('%s is fine', (lines) => {
  expect(errorsIn(lines)).toEqual([]);
});

describe('what a walk would reach past', () => {
  const listing = (more = '') => `location /files/ { alias /srv/files/; set $autols_archive tree; ${more} LIST }`;

  test.each([
    [
      'location /files/staff/ { alias /srv/files/staff/; auth_basic x; }',
      'set $autols_hide "$autols_hide /files/staff";',
    ],
    ['location /files/staff { auth_request /auth; }', 'set $autols_hide "$autols_hide /files/staff*";'],
    ['location /files/a[1]/ { allow 192.0.2.1; deny all; }', 'set $autols_hide "$autols_hide /files/a[[]1]";'],
    ['location = /files/keys.txt { return 404; }', 'set $autols_hide "$autols_hide /files/keys.txt";'],
    ['location ^~ /files/paid/ { internal; }', 'set $autols_hide "$autols_hide /files/paid";'],
    ['location ~* \\.(sql|bak)$ { deny all; }', 'set $autols_ignores "$autols_ignores (?i)\\.(sql|bak)\\z";'],
    ['location ~ /private/ { deny all; }', 'set $autols_ignores "$autols_ignores /private(/|\\z)";'],
    ['location ~ \\.php$ { fastcgi_pass php; }', 'set $autols_ignores "$autols_ignores \\.php\\z";'],
  ])('%s is an error until the line that it names is added', (other, line) => {
    const errors = errorsIn(`${listing()} | ${other}`);
    expect(errors.map((error) => [error.slice(0, 22), error.slice(error.indexOf(': set ') + 2)])).toEqual([
      ['2: archives reach past', line],
    ]);
    expect(errorsIn(`${listing(line)} | ${other}`)).toEqual([]);
  });

  test.each([
    `${listing()} location /other/ { deny all; } location ~ ^/admin/ { deny all; } location ~ /\\.(?!well-known) { deny all; }`,
    `auth_basic x; auth_basic_user_file f; ${listing()} location /files/a/ { expires 1h; } location /files/b/ { auth_basic off; }`,
    `${listing().replace('location', 'location ^~')} location ~ \\.php$ { fastcgi_pass php; }`,
    `${listing()} location /files/elsewhere/ { alias /srv/other/; deny all; }`,
    `${listing().replace('tree', 'files')} location /files/staff/ { deny all; }`,
    `map $remote_user $autols_hide { admin ""; default staff; } ${listing()} location /files/staff/ { auth_basic x; }`,
  ])('%s is fine', (lines) => {
    expect(errorsIn(lines)).toEqual([]);
  });

  test('a marker hides it too', () => {
    const root = workspace({ 'files/staff/.www_hidden': '' });
    const lines = `root ${root}; location /files/ { set $autols_search on; LIST } location /files/staff/ { auth_basic x; }`;
    expect([errorsIn(lines), errorsIn(lines.replace('staff', 'team'))]).toEqual([
      [],
      [expect.stringContaining('searches reach past')],
    ]);
  });

  test.each([
    ['location = /files/sub/secret.png { deny all; }', 'deny'],
    ['location ~* t\\.(png|jpg)$ { auth_basic x; }', 'auth_basic'],
    ['location ~ secret { internal; }', 'internal'],
  ])('a thumbnail of what %s protects is an error until it is removed', async (other, rule) => {
    const png = await picture(80, 40).png().toBuffer();
    const root = workspace({ 'files/sub/secret.png': png, 'files/open.png': png, 'files/staff/t.png': png });
    const lines = `root ${root}; location /files/ { LIST } location ^~ /files/staff/ { deny all; } | ${other}`;
    expect(errorsIn(lines)).toEqual([]);
    await autols(['thumbnails', root]);
    expect(errorsIn(lines)).toEqual([
      expect.stringContaining(`2: thumbnails reach past this ${rule}, as those of /files/sub/secret.png;`),
    ]);
    await autols(['thumbnails', root, '--hide', 'secret.png']);
    expect(errorsIn(lines)).toEqual([]);
  });

  test('the thumbnail of a protected film is an error too', () => {
    const root = workspace({ 'files/a.mp4': 'x' });
    const { mtimeMs } = fs.statSync(`${root}/files/a.mp4`);
    writeTree(root, { [`files/.autols-thumbnails/${thumbnailName('a.mp4', 1, mtimeMs)}`]: 'x' });
    expect(errorsIn(`root ${root}; location /files/ { LIST } | location ~ \\.mp4$ { auth_basic x; }`)).toEqual([
      expect.stringContaining('2: thumbnails reach past this auth_basic, as those of /files/a.mp4;'),
    ]);
  });

  test('a cache inside any served tree is an error', () => {
    const lines = `location /files/ { alias /srv/files/; | set $autols_cache /srv/www/cache; LIST } location / { root /srv/www; }`;
    expect(errorsIn(lines)).toEqual([expect.stringMatching(/^2: the cache .* lies inside a tree that is served/)]);
    expect(errorsIn(`${lines} location /cache/ { deny all; }`)).toEqual([]);
  });
});

test.each([
  ['0.7.8', '', /0.7.9 or later/],
  ['0.8.2', '', /not UTF-8/],
  ['1.0.2', '', /^$/],
  ['0.8.9', 'js_engine qjs;', /0.8.10 or later/],
  ['0.9.0', 'js_engine qjs;', /^$/],
  ['0.9.1', 'js_engine qjs;', /add: js_context_reuse_max_size 16m;/],
  ['1.0.2', 'js_engine qjs; js_context_reuse_max_size 8m;', /^$/],
])('njs %s with "%s" is told %s', (version, lines, told) => {
  expect(checkVersion(version, parseConfiguration('nginx.conf', lines)).at(0)?.message ?? '').toMatch(told);
});

const runtime = locateNginx(console.log);
const { command, args, env } = runtime.launch('', { readable: [], writable: [] });

describe.skipIf(args[0] !== '-e' || process.getuid() !== 0)("without arguments, it checks the machine's nginx", () => {
  async function checkMachine(edit = (text) => text, tree = {}) {
    const home = workspace({
      ...INCLUDES,
      'autols.js': fs.readFileSync('dist/autols.js'),
      'cache/': { mode: 0o777 },
      'top.md': '',
    });
    const configuration = `${runtime.modulePath ? `load_module ${runtime.modulePath};` : ''}
      user nobody;
      http {
        js_import autols from autols.js;
        server { location / { set $autols_cache ${home}/cache; set $autols_header ${home}/top.md; include autols.conf; } }
      }`;
    const script = `#!/bin/sh\n[ "$1" = -V ] || exec ${command} "$@"\necho "nginx/1.2.3 --conf-path=${home}/nginx.conf" >&2`;
    writeTree(home, { 'nginx.conf': edit(configuration), nginx: { content: script, mode: 0o755 } });
    for (const [name, mode] of Object.entries(tree)) fs.chmodSync(`${home}/${name}`, mode);
    const { status, stdout } = await autols(['check'], { env: { ...env, AUTOLS_NGINX: `${home}/nginx` } });
    return [status, stdout.replaceAll(`${home}/`, '')];
  }

  test('and says what it found', async () => {
    expect(await checkMachine()).toEqual([
      0,
      expect.stringMatching(
        /^nginx 1.2.3: nginx, with nginx.conf\nnjs \d+\.\d+\.\d+, with its built-in engine\n1 location lists directories, as the user nobody\n(hint: njs 0.8.*\n)?No errors.\n$/,
      ),
    ]);
  });

  test.each([
    ['no import', (text) => text.replace(/js_import.*/, ''), {}, 'error: nothing imports autols'],
    [
      'a missing bundle',
      (text) => text.replace('from autols.js', 'from gone.js'),
      {},
      'nginx.conf:4:31: error: there is no file gone.js',
    ],
    ['no include', (text) => text.replace('include autols.conf;', ''), {}, 'error: no location lists directories'],
    ['a missing header', (text) => text.replace('top.md', 'gone.md'), {}, '$autols_header: there is no file gone.md'],
    ['an unreadable header', undefined, { 'top.md': 0o600 }, 'error: nobody cannot read top.md'],
    ['an unwritable cache', undefined, { cache: 0o755 }, 'as root, run: install -d -m 700 -o nobody cache'],
    ['an unreadable configuration', undefined, { 'nginx.conf': 0o600 }, 'error: nobody cannot read nginx.conf'],
    [
      'a module that does not load',
      (text) => `load_module /no/ngx_http_js_module.so;${text}`,
      {},
      'error: nginx cannot run njs (dlopen',
    ],
  ])('%s', async (_, edit, modes, message) => {
    expect(await checkMachine(edit, modes)).toEqual([1, expect.stringContaining(message)]);
  });

  test('what uploads need of it', async () => {
    const share = (uri, path) =>
      `location ${uri} { alias ${path}/; set $autols_manage upload; client_body_temp_path /proc; include manage.conf; }`;
    const [closed, open] = ['closed', 'open'].map(
      (name) => `${workspace({ 'closed/': { mode: 0o755 }, 'open/': { mode: 0o777 } })}/${name}`,
    );
    const shares = share('/a/', closed) + share('/b/', open) + share('/c/', `${open}-not`);
    const [, output] = await checkMachine((text) => text.replace('server {', () => `server { ${shares}`));
    expect(output.match(/(?:error|hint): .*(?:dav module|workers cannot write|file system).*/g)).toEqual([
      expect.stringMatching(/^error: autols-manage.conf needs the dav module.*--with-http_dav_module/),
      `error: nginx's workers cannot write in ${closed}/; as root, run: chown -R nobody ${closed}/`,
      expect.stringContaining(`hint: nginx receives uploads in /proc, on another file system than ${open}/`),
      expect.stringContaining(`run: install -d -o nobody ${open}-not/`),
    ]);
  });

  test('or that there is none', async () => {
    expect(await autols(['check'], { env: { AUTOLS_NGINX: '/nonexistent' } })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('there is no nginx on this machine'),
    });
  });
});
