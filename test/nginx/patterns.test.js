// Tests globs from `.autols` files and from visitors: what they match on the engine, and the limits on their cost.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GLOBS_AND_NAMES, referenceMatch } from '../support/globs.js';
import { useSite } from '../support/site.js';
import { emptyFiles, numbered, writeTree } from '../support/tree.js';

const site = useSite({
  http: () => 'js_set $autols_hidden autols.hidden;',
  server: ({ www }) => `location /guarded/ {
    alias ${www}/; set $autols_overrides hide; set $autols_cache off;
    if ($autols_hidden) { return 404; }
    include autols/autols.conf;
  }`,
});
const ALL = { overrides: 'title hide descriptions icons header readme footer' };
const linesOf = (setting, values) => values.map((value) => `${setting} ${value}\n`).join('');
/** Gives the tree, and the path of each level in it. */
function levels(count, fileAt) {
  const paths = numbered(count, (level) => 'd/'.repeat(level));
  const files = paths.flatMap((path, level) => [
    [`${path}.autols`, fileAt(level)],
    [`${path}open`, ''],
  ]);
  return { tree: Object.fromEntries(files), paths };
}

// This comes first, since it reads the most that the worker has ever held.
test('200 globs with ? and [ ] take hardly more memory than 200 with stars', async () => {
  const uri = site.dir(emptyFiles(numbered(1500)));
  const peakWith = async (globAt) => {
    const pairs = (value) => numbered(200, (index) => `${globAt(index)}=${value}`);
    const file = [
      linesOf('hide', numbered(200, globAt)),
      linesOf('descriptions', pairs('Text')),
      linesOf('icons', pairs('code')),
    ];
    writeTree(site.path(uri), { '.autols': file.join('') });
    expect(await site.text(uri, ALL)).toContain('file-1499.txt');
    return site.nginx.peakMemory();
  };
  const withStars = await peakWith((index) => `*${index}*x*y*`);
  expect((await peakWith((index) => `*${index}?[xy]*`)) - withStars).toBeLessThan(20e6);
});

test('the engine matches what an independent matcher does', async () => {
  const samples = fc.sample(GLOBS_AND_NAMES, { seed: 20, numRuns: 40 });
  const names = [...new Set(samples.flatMap((sample) => sample.names))];
  const uri = site.dir(emptyFiles(names));
  for (const glob of samples.flatMap((sample) => sample.globs)) {
    const found = await site.names(`${uri}?P=${encodeURIComponent(glob)}`);
    expect(found.sort(), glob).toEqual(names.filter((name) => referenceMatch(glob, name)).sort());
  }
});

test('a small file at each of 50 levels holds all the way down', async () => {
  const { tree, paths } = levels(50, (level) => `title Level ${level}\nhide *.raw secret-${level}.?`);
  const uri = site.dir({ ...tree, ...emptyFiles([`${paths[49]}secret-0.a`, `${paths[49]}secret-49.a`]) }) + paths[49];
  expect([await site.names(uri, ALL), site.log()]).toEqual([['open'], '']);
  expect([await site.status(`/guarded${uri}open`), await site.status(`/guarded${uri}secret-0.a`)]).toEqual([200, 404]);
});

test.each([
  ['64 files', 64, () => 'hide x'],
  ['131072 characters', 2, () => `#${'-'.repeat(60000)}`],
  ['1000 lines', 2, () => 'title x\n'.repeat(400)],
  ['100 lines with an unknown name', 2, () => 'bogus x\n'.repeat(40)],
  [
    '2000 patterns',
    10,
    () =>
      linesOf('hide', [
        numbered(200, (index) => `x${index}`)
          .join(' ')
          .replace('x0', '"x0"'),
      ]),
  ],
  ['16000 words and wildcards', 2, () => linesOf('hide', Array(7).fill('?'.repeat(900)))],
])('past the limit of %s on the way down, everything is hidden', async (limit, allowed, fileAt) => {
  const { tree, paths } = levels(allowed + 2, fileAt);
  const uri = site.dir(tree);
  const [within, past, below] = paths.slice(allowed - 1).map((path) => uri + path);
  expect([await site.names(within, ALL), await site.names(past, ALL)]).toEqual([['d/', 'open'], []]);
  expect(site.log()).toContain(`${past}.autols:1:1: it is not used, and all that it might hide is hidden`);
  expect(site.log()).toContain(`passes the limit of ${limit}`);
  const downloads = [within, past, below].map((directory) => site.status(`/guarded${directory}open`));
  expect([await site.status(below, ALL), ...(await Promise.all(downloads))]).toEqual([404, 200, 404, 404]);
  const found = await site.names(`${uri}?q=open`, { ...ALL, search: 'on', maxDepth: 100 });
  expect(found.length).toBe(allowed);
});

