// Tests the default page for those who read it without a modern browser.
import { describe, expect, test } from 'vitest';
import { fetchRaw } from '../support/http.js';
import { useSite } from '../support/site.js';
import { succeed, tool } from '../support/tools.js';
import { emptyFiles } from '../support/tree.js';

const listing = 'set $autols_cache $cache; include autols/autols.conf;';
const site = useSite({
  http: (own) => `map "" $cache { default ${own.newCache()}; }`,
  server: ({ www }) => `location /plain/ { alias ${www}/; ${listing} }`,
  servers: ({ www }) => [
    `server_name deep; root ${www}; location /pub/linux/ { ${listing} } location /far/away/ { alias ${www}/pub/; ${listing} }`,
  ],
});
const TREE = {
  'Films & more/': { mtime: 60 },
  'a é.mkv': { size: 12 * 2 ** 20, mtime: 1e9 },
  'b.srt': { size: 5, mtime: 0 },
};

test('Kodi finds a link that starts with its href, is named as its file, and has a size and a date after it', async () => {
  const page = await site.text(site.dir(TREE));
  const rows = [...page.matchAll(/<a href="([^"]+)"[^>]*>([^<]+)<\/a>(.*)/g)].filter(
    ([, href, text]) => decodeURIComponent(href) === text.replace('&amp;', '&'),
  );
  const cells = rows.map(([, href, , rest]) => [
    href,
    />([\d.]+ (?:B|[KMG]iB))<\/td>/.exec(rest)?.[1],
    /\d{4}-\d\d-\d\d \d\d:\d\d/.exec(rest)[0],
  ]);
  expect(cells).toEqual([
    ['Films%20%26%20more/', undefined, '1970-01-01 00:01'],
    ['a%20%C3%A9.mkv', '12 MiB', '2001-09-09 01:46'],
    ['b.srt', '5 B', '1970-01-01 00:00'],
  ]);
});

describe.each([
  ['lynx', ['-dump', '-nolist', '-display_charset=utf-8']],
  ['w3m', ['-dump', '-O', 'utf-8', '-no-proxy']],
])('%s', (name, flags) => {
  const program = tool(name);
  test.skipIf(!program)('shows a line for each entry, and nothing that is meant to be hidden', async () => {
    const text = await succeed(program, [...flags, `${site.nginx.url}/plain${site.dir(TREE)}`], {
      env: { HOME: site.home, http_proxy: '' },
    });
    expect(text).toMatch(/a é\.mkv +12 MiB +2001-09-09 01:46\n/);
    expect(text).not.toMatch(/Nothing|--icon|function/);
  });
});

test('a breadcrumb leads where it says, or is no link', async () => {
  site.dir({ 'linux/a/b/': {} }, 'pub');
  const links = async (address, host = 'deep') => {
    const { text } = await fetchRaw(site.nginx.port, address, { headers: { host } });
    return [.../<h1>[^]*<\/h1>/.exec(text)[0].matchAll(/href="[^>]*>([^<]*)/g)].map(([, label]) => label);
  };
  expect(await links('/pub/linux/a/b/')).toEqual(['Home', 'linux', 'a']);
  expect(await links('/far/away/linux/')).toEqual(['Home', 'away']);
  expect(await links('/plain/pub/linux/', 'other')).toEqual(['Home', 'plain', 'pub']);
  for (const address of ['/pub/linux//a/b/', '/pub/linux/a%2Fb/']) expect(await links(address)).toEqual([]);
});

test('a dangling link is marked, is not linked and has no size', async () => {
  const page = await site.text(site.dir({ gone: { link: 'nowhere' }, loop: { link: 'loop' }, z: 'abc' }));
  expect(page).toContain('<a tabindex="-1" class="unknown">gone</a><td class="size">broken link</td>');
  expect([page.match(/broken link/g).length, /<span title="(\d+) bytes"/.exec(page)[1]]).toEqual([2, '3']);
});

test.each([
  ['iso amd', ['debian-amd64.iso', 'debian-amd64.iso.sig']],
  ['*.ISO', ['a*.iso.txt', 'debian-amd64.iso', 'debian-arm64.iso']],
  ['deb*  arm', ['debian-arm64.iso']],
  ['테스트', ['테스트'.normalize('NFD')]],
  ['ガイド', ['ガイド'.normalize('NFD')]],
  ['елка', ['Ёлка']],
])('the filter %j', async (text, expected) => {
  const names = [
    'debian-amd64.iso',
    'debian-amd64.iso.sig',
    'debian-arm64.iso',
    'a*.iso.txt',
    '테스트'.normalize('NFD'),
    'ガイド'.normalize('NFD'),
    'Ёлка',
  ];
  expect(await site.names(`${site.dir(emptyFiles(names))}?q=${encodeURIComponent(text)}`)).toEqual(expected);
});

test('the natural order ignores accents in every script', async () => {
  const names = ['Βήτα', 'ήλιος', 'Ёж', 'Яблоко'];
  expect(await site.names(site.dir(emptyFiles(names)), { sort: 'natural' })).toEqual(names);
});
