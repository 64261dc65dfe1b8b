// Tests what no request may write: hidden and trusted files, other locations, and whatever lies outside the location.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { MANAGED, snapshot, useManagedSite } from '../support/managed.js';
import { numbered, emptyFiles, writeTree } from '../support/tree.js';

const { site, share } = useManagedSite({
  inside: () => 'index start.php index.html; error_page 410 /share/errors/gone.htm; location ~ \\.cgi$ { return 403; }',
  server: ({ www }) => `
    location /share/nested/in/private/ { return 403; }
    location /elsewhere/ { alias ${www}/aliased/in/pool/; }
    location /twin/ { alias ${www}/; ${MANAGED} }`,
});

/** Tries every way to create, replace, move and remove `name`, and expects each to be refused without a change. */
async function expectUntouchable({ path, outcome }, name) {
  writeTree(path, { 'free.txt': 'free', 'free/': { mode: 0o777 } });
  const before = snapshot(`${site.www}/`);
  const requests = name.endsWith('/')
    ? [
        ['MKCOL', name],
        ['DELETE', name],
        ['MOVE', name, 'new/'],
        ['MOVE', 'free/', name],
        ['PUT', `${name}x`],
      ]
    : [
        ['PUT', name],
        ['DELETE', name],
        ['MOVE', name, 'new.txt'],
        ['MOVE', 'free.txt', name],
      ];
  for (const request of requests) expect(await outcome(...request), request.join(' ')).toMatch(/^403/);
  expect(snapshot(`${site.www}/`)).toEqual(before);
}

test.each([
  ['dotfiles', {}, { '.env': '', '.git/config': '' }, ['.env', '.new', '.git/', '.git/config', '.absent/']],
  [
    'patterns',
    { hide: '*.bak private', ignores: '/tmp-' },
    { 'a.bak': '', 'private/a': '' },
    ['a.bak', 'b.bak', 'private/', 'tmp-1'],
  ],
  ['markers', {}, { 'secret/.www_hidden': '', 'secret/a': '' }, ['secret/', 'secret/a', 'secret/new']],
  ['unlinked directories', { hiddenDirectories: 'unlinked' }, { 'secret/.WWW_hidden': '' }, ['secret/', 'secret/new']],
  ['unmarked directories', { browse: 'marked' }, { '.www_browsable': '', 'sub/a': '' }, ['sub/a', 'new/']],
  ['.autols files', { overrides: 'hide' }, { '.autols': 'hide *.key\n', 'sub/a.key': '' }, ['sub/a.key', 'b.key']],
  ['RULES', { rules: 'on' }, { RULES: 'ignore draft*\nlist txt', 'draft.txt': '' }, ['draft.txt', 'unlisted.zip']],
  ['directories on a release page', { rules: 'on' }, { 'r/RULES': 'list .', 'r/old/a': '' }, ['r/old']],
  [
    'names that are hidden by their path through a link, or by their real one',
    { hide: 'real/a* via/b*' },
    { 'real/a': '', 'real/b': '', via: { link: 'real' } },
    ['via/a', 'via/a2', 'via/b'],
  ],
  [
    'the links and files that a linked HTML document leads to',
    { header: 'head.html' },
    { 'far/Head.html': { link: '../mid' }, mid: { link: 'now/top' }, now: { link: 'v1' }, 'v1/top': '' },
    ['mid', 'now', 'v1/top', 'now/top'],
  ],
  [
    'what RULES would print once a directory exists',
    { rules: 'on' },
    { 'a/RULES': 'printfile ../none/../top.txt' },
    ['top.txt'],
  ],
  ['special files', {}, { pipe: { fifo: true } }, ['pipe']],
  [
    'our own files, even if they are listed',
    { dotfiles: 'on', markers: 'off', descriptionFile: 'off' },
    { '.autols': '', '.autols-thumbnails/t': '' },
    ['.autols', '.AUTOLS', '.autols.', '.autols-thumbnails/', '.www_hidden', '.WWW_Browsable', 'RULES', 'descript.ion'],
  ],
  [
    'welcome files',
    { index: 'home.htm' },
    { 'sub/index.html': '' },
    ['sub/index.html', 'INDEX.HTML', 'index.html.gz', 'start.php', 'home.htm'],
  ],
  [
    'spellings that some file systems take for a trusted name',
    { dotfiles: 'on', index: 'ﬁrst.html', header: 'Übersicht.html' },
    {},
    ['deſcript.ion', '.autolſ', 'in\u200cdex.html', 'first.html', 'U\u0308bersicht.html'].map(encodeURIComponent),
  ],
  [
    'HTML documents',
    { header: 'head.html', descriptionFile: 'about.txt' },
    { 'head.html': { link: 'top' }, top: '' },
    ['Head.html', 'top', 'about.txt'],
  ],
  [
    'what RULES print',
    { rules: 'page.conf' },
    { 'a/page.conf': 'printfile ../top.txt', 'top.txt': '' },
    ['top.txt', 'PAGE.conf'],
  ],
  ['other locations', {}, { 'a.cgi': '' }, ['a.cgi', 'b.cgi']],
])('%s cannot be touched', async (_, settings, tree, names) => {
  const directory = share(tree, settings);
  for (const name of names) await expectUntouchable(directory, name);
  expect(await directory.outcome('PUT', 'fine.txt')).toBe('201');
});

