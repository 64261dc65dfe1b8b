// Tests what is hidden by patterns, marker files and `$autols_symlinks`, in every output and from the guard.
import { beforeAll, describe, expect, test } from 'vitest';
import { LATIN_E } from '../support/engine.js';
import { SETTINGS_FROM_HEADERS, useSite } from '../support/site.js';
import { emptyFiles, writeTree } from '../support/tree.js';

const INCLUDE = `${SETTINGS_FROM_HEADERS} include autols/autols.conf;`;

const site = useSite({
  http: () => 'js_set $autols_hidden autols.hidden; merge_slashes off;',
  server: ({ www }) => `
    location /private/ { alias ${www}/tops/private/; ${INCLUDE} }
    location ~ ^/regex/(.*)$ { alias ${www}/$1; ${INCLUDE} }
    location /guarded/ { alias ${www}/; ${SETTINGS_FROM_HEADERS} if ($autols_hidden) { return 404; } include autols/autols.conf; }`,
});

describe('patterns', () => {
  const tree = emptyFiles(['.dot', 'a.bak', 'docs/draft1', 'docs/final', 'tmp', 'x/tmp/f', `caf${LATIN_E}`]);
  const everything = ['.dot', 'a.bak', 'café', 'docs/', 'docs/draft1', 'docs/final', 'tmp', 'x/', 'x/tmp/', 'x/tmp/f'];
  async function crawl(uri, settings, prefix = '') {
    const names = (await site.names(uri + prefix, settings)).map((name) => prefix + name);
    const below = await Promise.all(
      names.filter((name) => name.endsWith('/')).map((name) => crawl(uri, settings, name)),
    );
    return [...names, ...below.flat()];
  }
  beforeAll(() => site.dir(tree, 'tree'));

  test.each([
    [{ dotfiles: 'off' }, ['.dot']],
    [{ hide: '*.bak caf?' }, ['a.bak', 'café']],
    [{ hide: 'tmp' }, ['tmp', 'x/tmp/', 'x/tmp/f']],
    [{ hide: 'tmp/' }, ['x/tmp/', 'x/tmp/f']],
    [{ hide: '/tree/tmp docs/draft*' }, ['docs/draft1', 'tmp']],
    [{ ignores: '(?i)\\.BAK\\z ^/tree/docs/f é' }, ['a.bak', 'café', 'docs/final']],
    [{ ignores: '/x\\Z' }, ['x/', 'x/tmp/', 'x/tmp/f']],
  ])('%o hides %j', async (settings, hidden) => {
    const shown = await crawl('/tree/', { dotfiles: 'on', ...settings });
    expect(everything.filter((name) => !shown.includes(name))).toEqual(hidden);
  });

  test('a doubled slash gets past no pattern', async () => {
    expect(await site.names('/tree//docs//', { ignores: '^/tree/docs/final' })).toEqual(['draft1']);
    expect(await site.status('/tree//docs/', { hide: '/tree/docs' })).toBe(404);
  });

  test('entries that nginx cannot read can be left out', async () => {
    const uri = site.dir({ open: '', closed: { mode: 0 }, 'dir/': { mode: 0o111 }, dangling: { link: 'x' } });
    expect(await site.names(uri, { hideUnreadable: 'on' })).toEqual(['open']);
  });
});

describe('hidden directories', () => {
  beforeAll(() => {
    site.dir(
      emptyFiles([
        'private/sub/f',
        'private/site/index.html',
        'private/.www_hidden',
        'marked/.WWW_Hidden',
        'marked/sub/f',
        '.git/objects/f',
        'open/f',
      ]),
      'tops',
    );
  });

  test.each([
    'private/',
    'private',
    'private/sub/',
    'private/site/',
    'private/?archive=tar',
    'marked/',
    'marked',
    'marked/sub/',
    '.git/objects/',
  ])('%s answers 404', async (path) => {
    for (const prefix of ['/tops/', '/bare/tops/', '/regex/tops/'])
      expect(await site.status(prefix + path, { hide: 'private' }), prefix).toBe(404);
  });

  test("a location's own root is never hidden", async () => {
    expect(await site.names('/private/', { hide: 'private' })).toEqual(['site/', 'sub/']);
    expect(await site.names('/private/sub/', { hide: 'private' })).toEqual(['f']);
    expect(await site.names('/tops/.git/', { root: site.path('/tops/.git') })).toEqual(['objects/']);
  });

  test('unlinked ones list for whoever knows the URL', async () => {
    const settings = { hiddenDirectories: 'unlinked' };
    expect([await site.names('/tops/', settings), await site.names('/tops/marked/', settings)]).toEqual([
      ['open/'],
      ['sub/'],
    ]);
  });

  test('markers can be switched off', async () => {
    expect(await site.names('/tops/', { markers: 'off' })).toEqual(['marked/', 'open/', 'private/']);
  });

  test('a marker counts in a directory that can be entered but not read', async () => {
    const uri = site.dir({ 'home/.www_HIDDEN': '', 'home/public/f': '', 'home/': { mode: 0o111 } });
    expect([await site.names(uri), await site.status(`${uri}home/public/`)]).toEqual([[], 404]);
  });

  test('browse marked lists only marked directories', async () => {
    const uri = site.dir(emptyFiles(['a/.WWW_browsable', 'a/f', 'a/yes/.www_browsable', 'a/no/f']));
    const settings = { browse: 'marked' };
    expect(await site.names(`${uri}a/`, settings)).toEqual(['yes/', 'f']);
    expect([await site.status(uri, settings), await site.status(`${uri}a/no/`, settings)]).toEqual([403, 403]);
  });
});

