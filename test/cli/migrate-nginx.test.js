// Tests that what autoindex and fancyindex listed still lists after `migrate`, with the same header, and that templates
// are refused.
import { expect, test } from 'vitest';
import { migrate } from '../../src/hosts/cli/migrate/migrate';
import { FANCYINDEX, repliesFrom, startOldNginx, startTranslation } from '../support/migration.js';
import { emptyFiles, writeTree } from '../support/tree.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();

function translate(source, home = workspace({})) {
  writeTree(home, { 'old.conf': source });
  return migrate(`${home}/old.conf`, {});
}

test.each(FANCYINDEX ? ['autoindex', 'fancyindex'] : ['autoindex'])(
  'what %s listed by URL still lists',
  async (lister) => {
    const directories = ['.well-known', '.well-known/acme', 'a/.git', 'marked', '.regex/in', '.own', 'either'];
    const home = workspace(emptyFiles([...directories.map((name) => `www/${name}/a`), 'www/marked/.www_hidden']));
    const old = `root ${home}/www; ${lister} on;
    location ~ /\\.regex { expires 1h; }
    location ~ ^/either/|\\.txt$ { expires 1h; }
    location /.own/ { expires 1h; }`;
    const uris = directories.map((name) => `/${name}/`);
    const theirs = await repliesFrom(await startOldNginx(home, old), uris);
    const ours = await repliesFrom(await startTranslation(home, translate(`server { ${old} }`, home)), uris);
    expect([...theirs, ...ours].map(({ status }) => status)).toEqual([...uris, ...uris].map(() => 200));
  },
);

test.skipIf(!FANCYINDEX)('a header is the same as under fancyindex, whichever lister the location gets', async () => {
  const headers = {
    plain: '/theme/h.html',
    beside: 'h.html',
    rewritten: '/moved/h.html',
    returned: '/returned.html',
    captured: '/captured/h.html',
    filtered: '/filtered/h.html',
    below: 'sub/h.html',
    above: '../theme/h.html',
    text: 'h.txt',
    missing: '/theme/none.html',
  };
  const files = [...Object.keys(headers), 'theme', 'moved'].flatMap((directory) =>
    ['h.html', 'h.txt', 'sub/h.html'].map((name) => [`www/${directory}/${name}`, `<p>header ${directory}/${name}</p>`]),
  );
  const home = workspace(Object.fromEntries(files));
  const old = `root ${home}/www; fancyindex on;
    location /moved/ { rewrite ^ /theme/h.html last; }
    location = /returned.html { return 200 "<p>header returned</p>"; }
    location ~ ^/captured/(h\\.html)$ { alias ${home}/www/theme/$1; }
    location = /filtered/h.html { sub_filter_types *; sub_filter filtered other; }
    ${Object.entries(headers)
      .map(([name, header]) => `location /${name}/ { fancyindex_header ${header}; }`)
      .join('\n')}`;
  const uris = [...Object.keys(headers).map((name) => `/${name}/`), '/beside/sub/'];
  const shown = (replies) => replies.map(({ status, text }) => [status, /<p>header.*?<\/p>/.exec(text)?.[0]]);
  const theirs = await repliesFrom(await startOldNginx(home, old), uris);
  const translation = translate(`server { ${old} }`, home);
  const ours = await repliesFrom(await startTranslation(home, translation), uris);
  expect(shown(ours)).toEqual(shown(theirs));
  expect(translation).toContain(`set $autols_header ${home}/www/theme/h.html;`);
  expect(translation).toContain('set $autols_header h.html;');
});

test.each([
  ['location /h.html { js_content main.header; }', '/h.html', '"js_content" at'],
  ['rewrite ^/h /x;', '/h.html', '"rewrite" at'],
  ['ssi on;', '/h.html', '"ssi" at'],
  ['location ~ \\.html$ { root /other; }', 'h.html', 'may take it'],
  ['', '/$1/h.html', 'its path is not plain text'],
  ['', 'h.html local', 'depends on where nginx is started'],
])('after %j, the header %s keeps fancyindex', (more, header, reason) => {
  const translation = translate(`root /no/such; ${more} location / { fancyindex on; fancyindex_header ${header}; }`);
  expect(translation).toMatch(/^ +fancyindex on;/m);
  expect(translation.split('not switched to autols')[1]).toContain(reason);
});

test.each([
  ['server { listen ${PORT};\nroot $ROOT; autoindex on; }', ['1: ${PORT}', '2: $ROOT']],
  ['server { root ${root:-/srv}; autoindex on; }', ['1: ${root:-/srv}']],
  ['server {\n{% if open %}\nroot {{ root }}; autoindex on; }', ['2: {% if open %}', '3: {{ root }}']],
  ['location __PATH__/ { alias <%= @dir %>; autoindex on; }', ['1: __PATH__', '1: <%= @dir %>']],
  ['server.document-root = "${root}"\nserver.port = @PORT@', ['1: ${root}', '2: @PORT@']],
  ['DocumentRoot {{ .Root }}\nOptions Indexes', ['1: {{ .Root }}']],
])('the placeholders of %j are named', (source, places) => {
  for (const place of places) expect(() => translate(source)).toThrow(`old.conf:${place}`);
});

test("nginx's own variables are no placeholders, and an unknown one is named in the summary", () => {
  const own = 'set $DIR a; # {{ old }}\nlocation ~ ^/(?<user>\\w+)/ { root /${DIR}/${host}/${user}; autoindex on; }';
  expect(translate(own)).toContain('Every listing directive was carried over');
  expect(translate('location / { root ${webroot}; autoindex on; }')).toContain('${webroot} is taken for a variable');
});
