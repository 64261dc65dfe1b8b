// Tests what `migrate` makes of Apache's conditions, rewrites and unknown directives, and that usual configurations
// stay open.
import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { hrefsIn } from '../support/http.js';
import { APACHE, migrateFile, repliesFrom, startApache, startTranslation } from '../support/migration.js';
import { apachePreamble } from '../support/server.js';
import { autols } from '../support/tools.js';
import { emptyFiles, savedForms, writeTree } from '../support/tree.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();
const MODULES = 'authn_core authn_file auth_basic authz_user authz_host access_compat rewrite'.split(' ');
const PASSWORD = `{SHA}${createHash('sha1').update('secret').digest('base64')}`;

const migrate = (source, more = {}) => migrateFile('old.conf', workspace({ 'old.conf': source, ...more }));
const directory = (path, text) => `<Directory ${path}>\n${text}\n</Directory>\n`;
const statuses = (replies) => replies.map(({ status }) => status);

/** The replies of Apache and of the translation, for a site that lists home/www. */
async function bothReplies(home, config, uris) {
  const whole = (port) => `${apachePreamble(home, port, MODULES)}
    DocumentRoot ${home}/www
    ${directory(`${home}/www`, 'Options Indexes FollowSymLinks')}${config}`;
  const theirs = await repliesFrom(await startApache(home, whole), uris);
  const translation = await migrateFile('old.conf', home);
  return { theirs, ours: await repliesFrom(await startTranslation(home, translation), uris), translation };
}

