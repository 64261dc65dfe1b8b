// Tests `autols migrate` end to end. Each old configuration is served by its own real server, and its translation by
// autols beside it.
import { describe, expect, test } from 'vitest';
import { hrefsIn, rowLinks } from '../support/http.js';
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
} from '../support/migration.js';
import { apachePreamble } from '../support/server.js';
import { autols } from '../support/tools.js';
import { savedForms } from '../support/tree.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();

const NAMES = ['.dot', 'B.txt', 'a10.txt', 'a9.txt', 'c.BAK', 'cost$', 'd.bak', 'tmp-x', 'x-tmp', 'README.txt'];
const filesIn = (directory) => ({
  ...Object.fromEntries(
    NAMES.map((name, index) => [
      `www/${directory}/${name}`,
      { content: 'x'.repeat(((index * 7) % 10) + 1), mtime: 1e9 + ((index * 3) % 10) * 100 },
    ]),
  ),
  [`www/${directory}/Zoo/`]: { mtime: 1e9 + 50 },
});
const newHome = (...directories) => workspace(Object.assign({}, ...directories.map(filesIn)));

const migrate = (source, name = 'old.conf') => migrateFile(name, workspace({ [name]: source }));
const served = async (home, translation, uris) => repliesFrom(await startTranslation(home, translation), uris);

