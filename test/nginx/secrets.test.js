// Tests that nothing hidden reaches any output, by whatever URL. Random trees are served by nginx and compared with a
// plain model; single cases follow.
import fs from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { buildSite } from '../../src/hosts/cli/build/build';
import { linesOf } from '../support/http.js';
import { rounds, SEED } from '../support/seeds.js';
import { SETTINGS_FROM_HEADERS, useSite } from '../support/site.js';
import { succeed, tool } from '../support/tools.js';
import { modelOf, PLANS } from '../support/tree-model.js';
import { emptyFiles, readTree, writeTree } from '../support/tree.js';

const UNZIP = tool('unzip');
const GUARDED = `${SETTINGS_FROM_HEADERS} if ($autols_hidden) { return 404; } include autols/autols.conf;`;

const site = useSite({
  // The guard is set up without the "map" line, as the first release had it.
  http: () => 'js_set $autols_hidden autols.hidden;',
  server: ({ www }) => `
    location /guarded/ { alias ${www}/; ${GUARDED} }
    location ~ ^/regex/(.*)$ { alias ${www}/$1; ${SETTINGS_FROM_HEADERS} include autols/autols.conf; }
    location /files/staff/ { alias ${www}/files/staff/; ${GUARDED} }`,
});

function filesInTar(bytes) {
  const files = {};
  for (let at = 0; bytes[at] > 0;) {
    const name = bytes.toString('utf8', at, bytes.indexOf(0, at));
    const size = parseInt(bytes.toString('utf8', at + 124, at + 135), 8);
    if (!name.endsWith('/'))
      files[name.slice(name.indexOf('/') + 1)] = bytes.toString('utf8', at + 512, at + 512 + size);
    at += 512 * (1 + Math.ceil(size / 512));
  }
  return files;
}

const RUNS = Number(process.env.AUTOLS_RUNS ?? rounds(25));

test.each(fc.sample(PLANS, { seed: SEED, numRuns: RUNS }).map((plan, number) => [number, plan]))(
  'random tree %d',
  async (number, plan) => {
    const model = modelOf(plan, writeTree(`${site.home}/outside`, { far: 'far' }));
    const { isGuarded, symlinks } = plan;
    const home = site.dir(model.tree);
    const uri = (isGuarded ? '/guarded' : ['', '/regex'][number % 2]) + home;
    const settings = {
      symlinks,
      hide: model.hide(uri),
      rules: 'RULES',
      archive: 'tree',
      search: 'on',
      directorySizes: 'on',
      cache: site.newCache(),
    };
    const secrets = new RegExp(model.secrets.join('|') || '^$.');

    for (const { path, node, isOpen } of model.paths) {
      const ask = (query = '') => site.get(uri + path + query, settings);
      if (node.kind === 'file' || !isOpen) {
        const queries = node.kind === 'file' ? (isGuarded ? [''] : []) : ['', '?archive=zip', '?q=n'];
        for (const query of queries) expect((await ask(query)).status, path + query).toBe(isOpen ? 200 : 404);
        continue;
      }
      const names = async (query) => linesOf((await ask(query)).text).sort();
      expect(await names('?format=text'), path).toEqual(model.names(model.visible(node, isGuarded)));
      if (node.isOutside) continue;
      const below = model.searched(node, isGuarded);
      const archived = model.archived(below);
      expect(await names('?format=text&q=n'), path).toEqual(model.names(below));
      expect(filesInTar((await ask('?archive=tar')).body), path).toEqual(archived);
      const total = JSON.parse((await ask('?format=json')).text).reduce(
        (sum, { type, size = 0 }) => sum + (type === 'directory' ? size : 0),
        0,
      );
      const inSubdirectories = node.rules ? [] : Object.entries(archived).filter(([name]) => name.includes('/'));
      expect(total, path).toBe(inSubdirectories.map(([, content]) => content).join('').length);
      for (const query of ['', '?format=xml', '?F=0&q=n', '?archive=zip']) {
        const reply = await ask(query);
        expect([reply.status, secrets.exec(reply.body.toString('latin1'))], path + query).toEqual([200, null]);
      }
    }

    const out = `${site.home}/built-${number}`;
    const quiet = vi.spyOn(console, 'log').mockImplementation(() => undefined);
    await buildSite(
      site.path(home),
      { out, pageName: 'index', json: true },
      { autols_hide: model.hide('/'), autols_symlinks: symlinks, autols_rules: 'RULES' },
    );
    quiet.mockRestore();
    expect(secrets.exec(JSON.stringify(readTree(out)))).toBeNull();
    const filesOf = (rows) => model.names(rows).filter((name) => !name.endsWith('/'));
    const built = JSON.parse(fs.readFileSync(`${out}/index.json`, 'utf8')).filter(({ type }) => type === 'file');
    expect(built.map(({ name }) => name).sort()).toEqual(filesOf(model.visible(model.top, false)));
  },
);