test('the files that settings name by path or URL cannot be touched', async () => {
  const path = `${site.www}/named/`;
  const settings = {
    templatePath: `${path}theme/page.html`,
    footer: `${path}foot.txt`,
    languagePath: `${path}words`,
    stylesheet: '/share/named/my%20site.css?v=2',
    logo: 'share/named/logo.svg',
  };
  const tree = {
    'theme/page.html': '<!--[Include?File=a.css]--><!--[Defer?File=b.html]-->',
    'theme/a.css': '',
    'theme/b.html': '',
    'words/': {},
  };
  const directory = share(tree, settings, 'named');
  for (const name of [
    'theme/page.html',
    'theme/a.css',
    'theme/b.html',
    'foot.txt',
    'words/',
    'my%20site.css',
    'logo.svg',
  ])
    await expectUntouchable(directory, name);
  expect([await directory.outcome('DELETE', 'theme/'), await directory.outcome('PUT', 'theme/c')]).toEqual([
    '403 contents',
    '201',
  ]);
  await expectUntouchable(share({}, {}, 'errors'), 'gone.htm');
});

test('a trusted file is known under each of its paths', async () => {
  const tree = { 'real/logo.svg': '', via: { link: 'real' }, 'sub/index.html': { link: 'page' }, 'sub/page': '' };
  const directory = share(tree, { logo: '/share/linked/via/logo.svg' }, 'linked');
  for (const name of ['real/logo.svg', 'via', 'sub/page']) await expectUntouchable(directory, name);
  expect(await directory.outcome('DELETE', 'real/')).toBe('403 contents');
});

test('no directory is made where a release page would leave it out, but the files in one follow its own page', async () => {
  const { outcome } = share({ RULES: 'list .', 'old/x/': {} }, { rules: 'on' });
  const outcomes = [
    await outcome('MKCOL', 'new/'),
    await outcome('MOVE', 'old/x/', 'x/'),
    await outcome('PUT', 'old/a'),
  ];
  expect(outcomes).toEqual(['403 name', '403 name', '201']);
});

test('nothing can bring a trusted path to life', async () => {
  const tree = { 'x/top': '', 'a/RULES': 'printfile ../new/top', 'b/': {} };
  const { path, outcome } = share(tree, { rules: 'on', header: 'head.html' });
  expect(await outcome('MOVE', 'x/', 'new/')).toBe('403 contents');
  writeTree(path, { 'b/head.html': { link: '../later/top' } });
  const outcomes = [await outcome('MOVE', 'x/', 'later/'), await outcome('MKCOL', 'later/')];
  // The search covers the directories of all tests.
  fs.unlinkSync(`${path}b/head.html`);
  expect(outcomes).toEqual(['500 failed', '500 failed']);
  expect(site.log()).toContain('b/head.html is trusted, but is a dangling link');
});

test('the reply does not tell whether a hidden name exists', async () => {
  const { send } = share({ '.here': '' });
  for (const method of ['PUT', 'DELETE', 'MKCOL']) {
    const [present, absent] = [await send(method, '.here'), await send(method, '.absent')];
    expect([present.status, present.text]).toEqual([absent.status, absent.text]);
  }
});

