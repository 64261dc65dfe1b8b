// Tests how the page names uploads, reads picked folders, and understands the server's replies.
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import * as names from '../../src/hosts/browser/parts/manage/names';
import { outcomeOf } from '../../src/hosts/browser/parts/manage/server';
import { readPicked, readTransfer } from '../../src/hosts/browser/parts/manage/sources';
import { encodePath } from '../../src/platform/text/escaping/escape';

vi.mock('../../src/hosts/browser/dom', () => ({}));

test('a copy gets its number before the extension, and a pasted picture gets the time', () => {
  expect(['a.b.jpg', 'a.tar.gz', 'README', '.profile', 'Dr. Who'].map((name) => names.numberedName(name, 2))).toEqual([
    'a.b (2).jpg',
    'a (2).tar.gz',
    'README (2)',
    '.profile (2)',
    'Dr. Who (2)',
  ]);
  const now = new Date(2030, 0, 2, 3, 4, 5);
  expect(names.pastedName('image.png', now)).toBe('image-2030-01-02-030405.png');
  expect(names.pastedName('image of Ann.png', now)).toBe('image of Ann.png');
});

test('a usable name leads to that very entry of the directory', () => {
  const unit = fc.constantFrom(...'./\\%2eE?#: \t\n;&+é😀');
  const property = fc.property(fc.string({ unit, maxLength: 4 }), (name) => {
    const href = names.encodeName(name);
    const { pathname } = new URL(`./${href}`, 'http://server/a/b/');
    expect(names.isUsableName(name)).toBe(!['', '.', '..'].includes(name) && !name.includes('/'));
    if (!names.isUsableName(name)) return;
    expect(pathname.split('/').map(decodeURIComponent)).toEqual(['', 'a', 'b', name]);
    expect(names.isSameHref(href, encodePath(name))).toBe(true);
  });
  fc.assert(property, { seed: 26, numRuns: 500 });
  expect(names.encodeName('a\ud800')).toBe('a%EF%BF%BD');
});

test.each([
  [201, null, undefined],
  [204, null, undefined],
  [200, null, 'loggedOut'],
  [0, null, 'loggedOut'],
  [401, null, 'loggedOut'],
  [405, null, 'notAllowed'],
  [405, 'exists', 'exists'],
  [413, null, 'tooLarge'],
  [507, 'disk-full', 'diskFull'],
  [500, null, 'failed'],
  [403, 'a-later-reason', 'failed'],
])('the status %i with the refusal %s means %s', (status, refusal, reason) => {
  expect(outcomeOf(status, refusal, '')?.reason).toBe(reason);
});

test('picked files become a tree', () => {
  const files = ['a/b/1', 'a/2', 'a/b/3'].map((path) => ({ name: path.at(-1), webkitRelativePath: path }));
  const outline = ({ name, children }) => (children ? { [name]: children.map(outline) } : name);
  expect(readPicked(files).map(outline)).toEqual([{ a: [{ b: ['1', '3'] }, '2'] }]);
});

test('a dropped folder that holds itself is refused whole', async () => {
  const createReader = () => {
    const batches = [[loop], []];
    return { readEntries: (resolve) => resolve(batches.shift()) };
  };
  const loop = { name: 'loop', isDirectory: true, createReader };
  const items = [{ webkitGetAsEntry: () => loop, getAsFile: () => null }];
  expect(await readTransfer({ items }, true)).toEqual([{ name: 'loop', failure: { reason: 'tooMany' } }]);
});
