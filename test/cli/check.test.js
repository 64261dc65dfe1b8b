// Tests what `autols check` reports about templates, RULES files and directories.
import { expect, test } from 'vitest';
import { autols } from '../support/tools.js';
import { savedForms } from '../support/tree.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();

async function check(tree, ...args) {
  const cwd = workspace(tree);
  const { status, stdout, stderr } = await autols(['check', ...args], { cwd });
  return [status, (stdout + stderr).replaceAll(`${cwd}/`, '')];
}

test('the built-in templates, includes and sample rules are clean', async () => {
  const files = ['modern', 'classic', 'autoindex', 'bare'].map((name) => `templates/${name}.html`);
  expect(await autols(['check', ...files, 'nginx/autols.conf', 'templates/sample/releases/RULES'])).toEqual({
    status: 0,
    stdout: 'No errors.\n',
    stderr: '',
  });
});

test('points out names and texts that look like another encoding, until that is named', async () => {
  const russian =
    'Здесь лежат установочные образы системы и их контрольные суммы. Перед установкой проверьте подпись. ';
  const in1251 = Buffer.from(
    [...russian].map((letter) => (letter < 'А' ? letter.charCodeAt(0) : letter.charCodeAt(0) - 0x350)),
  );
  const french = Buffer.from(
    'Les fichiers sont ici, déjà prêts à être téléchargés pour une installation complète.',
    'latin1',
  );
  const tree = { RULES: 'list .', 'README.txt': in1251, 'HEADER.txt': french };
  const [status, output] = await check(tree, '.');
  expect([status, output.match(/.*looks like.*/g)]).toEqual([
    0,
    [
      expect.stringContaining(
        'README.txt looks like windows-1251, not windows-1252; if so, set $autols_encoding windows-1251',
      ),
    ],
  ]);
  expect((await check(tree, '--encoding', 'cp1251', '.'))[1]).not.toContain('README.txt looks');
});

test('a template: file, line, column and a caret, also inside an include', async () => {
  expect(
    await check(
      { 'page.html': '<!--[Include?File=part.html]-->', 'part.html': 'a\n\té <!--[X?Escap=Uri]-->' },
      'page.html',
    ),
  ).toEqual([
    1,
    'part.html:2:4: error: unknown attribute "Escap"; did you mean "Escape"?\n     é <!--[X?Escap=Uri]-->\n       ^\n1 error.\n',
  ]);
});

test('a likely slip in a name is a hint, not an error', async () => {
  const [status, output] = await check(
    { 'page.html': '<!--[RequestURI]--><!--{EntryLop}--><!--{/EntryLop}--><!--[Mine]-->' },
    'page.html',
  );
  expect([status, output.match(/did you mean "\w+"/g)]).toEqual([
    0,
    ['did you mean "RequestUri"', 'did you mean "EntryLoop"'],
  ]);
});

test('RULES: every mistake, in order', async () => {
  const [status, output] = await check({ RULES: 'printfile gone.html\nlist a(\n  sufixes .a' }, 'RULES');
  expect([status, output.match(/^RULES:\d+:\d+: error: \S+ \S+/gm)]).toEqual([
    1,
    ['RULES:1:1: error: printfile gone.html:', 'RULES:2:6: error: bad pattern', 'RULES:3:3: error: option "sufixes":'],
  ]);
});

const CONFIGURATION = `# é
map $host $autols_theme { default modern; a.example fancy; }
server {
  location ~ ^/(?<autols_titel>\\w+)/ {
    set $autols_hidee "x"; # set $autols_comment 1;
    set $autols_ignores "\\.bak$";
    set $autols_hide "$autols_hide 'open";
    set $autols_sort $arg_sort;
    autols_sections Body;
    include more/*.conf;
  }
}
`;

test.each(Object.entries({ 'UTF-8': CONFIGURATION, ...savedForms(CONFIGURATION) }))(
  'an nginx configuration in %s',
  async (_, saved) => {
    const [status, output] = await check(
      { 'site.conf': saved, 'more/a.conf': 'set $autol_cache /x;\nset $autols_template_path /no/such.html;' },
      'site.conf',
    );
    expect([status, output.match(/^\S+ error: .*/gm)]).toEqual([
      1,
      [
        'site.conf:4:14: error: $autols_titel is no setting; did you mean "$autols_title"?',
        'site.conf:5:9: error: $autols_hidee is no setting; did you mean "$autols_hide"?',
        'site.conf:9:5: error: "autols_sections" is a directive of the C module; write "set $autols_sections …;", or run "autols migrate"',
        'more/a.conf:1:5: error: $autol_cache is no setting; did you mean "$autols_cache"?',
        'site.conf:2:53: error: $autols_theme "fancy": expected one of: modern, classic, autoindex, fancyindex, apache',
        'site.conf:6:25: error: nginx refuses a bare "$" here; end a pattern with \\z instead',
        `site.conf:7:22: error: $autols_hide "'open": the quote in 'open is never closed`,
        'more/a.conf:2:27: error: $autols_template_path: there is no file /no/such.html',
      ],
    ]);
  },
);

test('a directory: which rule takes each file, and which none takes', async () => {
  const tree = { 'd/RULES': 'ignore old\nlist zip', 'd/a.zip': '', 'd/old.zip': '', 'd/notes': '', 'd/b.bak': '' };
  expect(await check(tree, 'd', '--hide', '*.bak')).toEqual([
    0,
    'a.zip    line 2: list zip\nnotes    no rule\nold.zip  line 1: ignore old\nhidden: /b.bak ($autols_hide *.bak)\nhint: no rule takes notes, so it is not shown\nNo errors.\n',
  ]);
});

test('a directory without RULES: what is there is checked', async () => {
  expect(await check({ 'd/a.zip': '' }, 'd')).toEqual([0, 'No errors.\n']);
  expect(await check({ 'd/a.zip': '' }, 'd', '--overrides', 'hide')).toEqual([0, 'No errors.\n']);
  const [status, output] = await check({ 'd/sub/RULES': 'lsit zip', 'd/.autols': 'titel x' }, 'd');
  expect([status, output.match(/^\S+(?= error:)/gm)]).toEqual([1, ['d/.autols:1:1:', 'd/sub/RULES:1:1:']]);
  expect(await check({ 'd/a.zip': '' }, 'd', '--rules', 'LAYOUT')).toEqual([
    1,
    expect.stringContaining('d has no LAYOUT file'),
  ]);
});

test.each([
  ['missing.html', 'cannot read missing.html: no such file'],
  ['loop.conf', 'includes itself'],
  ['open.conf', 'open.conf:1:1: error: the "server" block is never closed'],
])('%s fails clearly', async (path, message) => {
  expect(await check({ 'loop.conf': 'include loop.conf;', 'open.conf': 'server {' }, path)).toEqual([
    1,
    expect.stringContaining(message),
  ]);
});
