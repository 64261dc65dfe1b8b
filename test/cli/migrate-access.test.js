// `migrate` never opens what was closed: each old server is asked for the same URIs as its translation.
import { expect, test } from 'vitest';
import {
  APACHE,
  FANCYINDEX,
  LIGHTTPD,
  migrateFile,
  repliesFrom,
  startApache,
  startLighttpd,
  startOldNginx,
  startTranslation,
  usersFile,
} from '../support/migration.js';
import { apachePreamble } from '../support/server.js';
import { autols } from '../support/tools.js';
import { emptyFiles, writeTree } from '../support/tree.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();
const FILES = ['a.txt', 'b.key', 'c.php', '.htpasswd'];

function homeWith(directories, more = {}) {
  const files = directories.flatMap((directory) => FILES.map((file) => `www/${directory}/${file}`));
  return workspace({ ...emptyFiles(files), users: usersFile('ann', 'bob'), ...more });
}
const urisIn = (directories, files = ['', 'a.txt']) =>
  ['', 'ann@', 'bob@'].flatMap((user) =>
    directories.flatMap((directory) => files.map((file) => `${user}/${directory}/${file}`)),
  );

/** The URIs that each side answers with 200. */
async function openedBy(old, home, uris) {
  const opened = (replies) => uris.filter((_, index) => replies[index].status === 200);
  const theirs = opened(await repliesFrom(old, uris));
  const translation = await migrateFile('old.conf', home);
  return { theirs, ours: opened(await repliesFrom(await startTranslation(home, translation), uris)), translation };
}

test.each(FANCYINDEX ? ['autoindex', 'fancyindex'] : ['autoindex'])(
  '%s: the same requests get through',
  async (lister) => {
    const directories = [
      'open',
      'denied',
      'login',
      'login/inner',
      'internal',
      'tries',
      'if',
      'off',
      'included',
      'cors',
    ];
    const home = homeWith(directories, {
      'closing.conf': 'deny all; # nobody',
      'listing.conf': `${lister} on; allow 10.0.0.1;\ndeny all; # us`,
    });
    const server = `root ${home}/www; ${lister} on;
    if ($uri ~ \\.key$) { return 403; }
    location /denied/ { ${lister} on; include closing.conf; }
    location /login/ {
      auth_basic "Staff"; auth_basic_user_file ${home}/users;
      location /login/inner/ { if ($remote_user = bob) { return 403; } }
    }
    location /internal/ { internal; }
    location /tries/ { try_files $uri =404; }
    location /if/ { if ($remote_user != ann) { return 404; } }
    location /off/ { ${lister} off; }
    location /included/ { include listing.conf; }
    location ~ \\.php$ { return 403; }`;
    writeTree(home, { 'old.conf': `server { listen 80; server_name x; ${server} }` });
    const { theirs, ours } = await openedBy(
      await startOldNginx(home, server),
      home,
      urisIn(directories, ['', ...FILES]),
    );
    expect(ours).toEqual(theirs);
    expect(ours).toEqual(expect.arrayContaining(['/open/', 'ann@/login/inner/', 'ann@/if/', '/off/a.txt']));
  },
);

test("nginx: the operator's text stays, and so does a lister that autols cannot stand in for", async () => {
  const home = workspace({
    'old.conf': `http {
    deny 10.0.0.9;
    server {
        listen 443 ssl;
        ssl_certificate a.pem;
        # Downloads
        location /a/ {
            autoindex on;  # goes with its line
            access_by_lua_block { if x then ngx.exit(403) end }
            include snippets/missing.conf;
        }
        location /b/ { autoindex on; if ($arg_x) { proxy_pass http://127.0.0.1:9; } }
    }
}`,
  });
  const translation = await migrateFile('old.conf', home);
  expect(translation.replace(/^ +/gm, '')).toContain(`deny 10.0.0.9;

# Downloads
location /a/ {
access_by_lua_block { if x then ngx.exit(403) end }
include snippets/missing.conf;
set $autols_theme autoindex;
set $autols_hidden_directories unlinked;
set $autols_charset off;
include autols/autols.conf;
}
location /b/ {  if ($arg_x) { proxy_pass http://127.0.0.1:9; }
autoindex on;
}
`);
  expect(translation).toMatch(/old.conf:12: location \/b\/: not switched to autols, as .* proxy_pass/);
});

test('a header is found through its location, and `check` tells if it is missing', async () => {
  const home = workspace({
    'old.conf':
      'root /srv; location /theme/ { alias /x/; } location / { fancyindex on; fancyindex_header /theme/header.html; }',
  });
  writeTree(home, { 'new.conf': await migrateFile('old.conf', home) });
  expect((await autols(['check', `${home}/new.conf`])).stdout).toContain(
    '$autols_header: there is no file /x/header.html',
  );
});

