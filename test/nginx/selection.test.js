// Tests archives of selected entries, which a query chooses by name, by tag, by a filter or by a search.
import { expect, test } from 'vitest';
import { encodePath } from '../../src/platform/text/escaping/escape';
import { tagOf } from '../../src/platform/text/hashing/name-tag';
import { LATIN_E } from '../support/engine.js';
import { linesOf } from '../support/http.js';
import { useSite } from '../support/site.js';
import { succeed } from '../support/tools.js';
import { AWKWARD_NAMES, emptyFiles, numbered } from '../support/tree.js';

const site = useSite();
const TREE = emptyFiles([
  'a.txt',
  'b.iso',
  'g++ 1.iso',
  'g++.iso',
  'iso/x.txt',
  'iso/y.iso',
  'sub/z.iso',
  'sub/w.txt',
  '.dot',
  'secret.iso',
]);
const settingsWith = (more) => ({ archive: 'tree', hide: 'secret*', cache: site.newCache(), ...more });

async function members(uri, args, settings) {
  const { body } = await site.ok(`${uri}?archive=tar&${args}`, settingsWith(settings));
  const listed = await succeed('tar', ['--quoting-style=literal', '-tf', site.file('a.tar', body)]);
  return linesOf(listed)
    .map((name) => name.slice(uri.length - 1))
    .filter((name) => !/\/$|^$/.test(name))
    .sort();
}

test.each([
  ['name=a.txt&name=iso/&name=a.txt', {}, ['a.txt', 'iso/x.txt', 'iso/y.iso']],
  ['name=g%2B%2B+1.iso&name=g++.iso', {}, ['g++ 1.iso', 'g++.iso']],
  ['P=?.iso', {}, ['b.iso']],
  ['q=ISO+-', {}, []],
  ['q=txt', {}, ['a.txt']],
  ['q=txt', { search: 'on' }, ['a.txt', 'iso/x.txt', 'sub/w.txt']],
  ['q=txt&search=off', { search: 'on' }, ['a.txt']],
  ['q=txt', { search: 'on', archive: 'files' }, ['a.txt']],
  ['q=iso', { search: 'on' }, ['b.iso', 'g++ 1.iso', 'g++.iso', 'iso/x.txt', 'iso/y.iso', 'sub/z.iso']],
  ['q=iso&name=sub/z.iso&name=iso&name=iso/y.iso', { search: 'on' }, ['iso/x.txt', 'iso/y.iso', 'sub/z.iso']],
])('?%s with %j', async (args, settings, expected) => {
  expect(await members(site.dir(TREE), args, settings)).toEqual(expected);
});

test('only what the listing shows can be named', async () => {
  const uri = site.dir({ ...TREE, RULES: 'list iso' });
  for (const [name, settings] of [
    ['secret.iso'],
    ['missing.iso'],
    ['.dot'],
    ['sub/z.iso'],
    ['..'],
    ['sub/../a.txt'],
    ['/etc/passwd'],
    ['constructor'],
    [''],
    ['a.txt', { rules: 'RULES' }],
  ]) {
    const { status, text } = await site.get(`${uri}?archive=zip&name=b.iso&name=${name}`, settingsWith(settings));
    expect([status, text]).toEqual([404, `"${name}" is not in this listing.\n`]);
  }
  expect(await site.status(`${uri}?archive=zip&P=*.iso&name=a.txt`, settingsWith())).toBe(404);
  expect(await site.status(`${uri}?archive=zip&pick=${tagOf('secret.iso')}`, settingsWith())).toBe(404);
  expect(await site.status(`${uri}?archive=zip&name=sub`, settingsWith({ archive: 'files' }))).toBe(403);
});

test('a directory that a search found behind a link holds nothing hidden', async () => {
  const uri = site.dir({ ...emptyFiles(['real/found/a', 'real/found/b']), way: { link: 'real' } });
  const settings = { search: 'on', hide: `${uri}real/found/b` };
  expect(await members(uri, 'q=found', settings)).toEqual(['real/found/a', 'way/found/a']);
});

test('a search that stopped early is not passed off as complete', async () => {
  const uri = site.dir(emptyFiles(['x', 'a/b/x']));
  const settings = { search: 'on', maxDepth: 1 };
  expect((await site.get(`${uri}?archive=tar&q=x`, settingsWith(settings))).text).toContain('might lack matches');
  expect(await members(uri, 'q=x&name=x', settings)).toEqual(['x']);
});

test('tags name up to 1,000 entries in one address', async () => {
  const names = [...AWKWARD_NAMES, ...numbered(1500, (index) => `IMG_${index}.JPG`)];
  const uri = site.dir(emptyFiles([...names, `caf${LATIN_E}`]));
  const pick = (some) => `pick=${some.map((name) => tagOf(encodePath(name))).join('')}`;
  expect(await members(uri, pick(names.slice(0, 1000)))).toEqual(names.slice(0, 1000).sort());
  expect(await members(uri, pick([`caf${LATIN_E}`]))).toHaveLength(1);
  for (const args of [pick(names.slice(0, 1001)), 'pick=short'])
    expect(await site.status(`${uri}?archive=tar&${args}`, settingsWith())).toBe(400);
});
