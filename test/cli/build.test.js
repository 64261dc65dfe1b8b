// Tests `autols build`: the pages that it writes, later runs, and the files that it must leave alone.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { BROWSER, rowNames, useBrowser } from '../support/browser.js';
import { hrefsIn, rowLinks } from '../support/http.js';
import { autols, CLI, run } from '../support/tools.js';
import { emptyFiles, readTree, savedForms, invalidByte, writeTree } from '../support/tree.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();
const open = useBrowser();
const TREE = {
  'big.bin': { size: 900, mtime: 50 },
  'a b/one.txt': { content: '1', mtime: 100 },
  'a b/deep/two.txt': { content: '22', mtime: 200 },
  'empty/': {},
  'README.md': '# Hello',
};

async function build(root, ...args) {
  const { status, stdout, stderr } = await autols(['build', root, ...args]);
  expect([status, stderr]).toEqual([0, '']);
  return stdout.replace(/ in \/.*\n/, '');
}
const pagesIn = (root, pattern = /(?<!autols-\w+)\.html$/) =>
  Object.keys(readTree(root))
    .filter((name) => pattern.test(name))
    .sort();
const read = (root, name) => fs.readFileSync(`${root}/${name}`, 'utf8');

test('writes a page for each directory, with totals, and only relative links', async () => {
  const root = workspace({ ...TREE, [`caf${invalidByte(0xe9)}/x`]: '' });
  await build(root, '--json');
  expect(pagesIn(root)).toEqual([
    'a b/deep/index.html',
    'a b/index.html',
    'café/index.html',
    'empty/index.html',
    'index.html',
  ]);
  expect(hrefsIn(read(root, 'index.html'))).toEqual(['a%20b/', 'caf%E9/', 'empty/', 'big.bin', 'README.md']);
  expect(hrefsIn(read(root, 'a b/deep/index.html'))).toEqual(['../../', '../', '../', 'two.txt']);
  expect(read(root, 'index.html')).toContain('>Hello</h1>');
  expect(JSON.parse(read(root, 'index.json'))[0]).toEqual({
    name: 'a b',
    type: 'directory',
    mtime: 'Thu, 01 Jan 1970 00:03:20 GMT',
    size: 3,
  });
});

test('a second run rewrites only what changed, and removes its stale pages', async () => {
  const root = workspace(TREE);
  expect(await build(root, '--json')).toBe('14 written, 0 unchanged, 0 removed');
  const first = readTree(root);
  expect(await build(root, '--json')).toBe('0 written, 14 unchanged, 0 removed');
  expect(readTree(root)).toEqual(first);

  writeTree(root, { 'a b/new': 'x', '.autols-1.tmp': '' });
  const removed = ['.autols-1.tmp', 'a b/deep/index.json', 'a b/index.json', 'empty/index.json', 'index.json'];
  const before = readTree(root);
  expect((await build(root, '--dry-run')).split('\n')).toEqual([
    'Would write a b/index.html',
    'Would write index.html',
    ...removed.map((name) => `Would remove ${name}`),
    'A dry run: 2 written, 8 unchanged, 5 removed',
  ]);
  expect(readTree(root)).toEqual(before);
  expect((await build(root)).split('\n')).toEqual([
    ...removed.map((name) => `Removed ${name}`),
    '2 written, 8 unchanged, 5 removed',
  ]);
  fs.renameSync(`${root}/a b/deep`, `${root}/moved`);
  writeTree(root, { 'a b/.www_hidden': '' });
  await build(root, '--skip-empty', '--page-name', 'ls');
  expect(pagesIn(root)).toEqual(['ls.html', 'moved/ls.html']);
  expect(hrefsIn(read(root, 'moved/ls.html'))).toEqual(['../ls.html', '../ls.html', 'two.txt']);
  expect(rowLinks(read(root, 'ls.html'))).toEqual(['moved/ls.html', 'big.bin', 'README.md']);
});

test('never touches a page that was written or edited by hand', async () => {
  const root = workspace({ ...TREE, 'a b/index.html': 'mine', '404.html': 'mine too' });
  expect(await build(root, '--not-found')).toContain('Kept your a b/index.html\nKept your 404.html\n');
  const edited = read(root, 'empty/index.html').replace('empty.', 'quiet.');
  writeTree(root, { 'empty/index.html': edited, 'index.html': read(root, 'index.html').replaceAll('\n', '\r\n') });
  expect((await build(root)).match(/Kept your .*/g).sort()).toEqual([
    'Kept your a b/index.html',
    'Kept your empty/index.html',
  ]);
  await build(root, '--page-name', 'ls');
  expect(['a b/index.html', '404.html', 'empty/index.html'].map((name) => read(root, name))).toEqual([
    'mine',
    'mine too',
    edited,
  ]);
  expect(fs.existsSync(`${root}/index.html`)).toBe(false);
});