describe.skipIf(!APACHE)('beside real Apache', () => {
  test('what only seems to be open is refused', async () => {
    const names = [
      'satisfy/inner',
      'version',
      'module',
      'define',
      'login',
      'other',
      'options',
      'limit/inner',
      'welcome',
    ];
    const home = workspace({
      ...emptyFiles([...names, 'open'].map((name) => `www/${name}/a.txt`)),
      'www/other/a.txt': 'private',
      users: `ann:${PASSWORD}\n`,
    });
    const login = `AuthType Basic\nAuthName Staff\nAuthUserFile ${home}/users\nRequire valid-user\n`;
    const rules = {
      satisfy: 'Require all granted\nSatisfy any',
      'satisfy/inner': 'Deny from all',
      version: `${login}<IfVersion < 2.4>\nAllow from all\nSatisfy any\n</IfVersion>`,
      module: `${login}<IfModule mod_ldap.c>\nRequire all granted\n</IfModule>`,
      define: `${login}<IfDefine OFFICE>\nRequire ip 127.0.0.1\n</IfDefine>`,
      login: 'RewriteEngine on\nRewriteRule ^ /sign-in [R,L]',
      other: 'RewriteEngine on\nRewriteRule ^ /missing.txt [L]',
      options: 'Options Indexes\nOptions FollowSymLinks\nRedirectMatch 403 ^/options/a',
      limit: `${login}Satisfy any`,
      'limit/inner': '<Limit POST>\nDeny from all\n</Limit>',
      welcome: '<FilesMatch "\\.(html|txt)$">\nRequire all denied\n</FilesMatch>',
    };
    const config = Object.entries(rules).map(([name, text]) => directory(`${home}/www/${name}`, text));
    const refused = names.flatMap((name) => [`/${name}/`, `/${name}/a.txt`]);
    const served = ['/open/', '/open/a.txt', 'ann@/version/', 'ann@/module/', '/limit/'];
    const { theirs, ours, translation } = await bothReplies(home, config.join(''), [...refused, ...served]);
    const expected = [...refused.map(() => false), ...served.map(() => true)];
    for (const replies of [theirs, ours]) expect(statuses(replies).map((status) => status === 200)).toEqual(expected);
    expect(ours[refused.indexOf('/login/')]).toMatchObject({ status: 302, headers: { location: /\/sign-in$/ } });
    expect(translation).toMatch(/^# Closed, .*\n.*old.conf:\d+: IfDefine OFFICE: .*\n.*RewriteRule \^ \/missing.txt/m);
  });

  test('a directory is not listed if a rewrite refuses its welcome file', async () => {
    const config = '<Location /a/index.html>\nRewriteEngine on\nRewriteRule ^ - [F]\n</Location>';
    const { theirs, ours } = await bothReplies(workspace({ 'www/a/b/': {} }), config, ['/a/', '/a/b/']);
    for (const replies of [theirs, ours]) expect(statuses(replies)).toEqual([403, 200]);
  });

  test('a header with a relative path is that of each directory', async () => {
    const home = workspace({
      'www/parts/top.html': '[top]',
      'www/a b/parts/top.html': '[a b]',
      'www/a b/c/': {},
      'www/end.html': '[end]',
      'end.html': '[outside]',
    });
    const config = 'AddType text/html .html\nHeaderName parts/top.html\nReadmeName ../end.html';
    const { theirs, ours } = await bothReplies(home, config, ['/', '/a%20b/', '/a%20b/c/']);
    const shown = (replies) => replies.map(({ status, text }) => [status, ...(text.match(/\[[\w ]+\]/g) ?? [])]);
    expect(shown(theirs)).toEqual([[200, '[top]'], [200, '[a b]', '[end]'], [200]]);
    expect(shown(ours)).toEqual(shown(theirs));
  });

  test('a listing shows neither the row nor the text of what a pattern refuses', async () => {
    const home = workspace({ 'www/a.txt': '', 'www/b.bak': '', 'www/private/': {}, 'www/notes.txt': 'Secret words' });
    const config = `AddType text/plain .txt\nReadmeName notes.txt
      ${directory(`${home}/www`, 'RedirectMatch 404 \\.bak$')}
      <Files notes.*>\nRequire all denied\n</Files>\n<DirectoryMatch /private/>\nRequire all denied\n</DirectoryMatch>`;
    const { theirs, ours } = await bothReplies(home, config, ['/']);
    for (const [{ text }] of [theirs, ours])
      expect([text.includes('a.txt'), text.match(/b\.bak|private|notes|Secret/)]).toEqual([true, null]);
  });

  test('IndexIgnoreReset forgets the same patterns', async () => {
    const names = ['alone', 'outer', 'outer/inner', 'located'];
    const home = workspace(emptyFiles(names.flatMap((name) => ['s', 'o', 'i'].map((file) => `www/${name}/${file}.x`))));
    const config = `IndexIgnore s.x\nIndexStyleSheet /s.css
      ${directory(`${home}/www/alone`, 'IndexIgnoreReset On\nIndexIgnore i.x')}
      ${directory(`${home}/www/outer`, 'IndexIgnore o.x')}
      ${directory(`${home}/www/outer/inner`, 'IndexIgnoreReset On')}
      <Location /located/>\nIndexIgnoreReset On\n</Location>`;
    const { theirs, ours } = await bothReplies(
      home,
      config,
      names.map((name) => `/${name}/`),
    );
    const listed = (replies) =>
      replies.map(({ text }) =>
        hrefsIn(text)
          .filter((link) => link.endsWith('.x'))
          .join(),
      );
    expect(listed(theirs)).toEqual(['o.x,s.x', 'i.x', 'i.x,o.x', 'i.x,o.x,s.x']);
    expect(listed(ours)).toEqual(listed(theirs));
  });

  test('the first line that fits gives the icon, by name or by type', async () => {
    const home = workspace(
      emptyFiles(['README', 'README.txt', 'a.c', 'b.gif', 'c.png', 'd.json', 'e.own'].map((name) => `www/${name}`)),
    );
    const config = `IndexOptions FancyIndexing HTMLTable\nIndexStyleSheet /s.css
      AddType text/plain .txt .c\nAddType image/png .png .own\nAddType image/gif .gif\nAddType application/json .json
      AddIcon /i/gif .gif\nAddIconByType /i/image image/*\nAddIconByType /i/text text/*
      AddIcon /i/late .c .png .own *README*\nDefaultIcon /i/other\nAddIcon /i/blank ^^BLANKICON^^`;
    const { theirs, ours } = await bothReplies(home, config, ['/']);
    const icons = ([{ text }]) => text.match(/(?<=src="\/i\/)\w+/g).join(' ');
    expect(icons(theirs)).toBe('blank late text text gif image other image');
    expect(icons(ours)).toBe(icons(theirs));
  });
});

describe('usual configurations', () => {
  const loading = (names) =>
    names
      .split(' ')
      .map((name) => `LoadModule ${name}_module modules/mod_${name}.so\n`)
      .join('');

  test('a main configuration in parts, with variables from envvars, lists and serves', async () => {
    const home = workspace(emptyFiles(['www/pub/a.iso', 'www/.htpasswd', 'icons/i.gif']));
    writeTree(home, {
      envvars: `if [ -n "$X" ] ; then\n SUFFIX=-x\nfi\nexport SITE=${home}/www$SUFFIX\n`,
      'old.conf': `User \${APACHE_RUN_USER}\nTimeout 300\nIncludeOptional mods/*.load\nIncludeOptional mods/*.conf
        ${directory('/', 'Options FollowSymLinks\nAllowOverride None\nRequire all denied')}
        ${directory('${SITE}', 'Options Indexes FollowSymLinks\nRequire all granted')}
        <FilesMatch "^\\.ht">\nRequire all denied\n</FilesMatch>\nIncludeOptional sites/*.conf`,
      'mods/all.load': loading('alias authz_core authz_host autoindex deflate dir filter mime mpm_event status'),
      'mods/all.conf': `Alias /icons/ ${home}/icons/\n${directory(`${home}/icons`, 'Require all granted')}
        <IfModule mod_filter.c>\nAddOutputFilterByType DEFLATE text/html\n</IfModule>
        <IfModule mod_unheard.c>\nUnheard on\n</IfModule>\nBrowserMatch Old nokeepalive
        <Location /server-status>\nSetHandler server-status\nRequire local\n</Location>`,
      'sites/a.conf': '<VirtualHost *:80>\nDocumentRoot ${SITE}\nErrorLog ${APACHE_LOG_DIR}/error.log\n</VirtualHost>',
    });
    const server = await startTranslation(home, await migrateFile('old.conf', home));
    const uris = ['/', '/pub/', '/pub/a.iso', '/icons/i.gif', '/icons/', '/.htpasswd', '/server-status'];
    expect(statuses(await repliesFrom(server, uris))).toEqual([200, 200, 200, 200, 403, 403, 403]);
  });

  test("a site's file with TLS, a redirect to it and rules for both 2.2 and 2.4 lists and redirects", async () => {
    const home = workspace(emptyFiles(['www/pub/a.iso']));
    const site = `ServerName mirror.example\nDocumentRoot ${home}/www
      ${directory(
        `${home}/www`,
        `Options +Indexes\n<IfModule mod_authz_core.c>\nRequire all granted\n</IfModule>
        <IfVersion < 2.4>\nOrder allow,deny\nAllow from all\n</IfVersion>`,
      )}`;
    writeTree(home, {
      'old.conf': `<VirtualHost *:80>\n${site}RewriteEngine on\nRewriteCond %{HTTPS} !=on
        RewriteCond %{REQUEST_URI} !^/\\.well-known/\nRewriteRule ^/?(.*) https://%{SERVER_NAME}/$1 [R=301,L]\n</VirtualHost>
        <IfModule mod_ssl.c>\n<VirtualHost *:443>\n${site}SSLEngine on\nSSLCertificateFile /a.pem
        Header always set Strict-Transport-Security max-age=600\n</VirtualHost>\n</IfModule>`,
    });
    const translation = await migrateFile('old.conf', home);
    const [, plain, secure] = translation.split(/^(?=# In the server)/m);
    const [moved, exempt] = await repliesFrom(await startTranslation(home, plain), ['/pub/a%20b?c', '/.well-known/x']);
    expect([moved.status, moved.headers.location, exempt.status]).toEqual([301, 'https://127.0.0.1/pub/a%20b?c', 404]);
    expect(statuses(await repliesFrom(await startTranslation(home, secure), ['/pub/', '/pub/a.iso']))).toEqual([
      200, 200,
    ]);
    expect(translation).toMatch(/Not carried over[^]*Header is not translated[^]*Guessed[^]*IfModule mod_ssl.c/);
  });
});

const SITE = 'DocumentRoot /srv\nOptions Indexes\n';

test.each([
  ['SecRuleEngine On', 'does not understand'],
  ['LoadModule evasive20_module e.so', 'does not understand'],
  ['<Perl>\n</Perl>', 'does not understand'],
  ['Include dangling.conf', 'dangling.conf cannot be read'],
  ['RemoteIPHeader X-Real-IP\nRequire ip 10.1', 'set_real_ip_from'],
  ['AuthType Basic', 'no Require line'],
  ['<IfModule mod_ldap.c>\nRequire ip 10.1\n</IfModule>', '"IfModule mod_ldap.c" holds'],
  [
    '<IfVersion >= 2.4.30>\nOptions -Indexes\n</IfVersion>\nOptions +Indexes\n<IfFile /a>\nDeny from all\n</IfFile>',
    'holds',
  ],
  ['Require ip ${OFFICE}', 'no value is known for ${OFFICE}'],
  ['DocumentRoot ${WWW}/pub', 'no value is known for ${WWW}'],
  ['<Directory ${PRIVATE}>\nRequire all denied\n</Directory>', 'no value is known for ${PRIVATE}'],
])('%j closes its scope, and says where and why', async (text, reason) => {
  const translation = await migrate(SITE + text, { 'dangling.conf': { link: 'nowhere' } });
  const [, comment] = /# Closed for old.conf:3: (.*)\n(?: +#.*\n)* +(?:deny all|return 403);/.exec(translation) ?? [];
  expect(comment, translation).toContain(reason);
  expect(translation.split('\n# Closed, although')[1]).toContain(comment);
});

test.each(['Options Indexes', 'UserDir www\n<Directory /home/*/www>\nOptions Indexes\n</Directory>'])(
  'with %j, a directory is refused although no known URI leads to it',
  async (text) => {
    const translation = await migrate(`${text}\n${directory('/home/nobody-here/www/x', 'Require all denied')}`);
    expect(translation).toContain('if ($request_filename ~ "^/home/nobody-here/www/x(/|$)") { return 403; }');
  },
);

test('an undefined variable is named even if no listing is found', async () => {
  const cwd = workspace({ 'old.conf': `DocumentRoot \${WWW}\n${directory('${WWW}', 'Options Indexes')}` });
  expect(await autols(['migrate', 'old.conf'], { cwd })).toMatchObject({ stderr: expect.stringContaining('${WWW}') });
});

test('a placeholder in an included file is named', async () => {
  const cwd = workspace({ 'old.conf': `${SITE}Include a.conf`, 'a.conf': directory('/srv/{{ x }}', 'Deny from all') });
  const { status, stderr } = await autols(['migrate', 'old.conf'], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/a.conf[^]*\{\{ x \}\}/)]);
});

const CONDITIONAL = `${SITE}Define NET 10.1\n<IfDefine NET>\nRequire ip \\\n  \${NET}\n</IfDefine>\n`;

test.each(Object.entries(savedForms(CONDITIONAL)))('a definition saved with %s is followed', async (_, saved) => {
  expect(await migrate(saved)).toContain('allow 10.1.0.0/16;\n    deny all;');
});