const LOGIN = (home) => `AuthType Basic\nAuthName "The $taff"\nAuthUserFile ${home}/users\n`;
const APACHE_MODULES = 'authn_core authn_file auth_basic authz_user authz_host access_compat rewrite userdir'.split(
  ' ',
);

async function underApache(home, config, uris) {
  const whole = (port) => `${apachePreamble(home, port, APACHE_MODULES)}
    DocumentRoot ${home}/www
    <Directory />
      Require all denied
    </Directory>
    <Directory ${home}/www>
      Options Indexes FollowSymLinks
      AllowOverride All
      Require all granted
    </Directory>
    <Files .ht*>
      Require all denied
    </Files>
    ${config}`;
  return openedBy(await startApache(home, whole), home, uris);
}

test.skipIf(!APACHE)('Apache: rules that nginx has too let the same requests through', async () => {
  const rulesFor = (home) => [
    'Require all denied',
    'Require ip 10.1 192.168.0.0/255.255.0.0',
    'Require local',
    `${LOGIN(home)}Require valid-user`,
    `${LOGIN(home)}Require user ann`,
    `${LOGIN(home)}Require valid-user\nRequire ip 10.0.0.1`,
    `${LOGIN(home)}Require valid-user\nRequire ip 127.0.0.1`,
    `${LOGIN(home)}<RequireAll>\nRequire valid-user\nRequire ip 127\n</RequireAll>`,
    '<RequireAll>\nRequire all granted\nRequire not ip 127.0.0.1\n</RequireAll>',
    'Order deny,allow\nDeny from all\nAllow from 10.0.0.0/8',
    'Order allow,deny\nAllow from all\nDeny from 10.0.0.1',
    'Order allow,deny',
    `${LOGIN(home)}Require valid-user\nDeny from all\nAllow from 127.0.0.1\nSatisfy any`,
    '<Limit GET POST>\nRequire all denied\n</Limit>',
    '<LimitExcept GET>\nRequire all denied\n</LimitExcept>',
    '<FilesMatch "\\.(key|php)$">\nRequire all denied\n</FilesMatch>',
    '<IfModule ldap_module>\nRequire all granted\n</IfModule>\nRequire all denied',
    'Options -Indexes',
    'RewriteEngine on\nRewriteRule ^a\\.TXT$ - [F,NC]',
  ];
  const directories = rulesFor('').flatMap((_, index) => [`d${index}`, `h${index}`]);
  const home = homeWith([...directories, 'm/one/private', 'm/secret-1', 'm/git', 'moved', 'loc', 'nolinks'], {
    'www/nolinks/link': { link: 'a.txt' },
    'outside/a.txt': '',
  });
  const rules = rulesFor(home);
  writeTree(home, {
    ...Object.fromEntries(rules.map((text, index) => [`www/h${index}/.htaccess`, text])),
    'conf.d/more.conf': '<Location /loc/a.txt>\nRequire all denied\n</Location>',
  });
  const config = `${rules.map((text, index) => `<Directory ${home}/www/d${index}>\n${text}\n</Directory>`).join('\n')}
    Include conf.d/*.conf
    Alias /outside/ ${home}/outside/
    Redirect permanent /moved /d2
    RedirectMatch 404 /git(/|$)
    <Directory ${home}/www/m/*/private>
      Require all denied
    </Directory>
    <DirectoryMatch /secret-\\d>
      Options -Indexes
    </DirectoryMatch>
    <Directory ${home}/www/nolinks>
      Options Indexes
    </Directory>`;
  const uris = [
    ...urisIn([...directories, 'm/one/private', 'm/secret-1', 'm/git', 'moved', 'loc', 'outside'], ['', ...FILES]),
    '/nolinks/link',
  ];
  const { theirs, ours, translation } = await underApache(home, config, uris);
  // Under "Satisfy any", Apache even hands out its password files.
  expect(ours).toEqual(theirs.filter((uri) => !uri.includes('.ht')));
  expect(ours).toEqual(expect.arrayContaining(['ann@/h4/', '/d12/a.txt', '/m/secret-1/a.txt']));
  expect(translation).not.toContain('Closed for');
});

