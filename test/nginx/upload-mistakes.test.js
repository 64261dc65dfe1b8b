// What `autols check` and the log say about locations that can be written. Where a row has a request, its answer shows
// that the message is true.
import fs from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { checkConfiguration } from '../../src/hosts/cli/check/configuration';
import { withPosition } from '../../src/platform/errors';
import { startFastCgi } from '../support/fastcgi.js';
import { useReloadableNginx } from '../support/reloadable.js';
import { writeTree } from '../support/tree.js';
import { loggedInAs } from '../support/workspace.js';

const [MANAGE, LIST] = ['include autols/autols-manage.conf;', 'include autols/autols.conf;'];
const LOGIN = 'auth_basic Family; auth_basic_user_file users;';
const DEFAULTS = {
  head: '^~ /share/',
  login: LOGIN,
  limit: 'client_max_body_size 1g;',
  setting: 'set $autols_manage "upload mkdir rename delete";',
  before: '',
  includes: `${MANAGE} ${LIST}`,
};
/** TOP is a directory of the row's own, with `share` in it. */
const share = (changes) => {
  const { head, login, limit, setting, before, includes } = { ...DEFAULTS, ...changes };
  return `location ${head} { alias TOP/share/;\n${login} ${limit}\n${setting}\n${before}\n${includes} }\n`;
};
const MAPS = `map $remote_user $by_name { ann upload; default ""; }
  map $remote_user $group { ann staff; } map $group $by_group { staff upload; }
  map $request_method $readers { GET off; HEAD off; default Family; }
  map $request_method $forgetful { ~^(PUT|DELETE)$ Family; default off; }
  map $uri $by_uri { ~^/share/in/ "upload rename"; default ""; }
  map $uri $realm_by_uri { ~^/share/in/ Family; default off; }`;
const realm = (variable) => ({ login: LOGIN.replace('Family', () => variable) });
const PHP = 'location ~ \\.php$ { FASTCGI }';

const status = (method, name, expected, headers) => async (send) =>
  expect((await send(method, `/share/${name}`, '', headers)).status).toBe(expected);
const STRANGER = { Authorization: `Basic ${btoa('ann:guess')}` };
/** Uploads a file, and expects this of the reply for `uri`. */
const served = (name, body, uri, expected) => async (send) => {
  expect((await send('PUT', `/share/${name}`, body)).status).toBe(201);
  const { text, headers } = await send('GET', uri);
  expect({ text, policy: headers['content-security-policy'], hsts: headers.hsts }).toMatchObject(expected);
};

