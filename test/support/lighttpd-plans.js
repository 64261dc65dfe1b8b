// Generated configurations for lighttpd, the tree that they serve, and requests to ask them.
import fc from 'fast-check';
import { usersFile } from './migration.js';

const DIRECTORIES = ['', 'a/', 'a/in/', 'ab/', 'b/', 'b/in/', 'app/', '.dot/', 'aéb/'];
const FILES = ['x.txt', 'y.key', 'z.php', '.hidden'];

/** Each file holds its own path, so a reply tells where it came from. */
export const TREE = {
  users: usersFile('ann', 'bob'),
  others: usersFile('bob'),
  ...Object.fromEntries(
    ['www', 'second'].flatMap((root) =>
      DIRECTORIES.flatMap((directory) =>
        [...FILES, `in-${root}`, ...({ 'app/': ['index.php'], 'b/in/': ['index.html'] }[directory] ?? [])].map(
          (name) => [`${root}/${directory}${name}`, `${root}/${directory}${name}`],
        ),
      ),
    ),
  ),
  'www/a/link': { link: 'x.txt' },
};

const oneOf = (...values) => fc.constantFrom(...values);
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(' '));
const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const ON_URL = fc.oneof(
  joined(oneOf('=^', '=^', '==', '!='), oneOf('"/a"', '"/a/"', '"/a/in/"', '"/b/"')),
  joined(
    oneOf('=~', '=~', '!~'),
    oneOf('"^/a"', '"^/a/"', '"^/b($|/)"', '"/in/"', '"^/(a|b)/"', '"\\.txt$"', '"(?i)^/B"', '"^/a.b/"', '"^/a/|y"'),
  ),
  oneOf('=$ ".key"', '=$ "/"'),
);

const CONDITION = weighted(
  [8, joined(oneOf('$HTTP["url"]'), ON_URL)],
  [3, joined(oneOf('$HTTP["host"]'), oneOf('==', '!='), oneOf('"one.test"', '"two.test"', '"one.test:81"'))],
  [2, joined(oneOf('$HTTP["host"]'), oneOf('=~', '!~'), oneOf('"one\\.test$"', '"^www\\."', '"^(one|two)"'))],
  [2, joined(oneOf('$HTTP["remoteip"]'), oneOf('==', '!='), oneOf('"127.0.0.2"', '"127.0.0.0/31"', '"10.0.0.0/8"'))],
  [2, oneOf('$SERVER["socket"] == var.second', '$SERVER["socket"] == var.main')],
  [2, oneOf('$HTTP["scheme"] == "http"', '$HTTP["querystring"] =~ "k=v"', '$REQUEST_HEADER["X-Key"] != "k"')],
);

const LOGIN = joined(
  oneOf('("method" => "basic", "realm" => "R", "require" =>'),
  oneOf('"valid-user")', '"valid-user")', '"user=ann")', '"user=ann|user=bob")', '"host=10.0.0.1")'),
);

const OPTION = weighted(
  [6, joined(oneOf('url.access-deny'), oneOf(':=', '+='), oneOf('("")', '(".key")', '(".txt", "/")', '()'))],
  [1, oneOf('url.access-allow := (".txt", "/")', 'url.access-allow := ()')],
  [1, oneOf('static-file.exclude-extensions := (".php")', 'static-file.exclude-extensions := ()')],
  [5, joined(oneOf('dir-listing.activate :=', 'server.dir-listing :='), oneOf('"enable"', '"disable"'))],
  [2, oneOf('dir-listing.hide-dotfiles := "enable"', 'dir-listing.hide-dotfiles := "disable"')],
  [2, joined(oneOf('dir-listing.exclude :='), oneOf('("\\.key$")', '("^x")', '()', '("\\p{Ll}")'))],
  [2, joined(oneOf('index-file.names :='), oneOf('("index.php", "index.html")', '("x.txt")', '("/b/x.txt")', '()'))],
  [3, joined(oneOf('auth.require := ('), oneOf('"" =>', '"/a/" =>', '"/b" =>'), LOGIN, oneOf(')'))],
  [1, joined(oneOf('auth.require := ("/a/in/" =>'), LOGIN, oneOf(', "/a" =>'), LOGIN, oneOf(')'))],
  [1, oneOf('auth.backend.htpasswd.userfile := var.home + "/others"', 'auth.require := ()')],
  [2, oneOf('server.document-root := var.home + "/second"', 'server.document-root := var.home + "/www"')],
  [2, joined(oneOf('alias.url := ("/a" =>', 'alias.url := ("/b/" =>'), oneOf('var.home + "/second/b/")'))],
  [
    3,
    oneOf(
      'url.rewrite-once := ("^/a/" => "/b/x.txt")',
      'url.rewrite-if-not-file := ("^/b" => "/x.txt")',
      'url.redirect := ("\\.key$" => "/")',
      'url.redirect := ("" => "https://${url.authority}${url.path}${qsa}")',
      'cgi.assign := (".php" => "/bin/false")',
      'server.follow-symlink := "disable"',
      'status.status-url := "/a/"',
      'simple-vhost.server-root := "/no/such/"',
      'include_shell "echo \'url.access-deny := (\\"\\")\'"',
    ),
  ],
);

const { statements } = fc.letrec((tie) => {
  const body = tie('statements').map((text) => `{\n${text}\n}`);
  const branch = joined(CONDITION, body);
  const rest = weighted([4, oneOf('')], [1, joined(oneOf('else'), body)], [1, joined(oneOf('else'), branch)]);
  return {
    statement: fc.oneof({ maxDepth: 2, depthIdentifier: 'blocks' }, OPTION, joined(branch, rest)),
    statements: fc.array(tie('statement'), { minLength: 1, maxLength: 2 }).map((texts) => texts.join('\n')),
  };
});

const REQUEST = fc.record({
  path: fc
    .tuple(oneOf(...DIRECTORIES, 'a../'), oneOf('', '', '', ...FILES, 'link'), oneOf('', '', '?k=v'))
    .map((parts) => encodeURI(`/${parts.join('')}`)),
  host: oneOf('one.test', 'two.test', 'www.one.test', 'other.test'),
  address: oneOf('127.0.0.1', '127.0.0.2'),
  user: oneOf('', 'ann', 'bob'),
  key: oneOf('k', 'other'),
});

const TOP = fc.array(fc.oneof(statements, joined(CONDITION, oneOf('{\n'), statements, oneOf('\n}'))), {
  minLength: 1,
  maxLength: 3,
});

export const PLANS = fc.record({
  listing: weighted([4, oneOf('"enable"')], [1, oneOf('"disable"')]),
  rules: TOP.map((texts) => texts.join('\n')),
  requests: fc.array(REQUEST, { minLength: 30, maxLength: 30 }),
});

export function configurationOf({ listing, rules }, home, port, secondPort) {
  const modules = 'access auth authn_file rewrite redirect alias status simple_vhost cgi'.split(' ');
  return `var.home = "${home}"
var.main = "127.0.0.1:${port}"
var.second = "127.0.0.1:${secondPort}"
server.modules = (${modules.map((name) => `"mod_${name}"`).join(', ')})
server.bind = "127.0.0.1"
server.port = ${port}
server.document-root = var.home + "/www"
auth.backend = "htpasswd"
auth.backend.htpasswd.userfile = var.home + "/users"
dir-listing.activate = ${listing}
$SERVER["socket"] == var.second { }
${rules}
`;
}
