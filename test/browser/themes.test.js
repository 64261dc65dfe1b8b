// Compares the themes fancyindex and apache, as `migrate` sets them up, with the pages of the real servers.
import { describe, expect, test } from 'vitest';
import { BROWSER, IS_FIREFOX, useBrowser } from '../support/browser.js';
import { outline } from '../support/dom.js';
import { fetchRaw } from '../support/http.js';
import { APACHE, FANCYINDEX, migrateFile, startApache, startOldNginx, startTranslation } from '../support/migration.js';
import { apachePreamble } from '../support/server.js';
import { writeTree } from '../support/tree.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();
const open = useBrowser();
const SIZES = [0, 972, 973, 1023, 1024, 1500, 10188, 10189, 996351, 996352, 12345678, 5e9];
const TREE = {
  ...Object.fromEntries(SIZES.map((size, index) => [`www/d/f${size}.bin`, { size, mtime: 1e9 - 99 * index }])),
  'www/d/a "<b>&é.txt': { size: 5, mtime: 1.1e9 },
  'www/d/p.png': { size: 6, mtime: 1.2e9 },
  'www/d/theme/': { mtime: 7e8 },
  'www/d/sub dir/': { mtime: 9e8 },
  'theme/top.html':
    '<!DOCTYPE html><html lang="fr"><head><title>Mine</title></head><body class="own"><div id="a"><h1>In ',
  'theme/bottom.html': '<p>End</p></div><footer>Own</footer></body></html>',
  'theme/part.html': '<div id="a"><p>Start</p>',
  'theme/notes.txt': 'a <b> c',
  'theme/s.css': '',
};

async function expectSamePages(old, home, uris) {
  const ours = await startTranslation(home, await migrateFile('old.conf', home));
  const page = await open('about:blank');
  const outlineAt = async ({ port }, uri) => {
    // Not by the browser: Apache runs as one process, which a connection kept in reserve would block.
    const { text } = await fetchRaw(port, uri);
    return page.evaluate(outline, [text, `http://127.0.0.1${uri}`]);
  };
  try {
    for (const uri of uris) {
      const expected = await outlineAt(old, uri);
      expect(expected).toMatch(/href=\/d\//);
      expect(await outlineAt(ours, uri), uri).toBe(expected);
    }
  } finally {
    await Promise.all([old.stop(), ours.stop()]);
  }
}

// One parser of HTML is enough.
describe.skipIf(!BROWSER || IS_FIREFOX)('a browser finds the same elements, attributes and texts', () => {
  test
    .skipIf(!FANCYINDEX)
    .each([
      'fancyindex_css_href /theme/s.css;',
      'fancyindex_header /theme/top.html; fancyindex_footer /theme/bottom.html; fancyindex_exact_size off;',
      'fancyindex_header /theme/part.html; fancyindex_show_path off; fancyindex_hide_parent_dir on;',
      'fancyindex_footer /theme/bottom.html; fancyindex_default_sort date_desc; fancyindex_time_format "%d.%m.%Y";',
    ])('as fancyindex has with %s', async (directives) => {
    const home = workspace(TREE);
    const server = `root ${home}/www; location /theme/ { alias ${home}/theme/; } location / { fancyindex on; ${directives} }`;
    writeTree(home, { 'old.conf': server });
    await expectSamePages(await startOldNginx(home, server), home, ['/', '/d/', '/d/?C=M&O=D', '/d/?C=N&O=D']);
  });

  const ICONS = `AddIcon /i/up.gif ..
    AddIcon /i/dir.gif ^^DIRECTORY^^
    AddIcon /i/blank.gif ^^BLANKICON^^
    AddIcon /i/bin.gif .bin
    AddIconByType /i/png.gif image/png
    DefaultIcon /i/file.gif`;
  test.skipIf(!APACHE).each([
    ['HTMLTable', 'ReadmeName /theme/notes.txt\nAddDescription "Some words" .png'],
    ['HTMLTable FoldersFirst', `IndexStyleSheet /theme/s.css\n${ICONS}`],
    [
      'HTMLTable XHTML IconsAreLinks IconHeight SuppressRules SuppressDescription',
      `IndexStyleSheet /theme/s.css\nHeaderName /theme/part.html\nIndexHeadInsert "<meta name=a>"\n${ICONS}`,
    ],
    [
      'HTMLTable SuppressHTMLPreamble SuppressIcon SuppressColumnSorting',
      'HeaderName /theme/top.html\nReadmeName /theme/bottom.html',
    ],
    ['', `HeaderName /theme/part.html\n${ICONS}`],
    ['None', 'HeaderName /theme/notes.txt'],
  ])('as Apache has with %s', async (options, directives) => {
    const home = workspace(TREE);
    const config = (port) => `${apachePreamble(home, port)}
      DocumentRoot ${home}/www
      Alias /theme/ ${home}/theme/
      AddType text/html .html
      AddType text/plain .txt
      AddType image/png .png
      IndexOptions ${options === 'None' ? '' : `FancyIndexing ${options}`} NameWidth=* DescriptionWidth=* Charset=UTF-8
      IndexIgnore /theme
      ${directives}
      <Directory ${home}/www>
        Options Indexes
      </Directory>`;
    const uris = options === 'None' ? ['/', '/d/'] : ['/', '/d/', '/d/?C=M;O=D'];
    await expectSamePages(await startApache(home, config), home, uris);
  });
});