test.each([
  ['a dotfile', { 'in/deep/.secret': '' }],
  ['a hidden name', { 'in/a.bak': '' }],
  ['a marked directory', { 'in/deep/.www_hidden': '' }, { dotfiles: 'on' }],
  ['a welcome file', { 'in/deep/index.html': '' }],
  ['a name with a final newline that another location takes', { 'in/a.cgi\n': '' }],
  ['a symbolic link', { 'in/link': { link: '../out' }, 'out/kept': '' }],
  ['a script of another location', { 'in/a.cgi': '' }],
  ['another location', { 'in/private/a': '' }, {}, 'nested'],
  ["another location's alias", { 'in/pool/a': '' }, {}, 'aliased'],
  [
    'more entries than memory allows',
    emptyFiles(numbered(129, (at) => `in/${at}`)),
    { maxMemory: '1m' },
    undefined,
    'too-many',
  ],
  [
    'more names beyond ASCII than memory allows',
    emptyFiles(numbered(86, (at) => `in/é${at}`)),
    { maxMemory: '1m' },
    undefined,
    'too-many',
  ],
  ['too many entries', emptyFiles(numbered(4, (at) => `in/${at}`)), { maxEntries: 3 }, undefined, 'too-many'],
])('a directory that holds %s is neither deleted nor moved', async (_, tree, settings, name, reason = 'contents') => {
  const { path, outcome } = share(tree, { hide: '*.bak', ...settings }, name);
  const before = snapshot(path);
  expect([await outcome('DELETE', 'in/'), await outcome('MOVE', 'in/', 'moved/')]).toEqual(
    Array(2).fill(`403 ${reason}`),
  );
  expect(snapshot(path)).toEqual(before);
});

test('a directory is not moved to where its entries would be hidden, or belong to another location', async () => {
  const settings = { overrides: 'hide', hide: '/share/moving/b/x/*.txt' };
  const { outcome } = share({ 'x/a.txt': '', 'a/.autols': 'hide *.txt', 'b/': {}, 'c/': {} }, settings, 'moving');
  const outcomes = [];
  for (const destination of ['a/x/', 'b/x/', 'c/x/']) outcomes.push(await outcome('MOVE', 'x/', destination));
  expect(outcomes).toEqual(['403 contents', '403 contents', '201']);
});

test('nothing is written through a link that leaves the tree or leads to something hidden', async () => {
  const outside = writeTree(`${site.home}/outside`, {
    'sub/': { mode: 0o777 },
    'sub/a': { content: 'a', mode: 0o666 },
  });
  const directory = share({
    out: { link: `${outside}/sub` },
    file: { link: `${outside}/sub/a` },
    pool: { link: '.pool' },
    '.pool/a': '',
    inner: { link: 'real' },
    'real/a': '',
  });
  for (const name of ['out/a', 'out/new', 'pool/a']) await expectUntouchable(directory, name);
  const { outcome, path } = directory;
  expect(await outcome('MOVE', 'file', 'other')).toBe('403 name');
  // The links themselves are replaced or removed, and a link within the tree is followed.
  for (const request of [
    ['PUT', 'file'],
    ['DELETE', 'out/'],
    ['PUT', 'inner/a'],
  ])
    expect(await outcome(...request)).toBe('204');
  expect([snapshot(`${outside}/`), fs.existsSync(`${path}out`)]).toEqual([{ 'sub/': '', 'sub/a': 'a' }, false]);
  expect(snapshot(path)).toMatchObject({ file: 'new', 'real/a': 'new' });
});

test('Destination must be a plain path in this location', async () => {
  const { uri, outcome } = share({ a: 'a', 'sub/': {} });
  const before = snapshot(`${site.www}/`);
  const twin = uri.replace('share', 'twin');
  const names = [
    '../b',
    'sub/../.autols',
    '%2e%2e/b',
    './b',
    'sub//b',
    'sub%2Fb',
    'b%00',
    'b%',
    '.autols?x',
    'b#x',
    'b c',
    '%2Eautols',
  ];
  for (const destination of [
    '/b',
    '/share',
    '/share/',
    '/share../b',
    `${twin}b`,
    `http://example.org${uri}b`,
    ...names,
  ])
    expect(await outcome('MOVE', 'a', destination), destination).toMatch(/^40[03] /);
  expect(snapshot(`${site.www}/`)).toEqual(before);
});

test('a request that a browser makes for another site is refused', async () => {
  const { path, outcome } = share({ a: 'a' });
  for (const headers of [{ origin: 'http://example.org' }, { origin: 'null' }, { 'sec-fetch-site': 'same-site' }])
    for (const [method, argument] of [['PUT'], ['DELETE'], ['MKCOL'], ['MOVE', 'b']])
      expect(await outcome(method, 'a', argument, headers)).toBe('403 other-site');
  expect(snapshot(path)).toEqual({ a: 'a' });
  expect(await outcome('PUT', 'a', 'b', { origin: site.nginx.url })).toBe('204');
});

test('files may run no script, while the listing may', async () => {
  const { uri } = share({ 'a.html': '' });
  const policyOf = async (target) => (await site.ok(target)).headers['content-security-policy'];
  expect([await policyOf(`${uri}a.html`), await policyOf(uri)]).toEqual([
    "script-src 'none'; form-action 'none'",
    "frame-ancestors 'none'",
  ]);
});