const decoded = (links) => links.map((link) => decodeURIComponent(link.replace(/\?.*/, '')));
const theirRows = ({ status, text }) =>
  status === 200 ? decoded(hrefsIn(text)).filter((link) => !/^(\/|\.\.?\/|#|$)/.test(link)) : status;
const ourRows = ({ status, text }) =>
  text.includes('class="rows"') ? decoded(rowLinks(text)) : theirRows({ status, text });

test('autoindex: the same bytes', async () => {
  const home = newHome('a', 'b', 'b/c', 'off');
  const old = `root ${home}/www; autoindex on; autoindex_exact_size off;
    location /b/ { autoindex_format json; location /b/c/ { autoindex_format xml; } }
    location /off/ { autoindex off; }`;
  const uris = ['/a/', '/b/', '/b/c/'];
  const theirs = await repliesFrom(await startOldNginx(home, old), [...uris, '/off/']);
  const ours = await served(home, await migrate(`server { ${old} }`), [...uris, '/off/']);
  expect(ours.map(({ status, text }) => [status, text])).toEqual(theirs.map(({ status, text }) => [status, text]));
});

test.skipIf(!FANCYINDEX)('fancyindex: the same entries in the same order', async () => {
  const home = newHome('plain', 'tmp-size', 'date');
  const old = `root ${home}/www; fancyindex on; fancyindex_ignore "\\.bak$" "^tmp" "[$]";
    location /tmp-size/ { fancyindex_default_sort size_desc; fancyindex_show_dotfiles on; }
    location /date/ { fancyindex_default_sort date; fancyindex_directories_first off; fancyindex_ignore a.*t; }`;
  const uris = ['/plain/', '/tmp-size/', '/date/'];
  const theirs = await repliesFrom(await startOldNginx(home, old), uris);
  expect(theirRows(theirs[0])).toEqual(['Zoo/', 'B.txt', 'README.txt', 'a10.txt', 'a9.txt', 'x-tmp']);
  expect((await served(home, await migrate(`server { ${old} }`), uris)).map(ourRows)).toEqual(theirs.map(theirRows));
});

test.skipIf(!APACHE)('Apache: the same entries in the same order', async () => {
  const home = newHome('pub', 'pub/sized', 'pub/closed', 'elsewhere');
  const old = (port) => `${apachePreamble(home, port)}
    DocumentRoot "${home}/www"
    Alias /other/ ${home}/www/elsewhere/
    <IfModule mod_autoindex.c>
      IndexIgnore */*.bak \\
          tmp-*
      AddDescription "Ten things" a10
    </IfModule>
    <Directory ${home}/www>
      Options Indexes
      IndexOptions FancyIndexing
    </Directory>
    <Directory "${home}/www/pub/sized">
      indexoptions +FoldersFirst
      IndexOrderDefault Descending Size
      IndexIgnore .??* cost$
      ReadmeName README.txt
    </Directory>
    <Directory ${home}/www/pub/closed>
      Options -Indexes
    </Directory>
    <Directory ${home}/www/elsewhere>
      IndexOptions FancyIndexing FoldersFirst VersionSort IgnoreCase
      IndexIgnoreReset On
    </Directory>`;
  const uris = ['/pub/', '/pub/sized/', '/pub/closed/', '/other/', '/pub/?P=a*'];
  const theirs = await repliesFrom(await startApache(home, old), uris);
  const ours = await served(home, await migrateFile('old.conf', home), uris);
  expect(ours.map(ourRows)).toEqual(theirs.map(theirRows));
  expect([ourRows(ours[0]).length, ours[2].status]).toEqual([11, 403]);
  expect(ours[0].text).toContain('a10.txt</a><td class="description">Ten things');
});

test.skipIf(!LIGHTTPD)('lighttpd: the same entries in the same order', async () => {
  const home = newHome('pub', 'all', 'off');
  const old = (port) => `var.base = "${home}"
    server.modules = ( "mod_dirlisting" )
    server.bind = "127.0.0.1"
    server.port = ${port}
    server.document-root = var.base + "/www"
    dir-listing.activate = "enable"
    dir-listing.hide-dotfiles = "enable"
    dir-listing.exclude = ( "\\.bak$", # old copies
      "^tmp", )
    $HTTP["url"] =~ "^/all($|/)" {
      dir-listing.hide-dotfiles = "disable"
      dir-listing.exclude = ( "\\$" )
      dir-listing.show-readme = "enable"
      dir-listing.hide-readme-file = "enable"
      dir-listing.set-footer = "It's <b>mine</b>"
    } else $HTTP["url"] =~ "^/off/" { dir-listing.activate = "disable" }`;
  const uris = ['/pub/', '/all/', '/off/'];
  const theirs = await repliesFrom(await startLighttpd(home, old), uris);
  const ours = await served(home, await migrateFile('old.conf', home), uris);
  expect(ours.map(ourRows)).toEqual(theirs.map(theirRows));
  expect([ourRows(ours[0]).length, ours[1].text]).toEqual([
    8,
    expect.stringMatching(/README.txt<\/h2>[^]*It's <b>mine<\/b>/),
  ]);
});

describe('the C module', () => {
  const old = (home) =>
    `# é\nlocation /a/ {\n  root ${home}/www;\n  autols on;\n  autols_ignores "\\.bak$" "t\\$";\n  autols_ignores "/a/[at]";\n  autols_sections Body;\n  autols_variables "Footer=<p class='x'>costs 5$</p>";\n}\n`;

  test('gets the classic theme, with statements added up and dollars handled', async () => {
    const home = newHome('a');
    const translation = await migrate(old(home));
    expect(translation).toContain('#     geo $dollar { default "$"; }');
    const [{ text }] = await served(home, translation, ['/a/']);
    expect(decoded(hrefsIn(text))).toEqual(['../', 'Zoo/', '.dot', 'B.txt', 'README.txt', 'c.BAK', 'x-tmp']);
    expect(text).toMatch(/<pre>[^]*<p class='x'>costs 5\$<\/p>/);
  });

  test.each(Object.entries(savedForms(old('/srv'))))('saved with %s gives the same', async (_, saved) => {
    expect(await migrate(saved)).toBe(await migrate(old('/srv')));
  });
});

test.each([
  [
    'location / { fancyindex on;\nfancyindex_name_length 20; fancyindex_bogus 1; } location /a/ { fancyindex on; fancyindex_ignore "\\p{L}"; }',
    [
      'old.conf:2: fancyindex_name_length 20: names are shown whole',
      'fancyindex_bogus 1: unknown directive',
      '"\\p" is not supported',
    ],
  ],
  [
    'IndexOptions SuppressIcon\nAddAlt x y\nRequire valid-user\n<FilesMatch x>\nRequire all denied\n</FilesMatch>',
    [
      'old.conf:1: IndexOptions SuppressIcon: autols has no "suppressicon"',
      'old.conf:2: AddAlt',
      'old.conf:3: Require valid-user: only Basic logins',
    ],
  ],
  [
    'dir-listing.activate = "enable"\ndir-listing.auto-layout = "disable"\n$HTTP["querystring"] == "a" { dir-listing.hide-dotfiles = "disable" }',
    ['old.conf:2: dir-listing.auto-layout', 'old.conf:3: dir-listing.hide-dotfiles disable: nginx cannot tell'],
  ],
])('lists what it cannot carry over from %j', async (source, notes) => {
  const left = (await migrate(source)).split('\n\n').at(-1);
  for (const note of notes) expect(left).toContain(note);
});

test('the summary says that all was carried over only if nothing was closed, dropped or guessed', async () => {
  const summaryOf = async (source) => (await migrate(source)).split('\n\n').at(-1);
  expect(await summaryOf('location / { autoindex on; }')).toBe('# Every listing directive was carried over.\n');
  const summary = await summaryOf('dir-listing.activate = "enable"\nexpire.url = ()\ninclude_shell "cat rules"');
  expect(summary).toMatch(
    /^# Closed[^]*old.conf:3: include_shell cat rules: .* Decide [^]*# Not carried.*\n.*old.conf:2:/,
  );
  expect(summary).not.toContain('Every listing directive');
});

test('icons, stylesheets and welcome files of an .htaccess', async () => {
  const translation = await migrate(
    'Options +Indexes\nAddIcon (ZIP,/i/z.gif) .zip ^^DIRECTORY^^\nAddIconByType /i/p.gif image/*\nDefaultIcon /i/u.gif\nIndexStyleSheet /s.css\nDirectoryIndex start.htm',
    '.htaccess',
  );
  for (const line of ['variables "Layout=list CSSSource=/s.css"', 'index start.htm'])
    expect(translation).toContain(`set $autols_${line};`);
  expect(translation).toContain(
    'icons "*.zip=/i/z.gif directory=/i/z.gif image=/i/p.gif *.djvu=/i/p.gif unknown=/i/u.gif',
  );
});

test.each([
  ['server { listen 80; }', 'turns on no directory listing'],
  ['<Directory /a>\nOptions Indexes', 'old.conf:1:1: <Directory> is never closed'],
])('%j fails clearly', async (source, message) => {
  expect(await autols(['migrate', 'old.conf'], { cwd: workspace({ 'old.conf': source }) })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message),
  });
});
