// Tests the smaller features that other listers have, such as showing all READMEs and wildcards in a URL.
import fs from 'node:fs';
import { userInfo } from 'node:os';
import { describe, expect, test } from 'vitest';
import { rowLinks } from '../support/http.js';
import { SETTINGS_FROM_HEADERS, useSite } from '../support/site.js';
import { emptyFiles, HUGE_PAGE, numbered } from '../support/tree.js';

const site = useSite({
  server: ({ www }) => `
    location /urls/ {
      alias ${www}/; ${SETTINGS_FROM_HEADERS}
      include autols/autols-wildcards.conf; include autols/autols-ls.conf; include autols/autols.conf;
    }
    location /app/ {
      try_files $uri $uri/ =418; set $autols_cache off;
      include autols/autols-wildcards.conf; include autols/autols-ls.conf; include autols/autols.conf;
    }`,
});
const cellsOf = (html, column) =>
  [...html.matchAll(new RegExp(`<td class="?${column}[^>]*>([^<]+)`, 'g'))].map((found) => found[1]);

test('owner, permissions and created are there only where they are named', async () => {
  const uri = site.dir({
    'a/': { mode: 0o1755, mtime: 3e8 },
    b: { mode: 0o4640, mtime: 2e8 },
    c: { mode: 0o2751, mtime: 1e8 },
    gone: { link: 'nowhere' },
  });
  const settings = { columns: 'name owner permissions created' };
  const html = await site.text(uri, settings);
  expect(cellsOf(html, 'permissions')).toEqual(['rwxr-xr-t', 'rwSr-----', 'rwxr-s--x']);
  expect(cellsOf(html, 'created')).toEqual(['1979-07-05 05:20', '1976-05-03 19:33', '1973-03-03 09:46']);
  const { username, uid } = userInfo();
  expect(cellsOf(html, 'owner')).toEqual(
    Array(3).fill(uid === 0 ? username : expect.stringMatching(`^(${username}|${uid})$`)),
  );
  expect(await site.names(`${uri}?sort=created`, settings)).toEqual(['a/', 'gone', 'c', 'b']);
  expect(await site.names(uri, { sort: 'created' })).toEqual(['a/', 'gone', 'c', 'b']);
  // Not even as a visitor's order.
  expect(await site.names(`${uri}?sort=created`)).toEqual(['a/', 'b', 'c', 'gone']);
  expect(await site.text(uri)).not.toContain('rwx');
});

test('an HTML file without a title is described by its first heading', async () => {
  const uri = site.dir({
    'a.html': '<h1>Heading</h1><title>Title</title>',
    'b.html': `<title> </title><header>${' '.repeat(2000)}<H2 id="x">One <em>&amp;</em>\n two</H2><h1>Later</h1>`,
    'c.html': '<hr><p>None',
  });
  expect(cellsOf(await site.text(uri, { htmlTitles: 'on' }), 'description')).toEqual(['Title', 'One &amp; two']);
});

describe('$autols_all_readmes', () => {
  const namesIn = (html) => [...html.matchAll(/<h2 [^>]*>([^<]*)/g)].map((found) => found[1]);

  test('shows each that is listed, under its name', async () => {
    const uri = site.dir({
      'b<.NFO': 'B',
      'a.nfo': Buffer.from([0xdb, 0xdb]),
      'secret.nfo': 'S',
      'README.md': '*R*',
      x: '',
    });
    expect(namesIn(await site.text(uri, { hide: 'secret*' }))).toEqual(['README.md']);
    const html = await site.text(uri, { hide: 'secret*', allReadmes: 'on', listReadme: 'off' });
    expect([namesIn(html), rowLinks(html)]).toEqual([['README.md', 'a.nfo', 'b&lt;.NFO'], ['x']]);
    expect(html).toMatch(/<em>R<\/em>[^]*██[^]*\nB</);
  });

  test('shows 100, and links those after 1 MiB', async () => {
    const uri = site.dir(Object.fromEntries(numbered(101, (index) => [`${index}.nfo`, 'x'.repeat(2 ** 20 / 64)])));
    const html = await site.text(uri, { allReadmes: 'on' });
    expect([namesIn(html).length, html.match(/is too large to show/g).length]).toEqual([100, 36]);
    expect(site.log()).toContain('only 100 of its 101');
  });
});

describe('the includes for other URLs', () => {
  test('a wildcard lists what matches, but never past a welcome file', async () => {
    const uri = site.dir(
      { ...emptyFiles(['a.txt', 'a & b+é.txt', 'c.zip', '.d.txt']), 'real*': 'file', 'w/index.html': 'Welcome' },
      'a #%?',
    );
    const names = (rest) => site.names(`/urls${uri}${rest}`);
    expect(await names('*.txt')).toEqual(['a & b+é.txt', 'a.txt']);
    expect(await names('%3F.*?sort=name_desc')).toEqual(['c.zip', 'a.txt']);
    expect(await names('*&%20b+%C3%A9*')).toEqual(['a & b+é.txt']);
    expect([await site.text(`/urls${uri}real*`), await site.text(`/urls${uri}w/*`)]).toEqual(['file', 'Welcome']);
    expect([await site.status(`${uri}*.txt`), await site.status(`/urls${uri}missing/*`)]).toEqual([404, 404]);
  });

  test('ls lists beside a welcome file, and the cache keeps the two apart', async () => {
    const uri = site.dir({ 'index.html': 'Welcome', 'own/ls': 'file', 'marked/.www_hidden': '' });
    const settings = { cache: site.newCache(), archive: 'files' };
    for (let round = 0; round < 3; round++) {
      expect(rowLinks(await site.text(`/urls${uri}ls`, settings))).toEqual(['own/', 'index.html']);
      expect(await site.text(`/urls${uri}`, settings)).toBe('Welcome');
    }
    expect(await site.text(`/urls${uri}ls?archive=tar`, settings)).toContain('ustar');
    expect([
      await site.text(`/urls${uri}own/ls`),
      await site.status(`/urls${uri}marked/ls`),
      await site.status(`${uri}ls`),
    ]).toEqual(['file', 404, 404]);
  });

  test('a huge page comes from the cache by either', async () => {
    const uri = site.dir(emptyFiles(HUGE_PAGE));
    fs.utimesSync(site.path(uri), 1, 1);
    const settings = { cache: site.newCache() };
    for (const rest of ['ls', 'ls', '*', '*'])
      expect(rowLinks(await site.text(`/urls${uri}${rest}`, settings))).toHaveLength(HUGE_PAGE.length);
  });

  test('try_files still gets every other request', async () => {
    site.dir({ a: '' }, 'app');
    expect([await site.status('/app/missing'), await site.status('/app/a'), await site.names('/app/ls')]).toEqual([
      418,
      200,
      ['a'],
    ]);
  });
});