describe('$autols_symlinks', () => {
  beforeAll(() => {
    const outside = writeTree(`${site.www}-sibling`, { 'sub/f': '' });
    site.dir(
      {
        'dir/f': '',
        near: { link: 'dir' },
        far: { link: '../tops/open/f' },
        out: { link: outside },
        dangling: { link: 'x' },
      },
      'links',
    );
  });

  test.each([
    ['follow', ['dir/', 'near/', 'out/', 'dangling', 'far'], 200, 200],
    ['inside', ['dir/', 'near/', 'far'], 200, 404],
    ['hide', ['dir/'], 404, 404],
  ])('%s', async (symlinks, names, near, out) => {
    expect(await site.names('/links/', { symlinks })).toEqual(names);
    for (const prefix of ['/links/', '/regex/links/']) {
      const statuses = await Promise.all(
        ['near/', 'out/', 'out/sub/'].map((path) => site.status(prefix + path, { symlinks })),
      );
      expect(statuses, prefix).toEqual([near, out, out]);
    }
  });
});

describe('nothing hidden reaches any output', () => {
  // Every planted name or content holds "secret", and weighs enough to show in a total.
  const secret = { content: `<title>secret</title>${' '.repeat(1e5)}` };
  const planted = (outside) => ({
    'shown-1.0.txt': 'shown',
    '.secret-9.0': secret,
    'secret-9.1.bak': secret,
    'secret.nfo': secret,
    'ignored-secret-9.2': secret,
    'secret-dir-9.3/inner': secret,
    'marked/.www_hidden': '',
    'marked/secret-9.4': secret,
    'curated/RULES': 'ignore secret\nlist shown',
    'curated/shown.txt': 'shown',
    'curated/secret-9.5': secret,
    'curated/unmatched/secret': secret,
    'README.md': { link: `${outside}/secret.html` },
    'HEADER.md': { link: '.secret-9.0' },
    'descript.ion': { link: `${outside}/descript.ion` },
    'out.html': { link: `${outside}/secret.html` },
    'in.html': { link: 'marked/secret-9.4' },
    'out-dir': { link: outside },
    'in-dir': { link: 'secret-dir-9.3' },
  });
  const settings = {
    hide: '*.bak secret.nfo secret-dir*',
    ignores: '/ignored-',
    rules: 'RULES',
    archive: 'tree',
    search: 'on',
    directorySizes: 'on',
    htmlTitles: 'on',
    sections: 'Body JSVariable',
  };
  const queries = [
    '',
    'F=0',
    'format=json',
    'format=xml',
    'format=text',
    'q=e',
    'q=ecret&format=json',
    'q=inner',
    'P=*',
    'C=D',
    'C=S&limit=50',
    'latest=*',
    'archive=tar',
    'archive=zip',
  ];

  beforeAll(() => {
    const outside = writeTree(`${site.home}/outside`, {
      'secret.html': secret,
      'descript.ion': 'shown-1.0.txt secret',
      'README.md': 'secret',
    });
    site.dir(planted(outside), 'planted');
    site.dir(planted(outside), 'planted/deeper');
  });

  test.each(
    ['follow', 'inside', 'hide'].flatMap((symlinks) =>
      ['modern', 'classic', 'autoindex'].map((theme) => [symlinks, theme]),
    ),
  )('with symlinks %s, in %s', async (symlinks, theme) => {
    const cache = site.newCache();
    for (const uri of ['/planted/', '/planted/deeper/', '/regex/planted/', '/planted/curated/']) {
      for (const query of queries) {
        const reply = await site.get(`${uri}?${query}`, { ...settings, symlinks, theme, cache });
        const everything = `${reply.rawHeaders.join('\n')}\n${reply.body.toString('latin1')}`;
        expect(reply.status, uri + query).toBeOneOf(query.startsWith('latest') ? [302, 404] : [200]);
        expect(everything, uri + query).not.toMatch(/secret|marked\b/i);
        if (!/^(q|latest)=/.test(query)) expect(everything, uri + query).toContain('shown');
      }
    }
    const totals = JSON.parse(await site.text('/planted/?format=json', { ...settings, symlinks })).filter(
      ({ type, size }) => type === 'directory' && size,
    );
    expect(totals.map(({ name, size }) => [name, size])).toEqual([
      ['curated', 5],
      ['deeper', 10],
    ]);
  });

  test('nor is anything read in a directory that a link out of the tree leads to', async () => {
    const all = { ...settings, cache: site.newCache() };
    expect(await site.text('/planted/out-dir/', all)).not.toMatch(/>secret</);
    expect(await site.status('/planted/out-dir/?archive=tar', all)).toBe(403);
  });

  test.each([
    ['shown-1.0.txt', {}, 200],
    ['deeper/', {}, 200],
    ['.secret-9.0', {}, 404],
    ['deeper/secret-9.1%2Ebak', {}, 404],
    ['ignored-secret-9.2', {}, 404],
    ['deeper/../secret-dir-9.3//inner', {}, 404],
    ['marked/secret-9.4', {}, 404],
    ['out.html', {}, 200],
    ['out.html', { symlinks: 'inside' }, 404],
    ['marked/secret-9.4', { hiddenDirectories: 'unlinked' }, 200],
    ['secret-9.1.bak', { hiddenDirectories: 'unlinked' }, 404],
    ['shown-1.0.txt', { ignores: '(' }, 404],
  ])('the download guard answers %s under %o with %d', async (path, more, status) => {
    expect(await site.status(`/guarded/planted/${path}`, { ...settings, ...more })).toBe(status);
  });
});
