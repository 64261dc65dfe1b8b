// Tests the limits in docs/security.md that need no nginx: those of configurations and sitemaps, and the defaults.
import { expect, test } from 'vitest';
import { readOutline } from '../../src/config/nginx/outline';
import { readSettings } from '../../src/config/settings/read';
import { sitemap } from '../../src/hosts/cli/build/extras';
import { checkConfiguration } from '../../src/hosts/cli/check/configuration';
import { emptyFiles, numbered, writeTree } from '../support/tree.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();
const comment = (size) => `#${' '.repeat(size - 1)}`;

test.each([
  ['size', comment, 16 * 2 ** 20, 'over the limit of 16 MiB'],
  ['depth', (depth) => 'a { '.repeat(depth) + '}'.repeat(depth), 64, 'nest at most 64 deep'],
  ['inclusions', (count) => 'include empty;\n'.repeat(count), 100000, 'included at most 100000 times'],
])('a configuration is limited in its %s', (_, textOf, limit, message) => {
  const messagesAt = (amount) =>
    checkConfiguration(`${workspace({ conf: textOf(amount), empty: '' })}/conf`).map((problem) => problem.message);
  expect([messagesAt(limit), messagesAt(limit + 1)]).toEqual([[], [expect.stringContaining(message)]]);
});

test('a configuration is limited to 10,000 included files', () => {
  const home = workspace({ conf: 'include sites/*;', ...emptyFiles(numbered(10000, (index) => `sites/${index}`)) });
  expect(checkConfiguration(`${home}/conf`)).toEqual([]);
  writeTree(home, { 'sites/more': '' });
  expect(checkConfiguration(`${home}/conf`)).toMatchObject([{ message: 'includes are limited to 10000 files' }]);
});

test('a worker reads 16 MiB of configuration, and is unsure past that', () => {
  const outlineAt = (size) => {
    const home = workspace({ conf: 'http { include a; server { server_name x; } }', a: comment(size) });
    const notes = { unreadable: [], unchanged: {}, indexNames: [] };
    return readOutline(`${home}/conf`, { time: Infinity }, notes, []);
  };
  expect([outlineAt(2 ** 24 - 100), outlineAt(2 ** 24)]).toMatchObject([
    { servers: [{ name: 'x' }], doubts: [] },
    { servers: [{ name: 'x' }], doubts: [expect.stringContaining('passes 16 MiB')] },
  ]);
});

test('a worker reads 10,000 files of configuration, and is unsure past that', () => {
  // The main file is one of them.
  const home = workspace({ conf: 'http { include sites/*; }', ...emptyFiles(numbered(9999, (at) => `sites/${at}`)) });
  const doubts = () =>
    readOutline(`${home}/conf`, { time: Infinity }, { unreadable: [], unchanged: {}, indexNames: [] }, []).doubts;
  expect(doubts()).toEqual([]);
  writeTree(home, { 'sites/more': '' });
  expect(doubts()).toEqual([expect.stringContaining('10000 files')]);
});

test('the limits that are settings have the defaults that the manual states', () => {
  expect(readSettings({})).toMatchObject({
    maxMemory: 256 * 2 ** 20,
    maxEntries: 200000,
    maxDirectories: 10000,
    maxDepth: 32,
    maxTime: 5000,
    archiveMaxSize: 256 * 2 ** 20,
    archiveMaxEntries: 50000,
    cacheMaxSize: 256 * 2 ** 20,
  });
});

test('a sitemap holds 50,000 pages', () => {
  const of = (count) =>
    sitemap(
      new URL('https://example.org/'),
      numbered(count).map((link) => ({ link, mtime: 0 })),
    );
  expect(of(50000).match(/<url>/g)).toHaveLength(50000);
  expect(() => of(50001)).toThrow('at most 50000 pages');
});