test.skipIf(!APACHE)('Apache: any other rule closes, with its reason', async () => {
  const home = homeWith(['open', 'h0', 'h1', 'h2', 'h3', 'h4', 'h5']);
  const rules = [
    'Require host example.org',
    'Require expr "%{REMOTE_ADDR} == \'10.0.0.1\'"',
    '<If "%{REMOTE_ADDR} != \'10.0.0.1\'">\nRequire all denied\n</If>',
    'RewriteEngine on\nRewriteCond %{REMOTE_ADDR} !^10\nRewriteRule .* - [F]',
    `<Files *>\n${LOGIN(home)}Require valid-user\n</Files>`,
    '<Files *>\nRequire all denied',
  ];
  writeTree(home, Object.fromEntries(rules.map((text, index) => [`www/h${index}/.htaccess`, text])));
  const { ours, translation } = await underApache(home, '', urisIn(['open', 'h0', 'h1', 'h2', 'h3', 'h4', 'h5']));
  expect([ours, translation.match(/# Closed for \S+:\d+: ./g).length]).toEqual([urisIn(['open']), rules.length]);
});

test.each([
  ['Options Indexes\nInclude missing.conf', /old.conf:2: that file was not found.*\n +deny all;/],
  [
    'DocumentRoot /no/such\n<Directory /no/such>\nOptions Indexes\nAllowOverride All\n</Directory>',
    /cannot be searched.*\n +deny all;/,
  ],
  ['Options Indexes\nProxyPass /app http://127.0.0.1:9/', /a proxy is not translated.*\n.*\^\/app\(.*\) \{ return 403/],
  ['Options Indexes\nAddHandler cgi-script .pl', /handler.*\n.*\(pl\)[^]*may have run PHP/],
  ['dir-listing.activate = "enable"\ninclude_shell "cat rules"', /old.conf:2: it was not read.*\nreturn 403;/],
])('what cannot be seen from %j closes', async (source, expected) => {
  expect(await migrateFile('old.conf', workspace({ 'old.conf': source }))).toMatch(expected);
});

test.skipIf(!APACHE)('Apache: UserDir serves the same users, and their own rules', async () => {
  const pages = ['ann', 'bob', 'root'].flatMap((user) =>
    ['a.txt', 'sub/a.txt', 'mine/a.txt'].map((file) => `home/${user}/pub/${file}`),
  );
  const home = homeWith(['x'], {
    ...emptyFiles([...pages, 'home/ann/diary']),
    'home/ann/pub/mine/.htaccess': 'Require all denied',
  });
  const config = `UserDir ${home}/home/*/pub
    UserDir disabled root
    <Directory ${home}/home/*/pub>
      Options Indexes SymLinksIfOwnerMatch
      AllowOverride AuthConfig
      Require method GET
    </Directory>`;
  const uris = ['ann', 'bob', 'root', 'nobody'].flatMap((user) =>
    ['', 'a.txt', 'sub/', 'mine/', 'mine/a.txt', '%2e%2e/diary'].map((file) => `/~${user}/${file}`),
  );
  const { theirs, ours } = await underApache(home, config, uris);
  expect([ours, ours.length]).toEqual([theirs, 8]);
});

test.skipIf(!LIGHTTPD)('lighttpd: the same requests get through', async () => {
  const directories = ['open', 'denied', 'login', 'login/own', 'off', 'x/unlisted', 'far', 'ann', 'welcome'];
  const home = homeWith(directories, {
    'www/welcome/index.html': '',
    'more.conf': '$HTTP["url"] =~ "^/denied/" { url.access-deny = ("") }',
  });
  const config = (port) => `server.modules = ("mod_access", "mod_auth", "mod_authn_file", "mod_dirlisting")
    server.bind = "127.0.0.1"
    server.port = ${port}
    server.document-root = "${home}/www"
    server.dir-listing = "enable"
    url.access-deny = (".key", "passwd")
    static-file.exclude-extensions = (".php")
    auth.backend = "htpasswd"
    auth.backend.htpasswd.userfile = "${home}/users"
    auth.require = (
      "/login/" => ("method" => "basic", "realm" => "Staff", "require" => "valid-user"),
      "/ann/" => ("method" => "basic", "realm" => "Ann", "require" => "user=ann"),
    )
    include "${home}/more.conf"
    $HTTP["url"] =~ "/own/" { dir-listing.hide-dotfiles = "enable" }
    $HTTP["url"] =~ "^/off/" { dir-listing.activate = "disable" }
    $HTTP["url"] !~ "^/(open|login|far|ann|welcome|off)" { dir-listing.activate = "disable" }
    $HTTP["remoteip"] != "10.0.0.1" { $HTTP["url"] =~ "^/far/" { url.access-deny = ("") } }`;
  const { theirs, ours, translation } = await openedBy(
    await startLighttpd(home, config),
    home,
    urisIn(directories, ['', ...FILES]),
  );
  expect(ours).toEqual(theirs);
  expect([ours.includes('bob@/login/own/'), translation.includes('Closed')]).toEqual([true, false]);
});
