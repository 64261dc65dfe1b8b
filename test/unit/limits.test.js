import { expect, test } from 'vitest';
import { sitesIn } from '../../src/config/wiring/sites.lazy';
import { sitemap } from '../../src/hosts/cli/build/extras';
import { checkConfiguration } from '../../src/hosts/cli/check/configuration';
import { numbered } from '../support/tree.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();
const comment = (size) => `#${' '.repeat(size - 1)}`;

test.each([
  ['size', comment, 16 * 2 ** 20, 'over the limit of 16 MiB'],
  ['depth', (depth) => 'a { '.repeat(depth) + '}'.repeat(depth), 64, 'nest at most 64 deep'],
  ['includes', (count) => 'include empty;\n'.repeat(count), 10000, 'limited to 10000 files'],
])('a configuration is limited in its %s', (_, textOf, limit, message) => {
  const messagesAt = (amount) =>
    checkConfiguration(`${workspace({ conf: textOf(amount), empty: '' })}/conf`).map((problem) => problem.message);
  expect([messagesAt(limit), messagesAt(limit + 1)]).toEqual([[], [expect.stringContaining(message)]]);
});

test('a worker reads 4 MiB of configuration, and tells of the rest', () => {
  const troubles = [];
  const home = workspace({
    conf: 'include a; include b; server { server_name x; }',
    a: comment(3 * 2 ** 20),
    b: comment(2 ** 20),
  });
  expect(sitesIn(`${home}/conf`, (trouble) => troubles.push(trouble))).toMatchObject([{ name: 'x' }]);
  expect(troubles).toEqual([`cannot read ${home}/b: the configuration is over the limit of 4 MiB in all`]);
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
