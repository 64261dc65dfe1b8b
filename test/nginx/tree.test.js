// Tests the features that walk a tree, which are search and directory sizes, and the limits of a walk.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { LATIN_E, LATIN_E_HREF } from '../support/engine.js';
import { rowLinks } from '../support/http.js';
import { useSite } from '../support/site.js';
import { emptyFiles, numbered } from '../support/tree.js';
import { waitUntilTreeSettles } from '../support/waiting.js';

const site = useSite();

describe('search', () => {
  const tree = {
    ...emptyFiles(['Notes.txt', 'a/notes/other', 'a/b #/nötes <1>', `${LATIN_E}/notes`]),
    'a/up': { link: '..' },
  };
  const search = { search: 'on' };

  test('is only a filter unless it is turned on', async () => {
    expect(await site.names(`${site.dir(tree)}?q=notes`)).toEqual(['Notes.txt']);
  });

  test('finds names below, with paths that download', async () => {
    const uri = site.dir(tree);
    expect(JSON.parse(await site.text(`${uri}?q=NOTES&format=json`, search)).map(({ name }) => name)).toEqual([
      'a/notes',
      'Notes.txt',
      'a/b #/nötes <1>',
      'é/notes',
    ]);
    const reply = await site.ok(`${uri}?q=notes`, search);
    expect(rowLinks(reply.text)).toEqual([
      'a/notes/',
      'a/b%20%23/n%C3%B6tes%20%3C1%3E',
      `${LATIN_E_HREF}/notes`,
      'Notes.txt',
    ]);
    for (const link of rowLinks(reply.text)) await site.ok(uri + link);
    expect(reply.headers['x-autols-incomplete']).toBeUndefined();
  });

  test.each([
    [{ maxDepth: 2 }, { maxDepth: 1 }, 'the limit of 1 levels ($autols_max_depth)'],
    [{ maxEntries: 9 }, { maxEntries: 8 }, 'the limit of 8 entries ($autols_max_entries)'],
    [{ maxDirectories: 5 }, { maxDirectories: 2 }, 'the limit of 2 directories ($autols_max_directories)'],
    [{ maxTime: '1m' }, { maxTime: '0' }, 'the limit of 0 s ($autols_max_time)'],
  ])('is whole with %o, and says that it stopped with %o', async (enough, tooLittle, reason) => {
    const uri = `${site.dir(tree)}?q=notes`;
    expect((await site.ok(uri, { ...search, ...enough })).headers['x-autols-incomplete']).toBeUndefined();
    expect((await site.ok(`${uri}&format=json`, { ...search, ...tooLittle })).headers['x-autols-incomplete']).toBe(
      `The search stopped at ${reason}.`,
    );
    for (const theme of ['modern', 'classic'])
      expect(await site.text(uri, { ...search, ...tooLittle, theme })).toContain(reason);
  });

  test('says so if it skipped a directory', async () => {
    const reply = await site.ok(`${site.dir({ 'closed/': { mode: 0 } })}?q=x`, search);
    expect(reply.headers['x-autols-incomplete']).toBe('The search skipped a directory that cannot be read.');
  });

  test('links that multiply the paths are bounded', async () => {
    const levels = Array.from({ length: 25 }, (_, level) =>
      [`l${level}/a`, `l${level}/b`].map((name) => [name, { link: `../l${level + 1}` }]),
    );
    const reply = await site.ok(`${site.dir(Object.fromEntries(levels.flat()))}?q=nothing`, {
      ...search,
      maxEntries: 2000,
      maxTime: '1m',
    });
    expect(reply.headers['x-autols-incomplete']).toContain('2000 entries');
  });
});

describe('directory sizes', () => {
  const tree = {
    'big/a': { size: 1000 },
    'big/sub/deep/b': { size: 2000 },
    'big/loop': { link: '..' },
    'empty/': {},
    'small/a': { size: 5 },
    file: { size: 1 },
  };
  const sizes = async (uri, settings) =>
    JSON.parse(await site.text(uri, { directorySizes: 'on', format: 'json', ...settings })).map(
      ({ name, size, incomplete }) => `${name} ${size}${incomplete ? '+' : ''}`,
    );

  test('are totals that sort', async () => {
    const uri = site.dir(tree);
    expect(await sizes(`${uri}?sort=size`)).toEqual(['empty 0', 'small 5', 'big 3000', 'file 1']);
    expect(await site.names(`${uri}?sort=size`, { directorySizes: 'on' })).toEqual([
      'empty/',
      'small/',
      'big/',
      'file',
    ]);
    expect(await sizes(uri, { directorySizes: 'off' })).toContain('big undefined');
  });

  test('an incomplete one is marked', async () => {
    const uri = site.dir({ ...tree, 'closed/': { mode: 0 } });
    const settings = { directorySizes: 'on', maxDepth: 2 };
    expect(await sizes(uri, settings)).toEqual(['big 1000+', 'closed 0+', 'empty 0', 'small 5', 'file 1']);
    expect(await site.text(uri, settings)).toMatch(/title="at least 1000 bytes">&ge; 1000 B[^]*title="5 bytes">5 B/);
    expect(await site.text(uri, { ...settings, theme: 'classic' })).toMatch(/ 1000\+\n[^]* 5\n/);
  });

  test('one long walk serves every order, until the ttl', async () => {
    const uri = site.dir({ ...tree, ...emptyFiles(numbered(200).map((name) => `big/${name}`)) });
    const settings = { cache: site.newCache(), cacheTtl: '1h' };
    await waitUntilTreeSettles(site.path(uri));
    await sizes(uri, settings);
    fs.truncateSync(site.path(`${uri}small/a`), 7);
    expect(await sizes(`${uri}?sort=date`, settings)).toContain('small 5');
    expect(await sizes(`${uri}?sort=date`, { ...settings, cacheTtl: '1ms' })).toContain('small 7');
  });
});