/** Each row has the inside of a server block, the messages with their levels, and what shows them to be true. */
const CASES = {
  'the usual configuration': [share(), [], status('PUT', 'a', 201)],
  'the default body limit': [
    share({ limit: '' }),
    [/^error .*over 1 MB.*client_max_body_size 10g/],
    status('PUT', 'a', 413, { 'content-length': 2 ** 20 + 1 }),
  ],
  'no limit where nothing is uploaded': [share({ limit: '', setting: 'set $autols_manage delete;' }), []],
  'no login': [share({ login: '' }), [/^error .*so anyone can send PUT, MKCOL/], status('PUT', 'a', 201, STRANGER)],
  'no login, on purpose': [share({ login: 'auth_basic off;' }), [/^warn .*no login protects/]],
  'a login that addresses can skip': [
    share({ before: 'satisfy any; allow 127.0.0.1; deny all;' }),
    [/^warn .*anyone at an allowed address/],
    status('PUT', 'a', 201, STRANGER),
  ],
  'rights by name': [share({ setting: 'set $autols_manage $by_name;' }), [], status('PUT', 'a', 401, STRANGER)],
  'rights by a name that nobody checks': [
    share({ setting: 'set $autols_manage $by_group;', before: 'satisfy any; allow 127.0.0.1; deny all;' }),
    [/^error .*anyone could claim any name/],
    status('PUT', 'a', 201, STRANGER),
  ],
  'a realm that lets everyone read': [share(realm('$readers')), [], status('PUT', 'a', 401, STRANGER)],
  'a realm that forgets methods': [
    share(realm('$forgetful')),
    [/^error .*anyone can send MKCOL, MOVE;/],
    status('MKCOL', 'a/', 201, STRANGER),
  ],
  'a realm by URI': [share(realm('$realm_by_uri')), [/^error .*auth_basic depends on \$uri/]],
  'rights by URI': [
    share({ setting: 'set $autols_manage $by_uri;' }),
    [/^error .*\$autols_manage depends on \$uri/],
    status('MOVE', 'in/old', 204, { destination: '/share/out' }),
  ],
  'hiding by URI': [
    share({ before: 'if ($uri ~ /in/) { set $autols_hide *.key; }' }),
    [/^error .*\$autols_hide depends on \$uri/],
  ],
  'no include': [share({ includes: LIST }), [/^error .*does nothing by itself/], status('PUT', 'a', 405)],
  'no setting': [share({ setting: '' }), [/^warn .*without \$autols_manage/], status('PUT', 'a', 403)],
  'a setting for the server': [`${DEFAULTS.setting} ${share({ setting: '' })}`, []],
  'the reverse order': [share({ includes: `${LIST} ${MANAGE}` }), [/^error .*in this order/], status('GET', '', 500)],
  'a late setting': [
    share({ setting: '', includes: `${MANAGE} ${LIST} ${DEFAULTS.setting}` }),
    [/^error .*move the settings above/],
    status('PUT', 'a', 403),
  ],
  'a regex location': [share({ head: '~ ^/share/' }), [/^error .*only in a prefix location/]],
  limit_except: [
    share({ before: 'limit_except GET { allow all; }' }),
    [/^error .*never reach autols.*"map" on \$request_method/],
    status('PUT', 'a', 405),
  ],
  dav_methods: [
    share({ before: 'dav_methods COPY;' }),
    [/^error .*without asking autols.*remove it/],
    status('COPY', 'in/old', 204, { destination: '/share/.hidden' }),
  ],
  'a later if': [
    share({ includes: `${MANAGE} ${LIST} if ($request_method = PUT) { set $a 1; }` }),
    [/^error .*a request that writes gets 500/],
    status('PUT', 'a', 500),
  ],
  'an if between the includes': [
    share({ includes: `${MANAGE} if ($host) { set $a 1; } ${LIST}` }),
    [/^error .*gets 500.*move it above the includes/],
    status('MKCOL', 'a/', 500),
  ],
  'a later if that returns': [share({ includes: `${MANAGE} ${LIST} if ($http_x) { return 403; }` }), []],
  'a break': [
    share({ before: 'if ($request_method = PUT) { break; }' }),
    [/^error .*"break" skips autols-manage/],
    status('PUT', 'a', 405),
  ],
  'a root in an if': [
    share({ before: 'if ($http_x) { root /x; }' }).replace('alias TOP/share/', 'root TOP'),
    [/^error .*an "if" changes the root/],
    status('PUT', 'a', 500),
  ],
  'a pattern that takes files': [
    `${share({ head: '/share/' })} location ~* \\.(css|png)$ { expires 1h; } location ~ /\\. { deny all; }`,
    [/^error .*such as \/share\/x.css.*"location \^~ \/share\/"/],
    status('PUT', 'x.css', 405),
  ],
  'a pattern that is not understood': [
    `${share({ head: '/share/' })} location ~ (a)\\1z { return 404; }`,
    [/^error .*cannot tell which URIs/],
    status('PUT', 'a', 500),
  ],
  'a nested pattern': [share({ before: 'location ~ \\.css$ { expires 1h; }' }), [/^warn .*remove this nested/]],
  'a nested pattern for the internal URIs': [
    share({ before: 'location ~ // { return 404; }' }),
    [/^error .*takes the internal URIs/],
    status('PUT', 'a', 404),
  ],
  'lost headers': [
    `add_header HSTS 1; ${share()}`,
    [/^error .*does not send HSTS/],
    served('a', '', '/share/a', { hsts: undefined }),
  ],
  'repeated headers': [
    `add_header HSTS 1; ${share({ before: 'add_header HSTS 1;' })}`,
    [],
    served('a', '', '/share/a', { hsts: '1' }),
  ],
  'a header in an if': [
    share({ before: 'if ($uri ~ \\.svg$) { add_header HSTS 1; }' }),
    [/^error .*replaces the Content-Security-Policy/],
    served('a.svg', '', '/share/a.svg', { policy: undefined }),
  ],
  'PHP that "^~" keeps out': [`root TOP; ${share()} ${PHP}`, [], served('x.php', 'a', '/share/x.php', { text: 'a' })],
  'PHP without "^~"': [
    `root TOP; ${share({ head: '/share/' })} ${PHP}`,
    [/cannot be uploaded/, /^error .*fastcgi_pass gets URIs such as \/share\/x.php.*"location \^~ \/share\/"/],
  ],
  'PHP at another URI': [
    `${share()} location /app/ { alias TOP/; add_header Content-Security-Policy sandbox; ${PHP} }`,
    [/^error .*such as \/app\/share\/x.php.*"location \^~ \/app\/share\/ \{ return 404; \}"/],
    served('x.php', '', '/app/share/x.php', { text: expect.stringContaining('ran /app/share/x.php') }),
  ],
  'PHP with a directory of its own': [
    `${share()} location ~ \\.php$ { root WWW; fastcgi_param SCRIPT_FILENAME TOP/share$fastcgi_script_name; FASTCGI }`,
    [/^error .*fastcgi_pass gets URIs such as \/x?.php/],
  ],
  'PHP with a single script': [
    `${share()} location /app/ { alias TOP/; fastcgi_param SCRIPT_FILENAME /srv/app.php; FASTCGI }`,
    [],
  ],
  'PHP in another directory': [`${share()} location /app/ { root WWW; ${PHP} }`, []],
  SSI: [
    `ssi on; ${share()} location = /secret { internal; return 200 secret; }`,
    [/^error .*runs the SSI commands/],
    served('x.html', '<!--# include virtual="/secret" -->', '/share/x.html', { text: 'secret' }),
  ],
  'a second way to the files': [
    `${share()} location /all/ { alias TOP/; }`,
    [/^error .*served here too, as \/all\/share\/x.html/],
    served('x.html', 'a', '/all/share/x.html', { text: 'a', policy: undefined }),
  ],
  'a header that another location trusts': [
    `${share()} location /all/ { alias TOP/; set $autols_manage off; set $autols_header top.html; ${MANAGE} ${LIST} }`,
    [/^error .*\$autols_header trusts top.html.*"\$autols_hide top.html"/],
    served('top.html', '<blink>', '/all/share/', { text: expect.stringContaining('<blink>') }),
  ],
  'a welcome file of another location': [
    `${share()} location /all/ { alias TOP/; index start.txt; add_header Content-Security-Policy sandbox; }`,
    [/^warn .*index trusts start.txt/],
    served('start.txt', 'mine', '/all/share/', { text: 'mine' }),
  ],
  'such a header, hidden': [
    `${share({ before: 'set $autols_hide "$autols_hide top.html";' })}
     location /all/ { alias TOP/; set $autols_manage off; set $autols_header top.html; ${MANAGE} ${LIST} }`,
    [],
    status('PUT', 'top.html', 403),
  ],
  'passwords in the share': [
    share({ login: LOGIN.replace('users', 'TOP/share/users') }),
    [/^error .*file of passwords lies where visitors can write/],
    status('PUT', 'users', 204),
  ],
};
const ROWS = Object.entries(CASES).map(([title, row], number) => [title, `s${number}`, ...row]);
const USERS = 'ann:{PLAIN}a\n';

