// Every nginx example in the manual is run, with its paths moved into a scratch directory.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { IS_MATRIX } from '../support/engine.js';
import { fetchRaw, hrefsIn, linesOf } from '../support/http.js';
import { startServer } from '../support/server.js';
import { autols, run, tool } from '../support/tools.js';
import { emptyFiles, writeTree } from '../support/tree.js';
import { waitUntilTreeSettles } from '../support/waiting.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();
const PAGES = [
  'README.md',
  ...fs
    .readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (path) => fs.readFileSync(path, 'utf8');

const BLOCKS = PAGES.flatMap((page) =>
  [...read(page).matchAll(/^```(\w*)\n([^]*?)^```/gm)].map(({ 1: language, 2: text, index }) => {
    const heading = read(page)
      .slice(0, index)
      .match(/^#+ .*/gm)
      .at(-1)
      .replace(/^#+ /, '');
    return { title: `${page}: ${heading}`, language, text };
  }),
);
const block = (title, language) =>
  BLOCKS.find((found) => found.title.endsWith(title) && found.language === language).text;

const DIRECTORIES = [
  'files',
  'mirror',
  'share',
  'downloads',
  'red/archive',
  '.well-known',
  'wordpress/wp-content/uploads/public',
  'wordpress/wp-content/plugins',
  'wordpress/wp-includes',
];
const FILES = ['app-1.0.tar.gz', 'a.bak', '.dot', 'backup.sql', 'private/file', 'staff/payroll', 'marked/.www_hidden'];
const as = (user) => ({ headers: { authorization: `Basic ${Buffer.from(`${user}:secret`).toString('base64')}` } });

async function withExample(text, use) {
  const home = workspace({
    ...emptyFiles(DIRECTORIES.flatMap((directory) => FILES.map((file) => `srv/${directory}/${file}`))),
    ...emptyFiles(FILES.map((file) => `home/ann/public_html/${file}`)),
    'srv/downloads/RULES': block('rules.md: Release pages', ''),
    'page.html': block('templates.md: Templates', 'html'),
    htpasswd: 'admin:{PLAIN}secret\nguest:{PLAIN}secret\n',
    'cache/': { mode: 0o777 },
    'srv/share/': { mode: 0o777 },
  });
  const moved = text
    .replaceAll('/etc/nginx/', `${home}/`)
    .replace(/(?<=[ =])\/(?=srv|home)/g, (slash) => `${home}${slash}`);
  const ofHttp = /^(?:js_import|js_set|uninitialized_variable_warn) .*\n|^map [^}]*\}\n/gm;
  const http =
    (moved.includes('js_import') ? '' : `js_import autols from ${home}/autols/autols.js;\n`) +
    (moved.match(ofHttp) ?? []).join('');
  const nginx = await startServer(
    home,
    (port) =>
      `${http} server { listen 127.0.0.1:${port}; root ${home}/srv; set $autols_cache ${home}/cache; ${moved.replace(ofHttp, '')} }`,
  );
  try {
    await use((uri, request) => fetchRaw(nginx.port, uri, request), { home, nginx });
  } finally {
    await nginx.stop();
  }
}

// The recipes are whole server blocks, which test/package/recipes.test.js follows step by step.
const EXAMPLES = BLOCKS.filter(({ title, language }) => language === 'nginx' && !title.startsWith('docs/recipes.md'));

// Each example starts an nginx, which is slow in a container. So the matrix repeats them only on the newest version.
test
  .skipIf(IS_MATRIX && process.env.AUTOLS_TARGET !== 'testing')
  .each(EXAMPLES.map(({ title, text }) => [title, text]))('%s', async (_, text) => {
  await withExample(text, async (get, { home, nginx }) => {
    if (!IS_MATRIX) expect(await autols(['check', `${home}/nginx.conf`])).toMatchObject({ status: 0 });
    const selector = /^location (?:\^~ )?(\S+)[^]*?autols\b/m.exec(text.replace(/^location \/ [^}]*\}/m, ''))[1];
    const reply = await get(
      { '~': text.includes('userdir') ? '/~ann/' : '/red/archive/', '@autols_error': '/missing' }[selector] ?? selector,
      as('guest'),
    );
    if (selector.startsWith('@'))
      expect([reply.status, reply.text]).toEqual([404, expect.stringContaining('<h1>Not found</h1>')]);
    else expect([reply.status, hrefsIn(reply.text)]).toEqual([200, expect.arrayContaining(['app-1.0.tar.gz'])]);
    expect(nginx.log()).not.toMatch(/\[(error|alert)\].* js|uninitialized|RULES:\d/);
  });
});

