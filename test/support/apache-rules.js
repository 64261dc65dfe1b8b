// Generates Apache sites with random access rules. `ROOT` stands for a site's directory, and `HOME` for the test's.
import fc from 'fast-check';

export const DIRECTORIES = ['', 'a/', 'a/b/', 'a/b/c/', 'd/', 'd/b/'];
export const FILES = ['x.txt', 'y.key'];

const one = (...choices) => fc.constantFrom(...choices);
const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const lines = (arbitrary, minLength, maxLength) =>
  fc.array(arbitrary, { minLength, maxLength }).map((parts) => parts.join('\n'));
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join('\n'));
const section = (tag, body) =>
  fc.tuple(tag, body).map(([open, text]) => `<${open}>\n${text}\n</${open.split(' ')[0]}>`);

const LOGIN = 'AuthType Basic\nAuthName Staff\nAuthUserFile HOME/users';
const address = one('127.0.0.1', '127.0.0.2', '127', '10.0.0.0/8', '127.0.0.0/255.255.255.254');

const requirement = weighted(
  [3, one('Require all granted', 'Require all denied', 'Require local', 'Require method GET', 'Require method POST')],
  [3, address.map((network) => `Require ip ${network}`)],
  [2, one('Require valid-user', 'Require user ann', 'Require user bob')],
  [1, one('Require env NEVER', 'Require expr "%{REMOTE_ADDR} == \'127.0.0.2\'"')],
);
const negative = fc.oneof(
  address.map((network) => `Require not ip ${network}`),
  section(one('RequireNone'), requirement),
);
const group = (member) =>
  fc.oneof(
    section(one('RequireAny'), lines(member, 1, 2)),
    section(one('RequireAll'), joined(lines(member, 1, 2), lines(negative, 0, 1))),
  );
const oldRule = fc.oneof(
  one('Order allow,deny', 'Order deny,allow', 'Order mutual-failure', 'Allow from all', 'Deny from all'),
  one('Satisfy any', 'Satisfy all', 'Satisfy any\nAllow from all', 'Deny from env=!NEVER'),
  fc.tuple(one('Allow', 'Deny'), address).map(([verb, network]) => `${verb} from ${network}`),
);
const access = weighted(
  [4, requirement],
  [3, one(`${LOGIN}\nRequire valid-user`, `${LOGIN}\nRequire user ann`, 'AuthUserFile HOME/others')],
  [2, group(fc.oneof(requirement, group(requirement)))],
  [5, lines(oldRule, 1, 3)],
);

const options = one(
  ...['-Indexes', '+Indexes', 'Indexes', 'FollowSymLinks', 'Indexes FollowSymLinks', 'None', 'All', '-FollowSymLinks'],
  ...['+MultiViews', 'All -Indexes', 'All MultiViews', 'None +Indexes'],
).map((words) => `Options ${words}`);

const rewriteCondition = one(
  ...['%{HTTPS} off', '%{HTTPS} =on', '%{REMOTE_ADDR} =127.0.0.2', '%{REQUEST_URI} !^/a/', '%{REQUEST_URI} KEY [NC]'],
  ...['%{REQUEST_FILENAME} !-f', '%{REQUEST_FILENAME} -d', '%{HTTP:Authorization} ^$', '%{QUERY_STRING} . [OR]'],
).map((text) => `RewriteCond ${text}`);
const rewriteRule = fc
  .tuple(
    one('^', '^$', '^/?a/', '^b/', '^x', '\\.key$', '(^|/)b/(.*)', '!\\.txt$', '^/d|^c', 'index', '^/?(.+)\\.txt$'),
    one('- [F]', '- [G,NC]', '- [L]', '/login [R,L]', 'https://example.org/$1 [R=301]', '/d/x.txt [END]', '- [R=404]'),
  )
  .map((words) => `RewriteRule ${words.join(' ')}`);
const rewriting = joined(
  one('RewriteEngine on', 'RewriteEngine on', 'RewriteEngine off', ''),
  lines(joined(lines(rewriteCondition, 0, 2), rewriteRule), 0, 2),
);