const nginx = useReloadableNginx();
const logOf = (name) =>
  nginx
    .log()
    .filter((line) => new RegExp(`autols: \\S+/${name}.conf:`).test(line))
    .map((line) => line.replace(/^\[(\w+)\].*?autols: (.*?)(?:, client: .*)?$/, '$1 $2'));
const printedFor = (problems, name) =>
  problems
    .filter(({ position }) => position.file.endsWith(`/${name}.conf`))
    .map(({ message, position, isHint }) => `${isHint ? 'warn' : 'error'} ${withPosition(message, position)}`);
let problems;

beforeAll(async () => {
  const fastCgi = await startFastCgi();
  const site = (name, inside, mode = 0o777) => {
    const top = writeTree(nginx.path(`tops/${name}`), { 'share/in/old': '', 'share/users': USERS });
    for (const directory of ['share', 'share/in']) fs.chmodSync(`${top}/${directory}`, mode);
    const text = `server { listen 127.0.0.1:PORT; server_name ${name}; location ^~ /plain/ { root WWW; ${LIST} }\n${inside} }`;
    return [`sites/${name}.conf`, text.replaceAll('TOP', top).replaceAll('FASTCGI', () => fastCgi.directives)];
  };
  const sites = [
    ...ROWS.map(([, name, inside]) => site(name, inside)),
    site('closed', share(), 0o555),
    site('first', share()),
    site('second', `root ${nginx.path('tops/first')}; ${PHP}`),
  ];
  await nginx.load({ ...Object.fromEntries(sites), 'sites/maps.conf': MAPS, users: USERS });
  problems = checkConfiguration(nginx.path('nginx.conf'));
  return fastCgi.stop;
});

test.each(ROWS.map((row) => [row[0], row]))('%s', async (_, [, name, , expected, confirm]) => {
  expect(await nginx.outcome('/plain/', name)).toBe('listed');
  expect(logOf(name)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  expect(printedFor(problems, name)).toEqual(logOf(name));
  await confirm?.((method, uri, body, headers) =>
    nginx.get(uri, name, { method, body, headers: { ...loggedInAs('ann:a').headers, ...headers } }),
  );
});

test("no check complains about the includes' own lines", () => {
  expect(problems.filter(({ position }) => position.file.includes('/autols/autols'))).toEqual([]);
});

test('a worker logs a directory in which it cannot write', async () => {
  expect(await nginx.outcome('/plain/', 'closed')).toBe('listed');
  expect(logOf('closed')).toEqual([expect.stringMatching(/^error .*cannot write in \S+\/closed\/share\/; .*chown/)]);
});

test('the command sees what another server does with the uploads', () => {
  expect(printedFor(problems, 'second')).toEqual([
    expect.stringMatching(/^warn .*served here too, as \/share\/x.html/),
    expect.stringMatching(/^error .*such as \/share\/x.php, and may run .*first.conf:2;/),
  ]);
});
