// Tests `autols thumbnails`: which thumbnails it makes and removes, their privacy, and its error messages.
import fs from 'node:fs';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { picture, SVG } from '../support/media.js';
import { autols, CLI, run } from '../support/tools.js';
import { readTree, invalidByte, writeTree } from '../support/tree.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();
const PNG = await picture(800, 400).png().toBuffer();

async function thumbnails(root, ...flags) {
  const { status, stdout, stderr } = await autols(['thumbnails', root, ...flags]);
  expect([status, stderr]).toEqual([0, '']);
  return stdout.replace(/ in \/.*\n/, '');
}
const madeIn = (root) => Object.keys(readTree(root)).filter((name) => /\.autols-thumbnails\/.*\.webp$/.test(name));

test('makes only what is missing, and removes what is out of date', async () => {
  const root = workspace({
    'a.png': PNG,
    [`sub/caf${invalidByte(0xe9)}.PNG`]: PNG,
    [`${'n'.repeat(251)}.png`]: PNG,
    'a.txt': 'x',
  });
  expect(await thumbnails(root)).toBe('3 made, 0 unchanged, 0 removed');
  expect(await thumbnails(root)).toBe('0 made, 3 unchanged, 0 removed');
  writeTree(root, { 'a.png': { content: PNG, mtime: 5 }, '.autols-thumbnails/mine.webp': '' });
  expect(await thumbnails(root)).toBe('1 made, 2 unchanged, 1 removed');
  expect(madeIn(root)).toHaveLength(4);
});

test('hidden files get none, and lose those that they had', async () => {
  const outside = workspace({ 'o.png': PNG });
  const root = workspace({
    'a.png': PNG,
    'private/b.png': PNG,
    '.c.png': PNG,
    'marked/.www_hidden': '',
    'marked/d.png': PNG,
    'to-hidden.png': { link: 'marked/d.png' },
    'to-outside.png': { link: `${outside}/o.png` },
    out: { link: outside },
  });
  expect(await thumbnails(root)).toBe('2 made, 0 unchanged, 0 removed');
  expect(await thumbnails(root, '--hide', 'private')).toBe('0 made, 1 unchanged, 1 removed');
  expect([fs.readdirSync(`${root}/private`), fs.readdirSync(outside)]).toEqual([['b.png'], ['o.png']]);
});

test('a thumbnail is as private as its picture, and has none of its metadata', async () => {
  const content = await picture(800, 400)
    .withExif({ IFD0: { Copyright: 'secret' } })
    .jpeg()
    .toBuffer();
  const root = workspace({ 'a.jpg': { content, mode: 0o600 } });
  await thumbnails(root);
  const path = `${root}/${madeIn(root)[0]}`;
  const { exif, width } = await sharp(path).metadata();
  expect([fs.statSync(path).mode & 0o777, exif, width]).toEqual([0o600, undefined, 400]);
});

test('names what it cannot do, and does the rest', async () => {
  const outside = workspace();
  const root = workspace({
    'good.png': PNG,
    'bad\x1b.png': 'text',
    'drawing.png': SVG,
    'huge.png': { size: 256 * 2 ** 20 + 1 },
    'trap/a.png': PNG,
    'trap/.autols-thumbnails': { link: outside },
  });
  const { status, stdout, stderr } = await autols(['thumbnails', root]);
  expect([status, stdout, fs.readdirSync(outside)]).toEqual([
    1,
    `1 made, 0 unchanged, 0 removed, 4 failed in ${root}/\n`,
    [],
  ]);
  for (const words of [
    'bad␛.png gets no',
    'drawing.png gets no',
    'limit of 256 MiB',
    'trap/: .autols-thumbnails is a link',
  ])
    expect(stderr).toContain(words);
});

test('without sharp, says how to get it', async () => {
  const home = workspace({ 'dist/cli.js': fs.readFileSync(CLI), 'package.json': fs.readFileSync('package.json') });
  const { status, stderr } = await run(process.execPath, [`${home}/dist/cli.js`, 'thumbnails', home]);
  expect([status, stderr]).toEqual([1, expect.stringContaining('run "npm install sharp"')]);
});

test('a static build has the covers that its own settings leave visible', async () => {
  const root = workspace({ 'a/b/c.png': PNG, 'd/secret.png': PNG, 'e/secret/f.png': PNG });
  await thumbnails(root);
  expect((await autols(['build', root, '--hide', 'secret*'])).status).toBe(0);
  const links = fs.readFileSync(`${root}/index.html`, 'utf8').match(/(?<=data-thumbnail=")[^"]*/g);
  expect(links).toEqual(madeIn(root).filter((path) => path.startsWith('a/')));
});