const other = one(
  ...['Redirect /a/b /d', 'RedirectMatch 404 \\.key$', 'RedirectMatch 403 /b/.*html$', 'Redirect gone /d/'],
  ...['SetHandler server-status', 'SetHandler none', 'AddHandler type-map .key', 'DirectoryIndex x.txt'],
  ...[
    'DirectoryIndex /d/x.txt',
    'DirectoryIndex index.key',
    'Header set X-A b',
    'SetEnv A b',
    'RewriteOptions Inherit',
  ],
);

const condition = one(
  ...['IfModule mod_rewrite.c', 'IfModule !rewrite_module', 'IfModule mod_ldap.c', 'IfModule !mod_ldap.c'],
  ...[
    'IfModule mod_authz_core.c',
    'IfModule mod_version.c',
    'IfVersion < 2.4',
    'IfVersion >= 2.4',
    'IfVersion > 2.4.9',
  ],
  ...[
    'IfDefine GIVEN',
    'IfDefine !GIVEN',
    'IfDefine ABSENT',
    'IfDefine !ABSENT',
    'IfDefine WRITTEN',
    'IfFile /no/such',
  ],
);
const files = one(
  ...['Files y.key', 'Files *.txt', 'Files *', 'Files index.html', 'FilesMatch "^y"', 'FilesMatch "\\.(key|html)$"'],
  ...['Files ~ "^(?!x)"', 'If "%{REMOTE_ADDR} == \'127.0.0.2\'"'],
);

const plain = weighted([9, access], [3, options], [3, rewriting], [2, other]);
const rule = weighted(
  [10, plain],
  [3, section(condition, plain)],
  [1, section(one('Limit GET', 'Limit POST', 'LimitExcept GET', 'LimitExcept POST'), access)],
);
const directoryBody = lines(weighted([5, rule], [1, section(files, rule)]), 1, 2);

const directory = one(
  ...[...DIRECTORIES, '*/b', 'a/?', '[ad]'].map((path) => `Directory ROOT/${path}`),
  ...['DirectoryMatch /b/', 'DirectoryMatch ^ROOT/a', 'Directory ~ "/[cd]/$"'],
);
const location = one(
  ...['/', '/a', '/a/b/', '/d/x.txt', '/a/index.html', '/*/b/*', '/alias'].map((uri) => `Location ${uri}`),
  ...['LocationMatch ^/a/b', 'LocationMatch \\.key$', 'LocationMatch "^/d/.*html$"'],
);
const inDirectory = section(directory, directoryBody);
const inServer = weighted(
  [10, inDirectory],
  [3, section(location, rule)],
  [2, section(files, rule)],
  [1, section(condition, inDirectory)],
  [2, rewriting],
  [1, other],
  [1, one('Alias /d/b ROOT/a/b', 'Alias /a/b/ ROOT/d/', 'AliasMatch ^/d/(.*)\\.key ROOT/x.txt')],
  [
    1,
    one('AllowMethods POST', 'AuthMerging And\nRequire ip 127.0.0.2').map(
      (text) => `<Location /a/b>\n${text}\n</Location>`,
    ),
  ],
);

/** Apache starts with a broken .htaccess file, and answers 500 below it. */
const broken = one('Nonsense on', 'Require not ip 10.1', 'Options +Indexes None', 'php_flag engine off', 'Deny all');

export const site = fc.record({
  override: one('All', 'All', 'All', 'None', 'AuthConfig', 'Limit FileInfo', 'Options=Indexes AuthConfig Limit'),
  login: one('', LOGIN.concat('\nRequire all granted'), LOGIN.concat('\nRequire valid-user')),
  text: lines(inServer, 1, 4),
  accessFiles: fc.array(fc.tuple(one(...DIRECTORIES.slice(1)), weighted([9, directoryBody], [1, broken])), {
    maxLength: 2,
  }),
});

/** What the main configuration may hold besides, for every site. */
export const inherited = one(
  '',
  '<Files *.key>\nDeny from 127.0.0.2\n</Files>',
  '<Directory HOME/www/*/a/b>\nSatisfy any\nAllow from all\n</Directory>',
  'RewriteEngine on\nRewriteRule ^/d - [F]',
  '<Location /d/b>\nRequire ip 127.0.0.1\n</Location>',
);