test('takes over a site with the first version of the stamp, and keeps copies of its pages', async () => {
  // The first eight digits of the MD5 of what comes before; in JSON, as bits of space and tab.
  const json = `x\n${(0x9dd4e461).toString(2).replaceAll('0', ' ').replaceAll('1', '\t')}\n`;
  const page = (uri) => {
    const body = `<title>Index of ${uri}</title>`;
    return `${body}\n<!-- autols build ${createHash('md5').update(body).digest('hex').slice(0, 8)} -->\n`;
  };
  const copies = {
    'manifest.json': json,
    'copy.html': page('/'),
    '.backup/index.html': page('/'),
    '.backup/index.json': json,
  };
  const root = workspace({
    ...copies,
    'index.html': 'x\n<!-- autols build 9dd4e461 -->\n',
    'index.json': json,
    'robots.txt': 'x\n# autols build 9dd4e461\n',
    'hidden/.www_hidden': '',
    'hidden/index.html': page('/hidden/'),
    'hidden/index.json': json,
  });
  expect((await build(root)).split('\n')).toEqual([
    ...['hidden/index.html', 'hidden/index.json', 'index.json', 'robots.txt'].map((name) => `Removed ${name}`),
    '7 written, 0 unchanged, 4 removed',
  ]);
  expect(readTree(root)).toMatchObject(copies);
  expect(rowLinks(read(root, 'index.html'))).toEqual(['copy.html', 'manifest.json']);
});

test('writes the second version of the stamp', async () => {
  const root = workspace();
  await build(root, '--robots', 'deny');
  const md5 = (text) => createHash('md5').update(text).digest('hex').slice(0, 8);
  const body = 'User-agent: *\nDisallow: /\n';
  expect(read(root, 'robots.txt')).toBe(`${body}\n# autols build ${md5(`robots.txt${body}`)} ${md5('')} ${md5('')}\n`);
});

test('keeps copies of its pages, and another site below its own', async () => {
  const root = workspace(TREE);
  await build(root, '--json');
  const copies = { 'manifest.json': read(root, 'index.json'), '.backup/index.html': read(root, 'index.html') };
  writeTree(root, copies);
  await build(root);
  expect(Object.keys(copies).map((name) => read(root, name))).toEqual(Object.values(copies));
  expect(rowLinks(read(root, 'index.html'))).toContain('manifest.json');

  const home = workspace(emptyFiles(['a/sub/file', 'b/file', 'b/docs/other']));
  await build(`${home}/a`, '--out', `${home}/www/docs`);
  const first = readTree(`${home}/www/docs`);
  expect(await build(`${home}/b`, '--out', `${home}/www`)).toBe(
    'Kept your docs/index.html\n7 written, 0 unchanged, 0 removed',
  );
  expect(readTree(`${home}/www/docs`)).toEqual(first);
});

test('carries on past a directory that it cannot write, and names it harmlessly', async () => {
  const root = workspace({
    'a\x1b[2J/': { mode: 0o555 },
    'b/': { mode: 0o777 },
    'c/': { mode: 0o777 },
    './': { mode: 0o777 },
  });
  const copy = workspace({ 'package.json': fs.readFileSync('package.json'), 'cli.mjs': fs.readFileSync(CLI) });
  const asUser = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};
  const node = `${copy}/node`;
  fs.copyFileSync(process.execPath, node);
  const { status, stderr } = await run(node, [`${copy}/cli.mjs`, 'build', root], asUser);
  expect([status, stderr]).toEqual([1, `autols: cannot write ${root}/a␛[2J/index.html: permission denied\n`]);
  expect(pagesIn(root)).toEqual(['b/index.html', 'c/index.html', 'index.html']);
});

test('--out leaves the source alone, even from inside it', async () => {
  const root = workspace({ ...TREE, 'site/index.html': 'mine', latest: { link: 'a b' } });
  const before = readTree(root);
  for (let round = 0; round < 2; round++) await build(root, '--out', `${root}/out`);
  expect(pagesIn(`${root}/out`)).toEqual([
    'a b/deep/index.html',
    'a b/index.html',
    'empty/index.html',
    'index.html',
    'latest/deep/index.html',
    'latest/index.html',
  ]);
  expect(rowLinks(read(root, 'out/index.html'))).not.toContain('out/');
  await build(root, '--out', `${root}/out`, '--hide', 'deep');
  expect(fs.readdirSync(`${root}/out/a b`)).toEqual(['index.html']);
  fs.rmSync(`${root}/out`, { recursive: true });
  expect(readTree(root)).toEqual(before);
});

