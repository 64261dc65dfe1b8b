// Tests what `migrate` makes of lighttpd's options, conditions and includes.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { migrate } from '../../src/hosts/cli/migrate/migrate';
import { literalsOf } from '../../src/hosts/cli/migrate/patterns';
import { fetchRaw } from '../support/http.js';
import { LIGHTTPD, repliesFrom, startLighttpd, startTranslation } from '../support/migration.js';
import { emptyFiles, writeTree } from '../support/tree.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();

const START = 'server.modules = ("mod_alias") server.document-root = "/srv" dir-listing.activate = "enable"\n';
const translate = (rules, files = {}) =>
  migrate(`${workspace({ 'old.conf': START + rules, ...files })}/old.conf`, { from: 'lighttpd' });

test.skipIf(!LIGHTTPD)("Debian's stock configuration comes out open, and works", async () => {
  const home = workspace(emptyFiles(['www/a.txt', 'www/b.inc', 'www/.well-known/c', 'www/app/index.php']));
  const stock = fs.readFileSync('/etc/lighttpd/lighttpd.conf', 'utf8');
  writeTree(home, {
    'old.conf': stock.replace('/var/www/html', `${home}/www`).replace('/etc/lighttpd/conf-enabled', 'enabled'),
    'enabled/listing.conf': fs.readFileSync('/etc/lighttpd/conf-available/10-dir-listing.conf', 'utf8'),
  });
  const translation = migrate(`${home}/old.conf`, {});
  expect(translation).toMatch(/\n# Every listing directive was carried over.\n$/);
  const uris = ['/', '/a.txt', '/.well-known/', '/b.inc', '/app/'];
  const replies = await repliesFrom(await startTranslation(home, translation), uris);
  expect(replies.map(({ status }) => status)).toEqual([200, 200, 200, 403, 403]);
});

test('rules under a sibling host or socket hold in the server of a host', async () => {
  const home = workspace(emptyFiles(['www/open/a', 'www/host/a', 'www/socket/a']));
  writeTree(home, {
    'old.conf': `server.document-root = "${home}/www"
      $HTTP["host"] =~ "test" { dir-listing.activate = "enable" }
      $HTTP["host"] == "one.test" { $HTTP["url"] =^ "/host/" { url.access-deny = ("") } }
      $SERVER["socket"] == ":80" { $HTTP["url"] =^ "/socket/" { url.access-deny = ("") } }`,
  });
  const server = await startTranslation(home, migrate(`${home}/old.conf`, {}));
  const statusesOf = (host) =>
    Promise.all(
      ['/open/', '/host/', '/socket/'].map(
        async (uri) => (await fetchRaw(server.port, uri, { headers: { host } })).status,
      ),
    );
  const statuses = await Promise.all(['one.test', 'two.test', 'other'].map(statusesOf)).finally(server.stop);
  expect(statuses).toEqual([
    [200, 403, 403],
    [200, 200, 403],
    [403, 403, 403],
  ]);
});

test.each([
  ['magnet.attract-raw-url-to = ("/a.lua")', 'this option is not understood', 'return 403;'],
  ['server.modules += ("mod_mine")', 'mod_mine is not known', 'return 403;'],
  ['include "missing.conf"', 'it was not found', 'return 403;'],
  ['include "missing/*.conf"', 'it was not read', 'return 403;'],
  ['include_shell "/usr/share/lighttpd/use-ipv6.pl; cat x"', 'runs no commands', 'return 403;'],
  ['url.access-deny = (env.SECRET)', 'env.SECRET is not known', 'return 403;'],
  ['server.document-root := "www"', 'not a plain absolute path', 'return 403;'],
  ['$HTTP["url"] =^ "/a/" { include_shell "x" }', 'runs no commands', 'if ($uri ~ ^/a/) { return 403; }'],
  ['url.rewrite-once = ("^/old/(.*)" => "/login")', 'rewrites', 'if ($uri ~ ^/old/) { return 403; }'],
  ['$HTTP["querystring"] == "" { url.access-deny = ("") }', 'nginx cannot tell', 'return 403;'],
  ['extforward.forwarder = () $HTTP["remoteip"] != "::1" { url.access-deny = ("") }', 'cannot tell', 'return 403;'],
  ['index-file.names = ("/app/index.php")', 'might show', 'set $autols off;'],
  ['cgi.assign = (".pl" => "") alias.url = ("/run" => "/a.pl")', 'nginx is to run this script', 'return 403;'],
])('%s closes, and says why', (rules, reason, rule) => {
  const lines = translate(rules)
    .split('\n')
    .map((line) => line.trim());
  const comment = lines.findIndex(
    (line) => /^# Closed for \S+old.conf:2: .*Decide/.test(line) && line.includes(reason),
  );
  expect(lines[comment + 1]).toBe(rule);
  expect(lines.slice(lines.indexOf('# Closed, although the old server may have served it:')).join()).toContain(reason);
});

test('a login replaces another only under a condition that nginx can decide', () => {
  const login = (file) => `auth.backend = "htpasswd" auth.backend.htpasswd.userfile = "${file}"
    auth.require = ("/" => ("method" => "basic", "realm" => "R", "require" => "valid-user"))`;
  const translation = translate(`${login('/few')} $HTTP["querystring"] == "a" { ${login('/many')} }`);
  expect(translation).toMatch(/Closed for.*\nreturn 403;/);
  expect(translate(`${login('/few')} $HTTP["url"] =^ "/a/" { ${login('/many')} }`)).not.toContain('Closed');
});

test.skipIf(!LIGHTTPD)('equal conditions inside two bare "else" blocks are one, as they are to lighttpd', async () => {
  const home = workspace(emptyFiles(['www/a.txt', 'www/b.key']));
  const config = (port) => `server.bind = "127.0.0.1"\nserver.port = ${port}\nserver.document-root = "${home}/www"
    server.modules = ("mod_access")\ndir-listing.activate = "enable"
    $HTTP["url"] =$ ".txt" { } else { $HTTP["scheme"] == "http" { } }
    $HTTP["url"] =$ ".key" { } else { $HTTP["scheme"] == "http" { url.access-deny = ("") } }\n`;
  const statusesOf = async (server) => (await repliesFrom(server, ['/a.txt', '/b.key'])).map(({ status }) => status);
  const theirs = await statusesOf(await startLighttpd(home, config));
  const ours = await statusesOf(await startTranslation(home, migrate(`${home}/old.conf`, {})));
  expect(ours).toEqual(theirs);
  expect(ours).toEqual([200, 403]);
});

test('an alias has no effect without its module', () => {
  expect(translate('server.modules := () alias.url = ("/etc/" => "/etc/")')).not.toContain('alias /etc');
});

test.skipIf(!LIGHTTPD)('a header shows as it did, and one that autols cannot show is noted', async () => {
  const headers = { plain: 'H.txt', escaped: 'H.html', glob: '[H].txt', missing: '/no/such.txt', below: 'sub/H.txt' };
  const files = Object.keys(headers).flatMap((directory) =>
    ['H.txt', 'H.html', '[H].txt', 'sub/H.txt'].map((name) => [`www/${directory}/${name}`, `<b>from ${name}</b>`]),
  );
  const home = workspace(Object.fromEntries(files));
  const blocks = Object.entries(headers).map(
    ([directory, name]) => `$HTTP["url"] =^ "/${directory}/" { dir-listing.show-header = "${name}" }`,
  );
  const config = (port) => `server.bind = "127.0.0.1"\nserver.port = ${port}\nserver.document-root = "${home}/www"
    dir-listing.activate = "enable"\n${blocks.join('\n')}\n`;
  const uris = Object.keys(headers).map((directory) => `/${directory}/`);
  const shown = (replies) => replies.map(({ status, text }) => [status, /;from ([^&]*)/.exec(text)?.[1]]);
  const theirs = shown(await repliesFrom(await startLighttpd(home, config), uris));
  const translation = migrate(`${home}/old.conf`, {});
  const ours = shown(await repliesFrom(await startTranslation(home, translation), uris));
  expect(ours).toEqual(theirs.with(-1, [200, undefined]));
  expect(ours[2]).toEqual([200, '[H].txt']);
  expect(translation).toContain('dir-listing.show-header sub/H.txt: $autols_header takes a name');
});

test.each([
  ['^/a/b', '/a/b', ''],
  ['^/ab?', '/a', ''],
  ['^/a|/b$', '', ''],
  ['(?i)^/a$', '', ''],
  ['(^|\\.)a\\.org$', '', 'a.org'],
  ['\\x41$', '', ''],
  ['^/[|]/(a|b)c$', '/', 'c'],
])('every match of %s starts with %j and ends with %j', (pattern, start, end) => {
  expect(literalsOf(pattern)).toMatchObject({ start, end });
});

test.each([
  ['include "old.conf"', 'does one include itself?'],
  [`a = "x"\n${'a += a\n'.repeat(20)}`, 'a value has at most 100000'],
  ['$HTTP["url"] == "/" {', 'this block is never closed'],
])('%j is refused', (rules, message) => {
  expect(() => translate(rules)).toThrow(message);
});