const LONG_NAME = `b${'a'.repeat(250)}.md`;
const costly = (count) => numbered(count, () => `'*${'a?'.repeat(60)}[b]*`);

test.each([
  ['hide', (glob) => `${glob}'`],
  ['descriptions', (glob) => `${glob}=Text'`],
  ['icons', (glob) => `${glob}=code'`],
])('%s globs that would block the worker on one name are refused', async (setting, valueOf) => {
  const uri = site.dir({ [LONG_NAME]: '', '.autols': linesOf(setting, costly(100).map(valueOf)) });
  const { status, text } = await site.get(uri, ALL);
  expect([status, text]).toEqual([403, expect.stringContaining('takes too long')]);
});

test('what such globs might hide stays out of downloads, searches, totals and archives', async () => {
  const hide = linesOf(
    'hide',
    costly(100).map((glob) => `${glob}'`),
  );
  const uri = site.dir({ [`sub/${LONG_NAME}`]: 'SECRET', 'sub/.autols': hide, 'other/a.md': '' });
  const settings = { ...ALL, search: 'on', archive: 'tree', directorySizes: 'on', cache: site.newCache() };
  expect(await site.status(`/guarded${uri}sub/${LONG_NAME}`)).toBe(404);
  expect(await site.names(`${uri}?q=.md`, settings)).toEqual(['other/a.md']);
  expect(await site.text(`${uri}?q=.md`, settings)).toContain('stopped at the limit on work for .autols files');
  expect(JSON.parse(await site.text(`${uri}?format=json`, settings))[1]).toMatchObject({ name: 'sub', size: 0 });
  expect(await site.status(`${uri}?archive=tar`, settings)).toBe(403);
});

test('where .autols files are too large together, a search stops and says so, and an archive is refused', async () => {
  const file = `${`#${'-'.repeat(999)}\n`.repeat(60)}hide secret`;
  const directories = numbered(30, (index) => `sub${index}/`);
  const uri = site.dir(
    Object.fromEntries(
      directories.flatMap((path) => [
        [`${path}.autols`, file],
        [`${path}secret`, ''],
      ]),
    ),
  );
  expect(await site.names(`${uri}?q=secret`, { ...ALL, search: 'on' })).toEqual([]);
  expect(site.log().match(/too large together/g)).toHaveLength(1);
  expect(await site.text(`${uri}?q=secret`, { ...ALL, search: 'on' })).toContain('stopped at the limit on work');
  const archiving = { ...ALL, archive: 'tree', cache: site.newCache() };
  expect(await site.status(`${uri}?archive=tar`, archiving)).toBe(403);
  // The limit is a share of the memory budget, so a larger budget raises it.
  expect(await site.status(`${uri}?archive=tar`, { ...archiving, maxMemory: '1g' })).toBe(200);
});

test('one long description for every row does not swell the page', async () => {
  const uri = site.dir({ ...emptyFiles(numbered(1500)), '.autols': `descriptions *=${'x'.repeat(990)}` });
  const described = (await site.text(uri, ALL)).split('<td class="description">x').length - 1;
  expect(described).toBe(Math.floor(2 ** 20 / 890));
  expect(site.log()).toContain('limited to 1.0 MiB for one page');
});

test('globs of a file pick READMEs, icons and descriptions in their order', async () => {
  const uri = site.dir({
    'a.txt': 'Text 3',
    'Z1.MD': 'Text 1',
    'z2.md': 'Text 2',
    '.autols': 'readme z[0-9].md *.txt\nicons Z?.md=code *.md=image\ndescriptions ?.txt=One *=Two',
  });
  const row = '<!--{EntryLoop?NoParent}--><!--[EntryDescription]--> <!--[EntryIcon]-->|<!--{/EntryLoop}-->';
  expect(await site.render(row, `${uri}?sort=description`, ALL)).toBe('One text|Two code|Two code|');
  const shown = async (settings) => (await site.text(uri, settings)).match(/Text \d/g);
  expect(await shown(ALL)).toEqual(['Text 1']);
  expect(await shown({ ...ALL, allReadmes: 'on' })).toEqual(['Text 1', 'Text 2', 'Text 3']);
});