test('applies themes, RULES and ignores, and shows nothing hidden', async () => {
  const outside = workspace({ 'secret.md': 'secret' });
  const secrets = emptyFiles(['.secret/x', 'secret.bak', 'secret-dir/.www_hidden', 'rel/secret-9.zip']);
  const root = workspace({
    ...secrets,
    'rel/RULES': 'global recursive 1\nignore secret\nlist .',
    'rel/a-1.zip': '',
    'README.md': { link: `${outside}/secret.md` },
    out: { link: outside },
    loop: { link: '.' },
  });
  for (let round = 0; round < 2; round++) {
    await build(
      root,
      '--theme',
      'classic',
      '--rules',
      'RULES',
      '--ignores',
      '\\.bak$',
      '--json',
      '--sitemap',
      '--base-url',
      'https://example.org',
    );
  }
  const written = ['index.html', 'index.json', 'rel/index.html', 'rel/index.json', 'sitemap.xml'];
  expect(written.map((name) => read(root, name)).join()).not.toContain('secret');
  expect(hrefsIn(read(root, 'rel/index.html'))).toEqual(['a-1.zip']);
  expect([fs.readdirSync(outside), fs.readdirSync(`${root}/secret-dir`), fs.readdirSync(`${root}/.secret`)]).toEqual([
    ['secret.md'],
    ['.www_hidden'],
    ['x'],
  ]);
});

test('--mdx renders headers and footers, and only that flag runs their code', async () => {
  const header = `import { name } from './name.mjs'\nexport const Badge = ({ children }) => <b className="badge">{children}</b>\n
# {name} in {props.path}\n\n<Badge>{6 * 7} é</Badge>\n`;
  for (const saved of [header, savedForms(header)['UTF-16 from Notepad']]) {
    const root = workspace({ 'a/Header.MDX': saved, 'a/name.mjs': 'export const name = "<x>"', 'footer.mdx': '*End*' });
    await build(root, '--mdx');
    expect(read(root, 'a/index.html')).toMatch(/<h1>&lt;x> in \/a\/<\/h1>\s*<b class="badge">42 é<\/b>/);
    expect(read(root, 'index.html')).toContain('<em>End</em>');
  }
  const root = workspace({ 'header.mdx': '{process.exit(7)}', 'sub/footer.mdx': 'Fine\n\n<b' });
  await build(root);
  expect((await autols(['build', `${root}/sub`, '--mdx'])).stderr).toMatch(/sub\/footer.mdx:3:3: /);
  expect((await autols(['build', '--help'])).stdout).toMatch(/--mdx[^]*runs\s+their\s+code/);
});

test('writes a 404 page, robots.txt and a sitemap for the base URL', async () => {
  const root = workspace(TREE);
  const flags = [
    '--not-found',
    '--robots',
    'allow',
    '--sitemap',
    '--base-url',
    'https://example.org/pub',
    '--skip-empty',
  ];
  await build(root, ...flags);
  expect(await build(root, ...flags)).toBe('0 written, 12 unchanged, 0 removed');
  expect(
    read(root, 'sitemap.xml')
      .match(/(?<=<loc>)[^<]+/g)
      .sort(),
  ).toEqual(['', 'a%20b/', 'a%20b/deep/'].map((path) => `https://example.org/pub/${path}`));
  expect(read(root, 'robots.txt')).toContain('Allow: /\nSitemap: https://example.org/pub/sitemap.xml\n');
  expect(hrefsIn(read(root, '404.html'))).toEqual(['/pub/']);
});

test.each([
  [['--max-depth', '1'], 1, 'lies deeper than the limit of 1 levels (--max-depth)'],
  [['--max-entries', '3'], 1, 'over the limit of 3'],
  [['--page-name', '../x'], 1, 'expected a file name'],
  [['--base-url', 'example.org'], 1, 'expected a URL'],
  [['--sitemap'], 2, '--sitemap needs --base-url'],
])('%j fails clearly', async (args, status, message) => {
  expect(await autols(['build', workspace(TREE), ...args])).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});

describe.skipIf(!BROWSER)('with no server at all', () => {
  test('pages link, sort and filter in the browser', async () => {
    const root = workspace(TREE);
    await build(root, '--page-name', 'ls');
    const page = await open(`file://${root}/ls.html?sort=size_desc`);
    expect(await rowNames(page)).toEqual(['a b/', 'empty/', 'big.bin', 'README.md']);
    await page.click('th.size button');
    expect(await rowNames(page)).toEqual(['empty/', 'a b/', 'README.md', 'big.bin']);
    await page.click('text=a b/');
    await page.waitForURL('**/a%20b/ls.html');
    await page.goto(`${page.url()}?q=ONE`);
    expect(await rowNames(page)).toEqual(['one.txt']);
  });
});