describe('the recipes do what they say', () => {
  test('hidden files cannot be downloaded', async () => {
    await withExample(block('Blocking downloads of hidden files', 'nginx'), async (get) => {
      const statuses = await Promise.all(
        ['app-1.0.tar.gz', 'a.bak', '.dot', 'private/file', 'marked/'].map(
          async (name) => (await get(`/files/${name}`)).status,
        ),
      );
      expect(statuses).toEqual([200, 404, 404, 404, 404]);
    });
  });

  test('an admin sees more than others, with the cache on', async () => {
    await withExample(block('Logins', 'nginx'), async (get, { home }) => {
      await waitUntilTreeSettles(`${home}/srv`);
      const names = async (user) => linesOf((await get('/files/?format=text', as(user))).text);
      for (let round = 0; round < 2; round++) {
        expect(await names('admin')).toEqual([
          'marked/',
          'private/',
          'staff/',
          '.dot',
          'a.bak',
          'app-1.0.tar.gz',
          'backup.sql',
        ]);
        expect(await names('guest')).toEqual(['staff/', 'a.bak', 'app-1.0.tar.gz', 'backup.sql']);
        expect([
          (await get('/files/private/', as('admin'))).status,
          (await get('/files/private/', as('guest'))).status,
          (await get('/files/')).status,
        ]).toEqual([200, 404, 401]);
      }
      expect(fs.readdirSync(`${home}/cache/pages`).filter((name) => /^\w{40}$/.test(name))).toHaveLength(3);
    });
  });

  test('users serve their own directory, and nothing else', async () => {
    await withExample(block('User directories', 'nginx'), async (get, { home }) => {
      writeTree(home, {
        'home/ann/diary': '',
        'home/ann/public_html/out': { link: '..' },
        'home/eve/public_html': { link: '/etc' },
      });
      // Only root can make a link that belongs to another user than its target.
      if (process.getuid() === 0) fs.lchownSync(`${home}/home/eve/public_html`, 65534, 65534);
      const expected = {
        '/~ann': 301,
        '/~ann/private/': 200,
        '/~ann/a.bak': 200,
        '/~ann/marked/': 404,
        '/~ann/out/': 404,
        '/~ann/%2e%2e/diary': 404,
        '/~bob/': 404,
        '/~../srv/files/': 404,
        '/~eve/': 403,
        '/~eve/passwd': 403,
      };
      for (const [uri, status] of Object.entries(expected)) expect((await get(uri)).status, uri).toBe(status);
      expect(linesOf((await get('/~ann/?format=text')).text)).not.toContain('out/');
    });
  });

  test('only the admin edits', async () => {
    await withExample(block('Editing in the browser', 'nginx'), async (get, { home }) => {
      fs.chmodSync(`${home}/srv/files`, 0o777);
      const body = JSON.stringify({ version: 'none', values: { 'a.bak': 'Old copy' } });
      const edit = async ({ headers }) =>
        (
          await get('/files/?edit=descriptions', {
            method: 'POST',
            body,
            headers: { ...headers, 'autols-editor': '1' },
          })
        ).status;
      const claimed = { headers: { authorization: `Basic ${btoa('admin:guess')}` } };
      expect([await edit({}), await edit(claimed), await edit(as('guest')), await edit(as('admin'))]).toEqual([
        401, 401, 403, 200,
      ]);
      const [admin, guest] = [(await get('/files/', as('admin'))).text, (await get('/files/', as('guest'))).text];
      expect([admin.includes('id="edit"'), guest.includes('id="edit"'), guest.includes('Old copy')]).toEqual([
        true,
        false,
        true,
      ]);
    });
  });

  test('search and archives stay out of a directory behind a login', async () => {
    await withExample(block('Whole-tree features', 'nginx'), async (get) => {
      for (const query of ['q=roll', 'archive=tar'])
        expect(await get(`/files/?${query}`)).toMatchObject({
          status: 200,
          text: expect.not.stringContaining('payroll'),
        });
      expect([(await get('/files/staff/')).status, (await get('/files/staff/', as('guest'))).text]).toEqual([
        401,
        expect.stringContaining('payroll'),
      ]);
    });
  });

  test.skipIf(!tool('curl'))(
    'the check for pipelines passes on the hardened tree, and fails once that changes',
    async () => {
      await withExample(block('one directory lists', 'nginx'), async (_, { home, nginx }) => {
        const check = () =>
          run('sh', ['-c', block('one directory lists', 'sh')], { env: { SITE: nginx.url, no_proxy: '*' } });
        expect(await check()).toMatchObject({ status: 0, stdout: '' });
        writeTree(home, { 'srv/wordpress/wp-includes/index.html': '' });
        expect(await check()).toMatchObject({ status: 1, stdout: '/wp-includes/ answered 200, not 403\n' });
      });
    },
  );
});

test.skipIf(IS_MATRIX)('every link within the manual leads somewhere', () => {
  const anchorsOf = (page) =>
    read(page)
      .match(/^#+ .*/gm)
      .map((line) =>
        line
          .replace(/^#+ |[^\w -]/g, '')
          .toLowerCase()
          .replaceAll(' ', '-'),
      );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(
        ([, file, anchor]) =>
          !fs.existsSync(join(dirname(page), file)) ||
          (anchor && !anchorsOf(file ? join(dirname(page), file) : page).includes(anchor)),
      )
      .map(([link]) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
});