describe('the guard', () => {
  const status = (uri, settings) => site.status(`/guarded${uri}`, settings);

  test('keeps back a welcome file that is hidden, or a link that may not be followed', async () => {
    const uri = site.dir({ 'a/index.html': 'a', 'b/index.html': { link: site.file('far.html', 'far') } });
    expect([await status(`${uri}a/`), await status(`${uri}b/`)]).toEqual([200, 200]);
    expect([
      await status(`${uri}a/`, { hide: 'index.html' }),
      await status(`${uri}b/`, { symlinks: 'inside' }),
    ]).toEqual([404, 404]);
  });

  test('under "browse marked", refuses the files of other directories', async () => {
    const uri = site.dir({ ...emptyFiles(['yes/.www_browsable', 'yes/f', 'no/f']), 'yes/link': { link: '../no/f' } });
    const statuses = await Promise.all(
      ['yes/f', 'no/f', 'yes/link'].map((path) => status(uri + path, { browse: 'marked' })),
    );
    expect(statuses).toEqual([200, 404, 404]);
  });

  test('takes the rows of links into a hidden pool, which stay without it', async () => {
    const uri = site.dir({ '.pool/a.iso': '', 'a.iso': { link: '.pool/a.iso' } });
    expect([await site.names(uri), await site.names(`/guarded${uri}`)]).toEqual([['a.iso'], []]);
  });
});

test('a marker does not hide the top of its own location', async () => {
  site.dir(emptyFiles(['staff/.www_hidden', 'staff/payroll']), 'files');
  expect([await site.names('/files/'), await site.names('/files/staff/')]).toEqual([[], ['payroll']]);
});

test('recursive RULES list nothing that those further down ignore, and print no link to something hidden', async () => {
  const uri = site.dir({
    RULES: 'global recursive 1\nprintfile .top\nprintfile link\nlist zip',
    '.top': 'printed-top',
    link: { link: '.secret' },
    '.secret': 'secret',
    'sub/RULES': 'ignore app-2\nlist .',
    ...emptyFiles(['sub/app-1.zip', 'sub/app-2.zip']),
  });
  const settings = { rules: 'RULES' };
  expect((await site.text(uri, settings)).match(/printed-top|secret|app-\d(?=\.zip<)/g)).toEqual([
    'printed-top',
    'app-1',
  ]);
  expect((await site.get(`${uri}?latest=app-*`, settings)).headers.location).toBe('sub/app-1.zip');
});

describe('a cache inside a served tree', () => {
  beforeAll(() => site.dir({ 'cache/': { mode: 0o777 }, a: '' }, 'inside'));

  test.each(['/inside/', '/files/staff/'])('is refused at %s', async (uri) => {
    const settings = { cache: site.path('/inside/cache'), archive: 'tree' };
    expect([await site.status(uri, settings), await site.status(`${uri}?archive=tar`, settings)]).toEqual([200, 500]);
    expect([fs.readdirSync(settings.cache), site.log()]).toEqual([
      [],
      expect.stringContaining('lies inside a tree that is served'),
    ]);
  });
});

test.skipIf(!UNZIP)('a name cannot leave an archive that is unpacked on Windows', async () => {
  const uri = site.dir(emptyFiles(['a\\..\\..\\x']), 'slanted');
  const { body } = await site.ok(`${uri}?archive=zip`, { archive: 'files', cache: site.newCache() });
  const members = linesOf(await succeed(UNZIP, ['-Z1', site.file('a.zip', body)]));
  expect(members).toEqual(['slanted/', 'slanted/a%5C..%5C..%5Cx']);
});

test('a name can neither run in a spreadsheet nor turn its text around', async () => {
  const uri = site.dir(emptyFiles([' =1+1', 'photo\u202egnp.exe']));
  expect(await site.render('<!--{EntryLoop?Match= *}--><!--[EntryName]--><!--{/EntryLoop}-->', uri, {}, 'a.csv')).toBe(
    "' =1+1",
  );
  for (const more of [{}, { theme: 'classic' }, { format: 'text' }, { rules: site.file('RULES', 'list .') }])
    expect(await site.text(uri, more)).toMatch(/^(?![^]*\u202e)[^]*photo\ufffdgnp/);
  expect(await site.text(`${uri}?format=json`)).toContain('photo\u202egnp.exe');
});
