// Tests the Atom feed and the M3U playlist, with a real feed parser and a real player.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { FILE_TYPES } from '../../src/config/settings/file-types';
import { IS_MATRIX, LATIN_E, LATIN_E_HREF } from '../support/engine.js';
import { hrefsIn } from '../support/http.js';
import { clip, FFMPEG } from '../support/media.js';
import { useSite } from '../support/site.js';
import { autols, pythonWith, succeed, tool } from '../support/tools.js';
import { AWKWARD_NAMES, emptyFiles, numbered, writeTree } from '../support/tree.js';

const site = useSite({
  server: ({ www }) => `
    location /feeds/ {
      alias ${www}/; set $autols_cache off; set $autols_formats "atom m3u"; set $autols_title "A & B"; set $autols_page_size 2;
      include autols/autols.conf;
    }
    location /static/ { alias ${www}/; types { application/atom+xml atom; } }`,
});
const FEEDPARSER = pythonWith('feedparser');
const MPV = FFMPEG && tool('mpv');
const NGINX_TYPES = '/etc/nginx/mime.types';
const ENABLED = { formats: 'atom m3u' };
const env = { http_proxy: '', HOME: site.home };

async function parsed(uri) {
  const script = `import feedparser, json, sys
f = feedparser.parse(sys.argv[1])
print(json.dumps({'trouble': str(f.get('bozo_exception', '')), 'version': f.version, 'feed': f.feed, 'entries': f.entries}))`;
  return JSON.parse(await succeed(FEEDPARSER, ['-c', script, site.nginx.url + uri], { env }));
}

async function played(uri) {
  const flags = [
    '--no-config',
    '--ao=null',
    '--vo=null',
    '--ao-null-untimed',
    '--untimed',
    '--term-playing-msg=PLAYED ${path}',
  ];
  const output = await succeed(MPV, [...flags, '--ytdl=no', site.nginx.url + uri], { env });
  return [...output.matchAll(/^PLAYED .*\/(.*)/gm)].map(([, name]) => decodeURIComponent(name));
}

test('neither is available until $autols_formats names it, and then no link to them is a row', async () => {
  const uri = site.dir({ 'a.mp3': '' });
  expect([await site.status(`${uri}?format=atom`), await site.status(`${uri}?format=m3u`)]).toEqual([400, 400]);
  expect(await site.text(uri)).not.toMatch(/format=/);
  const html = await site.text(`${uri}?q=a%26&P=*`, ENABLED);
  expect(html).toContain('<link rel="alternate" type="application/atom+xml" href="?format=atom&amp;q=a%26&amp;P=%2A">');
  expect(html).not.toContain('id="playlist"');
  expect(await site.text(uri, ENABLED)).toContain('id="playlist"');
  expect(hrefsIn(await site.text(uri, ENABLED))).toEqual(hrefsIn(await site.text(uri)));
});

test.skipIf(!FEEDPARSER)('a feed parser reads the newest files, under any name', async () => {
  const names = [...AWKWARD_NAMES, ...numbered(60)];
  const uri = site.dir({
    ...Object.fromEntries(names.map((name, age) => [name, { size: 2048, mtime: 1e9 - age }])),
    'descript.ion': { content: '-dash <i>new</i>', mtime: 1 },
    '.hidden': '',
    'sub/': {},
    gone: { link: 'nowhere' },
  });
  const { trouble, version, feed, entries } = await parsed(`/feeds${uri}?format=atom&sort=size`);
  const base = `${site.nginx.url}/feeds${uri}`;
  expect([trouble, version]).toEqual(['', 'atom10']);
  expect(feed).toMatchObject({ title: `Index of /feeds${uri} · A & B`, link: base, updated: '2001-09-09T01:46:40Z' });
  expect(entries.map(({ link }) => decodeURIComponent(link.slice(base.length)))).toEqual(names.slice(0, 50));
  expect(entries.map(({ title }) => title)).toEqual(names.slice(0, 50).map((name) => name.trim()));
  expect(entries[names.indexOf('-dash')]).toMatchObject({
    summary: '2.0 KiB · <i>new</i>',
    links: [{}, { length: '2048', type: 'application/octet-stream' }],
  });

  writeTree(site.path(uri), { '-dash': 'rebuilt' });
  const later = (await parsed(`/feeds${uri}?format=atom`)).entries.map(({ id }) => id);
  expect(later.filter((id) => !entries.some((entry) => entry.id === id))).toEqual([later[0]]);
});

test.skipIf(!FEEDPARSER)('a feed stays well-formed when it is empty, and with bytes that XML cannot hold', async () => {
  expect(await parsed(`/feeds${site.dir({}, '<&\x01>')}?format=atom`)).toMatchObject({ trouble: '', entries: [] });
  const { trouble, entries } = await parsed(`/feeds${site.dir({ [`\x01${LATIN_E}`]: '' })}?format=atom`);
  expect([trouble, entries[0].title, entries[0].link.endsWith(`%01${LATIN_E_HREF}`)]).toEqual(['', '\ufffdé', true]);
});

test.skipIf(!FEEDPARSER)('a reader that is given the address of the page gets the feed, if there is one', async () => {
  const uri = site.dir({ a: '' });
  expect(await parsed(`/feeds${uri}`)).toMatchObject({ version: 'atom10', entries: [{ title: 'a' }] });
  expect(await site.text(uri, {}, { headers: { accept: 'application/atom+xml,text/xml;q=0.2' } })).toContain('<list>');
});

const idsIn = (feed) => feed.match(/(?<=<id>)[^<]*/g);

test('each host and each filter has its own feed id, and entries keep the ids that subscribers know', async () => {
  const uri = site.dir({ 'a b.mp3': { mtime: 1e9 } });
  const ids = async (host, query = '') =>
    idsIn(await site.text(`${uri}?format=atom${query}`, { ...ENABLED, title: 'T' }, { headers: { host } }));
  const entry = `urn:autols:T:${uri}a%20b.mp3:2001-09-09T01:46:40Z`;
  for (const host of ['a.example', 'A.Example.', 'a.example:443', 'a.example:80'])
    expect(await ids(host, '&sort=size&limit=9')).toEqual([`urn:autols:a.example:T:${uri}`, entry]);
  expect(await ids('a.example:8080')).toEqual([`urn:autols:a.example%3A8080:T:${uri}`, entry]);
  expect(await ids('a&b')).toEqual([`urn:autols:a%26b:T:${uri}`, entry]);
  expect(await ids('b', '&P=*.mp3&q=a+b')).toEqual([`urn:autols:b:T:${uri}:q=a%20b:P=%2A.mp3`, entry]);
});

test.each([
  ['a short feed', 1],
  ['one that needs a claim on memory', 1200],
])('all hosts share one copy in the cache of %s, and each gets its own id and ETag', async (_, count) => {
  const uri = site.dir(emptyFiles(numbered(count)));
  const settings = { ...ENABLED, cache: site.newCache(), cacheTtl: '1m' };
  const get = (host, headers) => site.get(`${uri}?format=atom&limit=0`, settings, { headers: { host, ...headers } });
  const stored = () => fs.readdirSync(`${settings.cache}/pages`).filter((name) => !name.endsWith('.lock'));
  await expect.poll(async () => (await get('first')) && stored().length).toBeGreaterThan(0);
  const before = stored();
  const [a, b] = [await get('a'), await get('b')];
  expect([idsIn(a.text)[0], idsIn(b.text)[0]]).toEqual([`urn:autols:a::${uri}`, `urn:autols:b::${uri}`]);
  expect(idsIn(a.text)).toHaveLength(count + 1);
  const condition = { 'if-none-match': a.headers.etag };
  expect([(await get('a', condition)).status, (await get('b', condition)).status]).toEqual([304, 200]);
  expect(stored()).toEqual(before);
});

test.skipIf(!fs.existsSync(NGINX_TYPES))('an enclosure has the type that nginx sends, or else a true one', async () => {
  const typesOf = async (names) => {
    const feed = await site.text(`${site.dir(emptyFiles(names))}?format=atom&limit=0`, ENABLED);
    const links = feed.matchAll(/<link rel="enclosure" href="([^"]*)" type="([^"]*)" length="0"/g);
    return Object.fromEntries([...links].map(([, name, type]) => [name, type]));
  };
  const expected = {
    'a.MP3': 'audio/mpeg',
    'a.m4a': 'audio/x-m4a',
    'a.m4b': 'audio/mp4',
    'a.flac': 'audio/flac',
    'a.opus': 'audio/ogg',
    'a.mp4': 'video/mp4',
    'a.mkv': 'video/x-matroska',
    'a.pdf': 'application/pdf',
    'a.tar.gz': 'application/gzip',
    'a.iso': 'application/octet-stream',
    'a.unheard': 'application/octet-stream',
    mp3: 'application/octet-stream',
  };
  expect(await typesOf(Object.keys(expected))).toEqual(expected);

  const known = Object.values(FILE_TYPES).flatMap(({ types = {} }) => Object.keys(types));
  const ofNginx = Object.fromEntries(
    [...fs.readFileSync(NGINX_TYPES, 'utf8').matchAll(/(\S+\/\S+)\s+([^;]+);/g)].flatMap(([, type, extensions]) =>
      extensions.split(/\s+/).flatMap((extension) => (known.includes(extension) ? [[`a.${extension}`, type]] : [])),
    ),
  );
  expect(ofNginx['a.zip']).toBe('application/zip');
  expect(await typesOf(Object.keys(ofNginx))).toEqual(ofNginx);
});

test('a playlist has the audio and video in the order of the page, and a name cannot add a line', async () => {
  const uri = site.dir(
    emptyFiles(['10.MP3', '2.mkv', '#a\nhttp:b.ogg', 'cover.jpg', 'list.m3u', 'dir.mp3/x', '.hidden.mp3']),
  );
  const { text, headers } = await site.ok(`${uri}?format=m3u`, { ...ENABLED, pageSize: 1 });
  expect([headers['content-type'], text]).toEqual([
    'audio/x-mpegurl',
    '#EXTM3U\n#EXTINF:-1,#a␊http:b.ogg\n%23a%0Ahttp%3Ab.ogg\n#EXTINF:-1,2.mkv\n2.mkv\n#EXTINF:-1,10.MP3\n10.MP3\n',
  ]);
  expect((await site.text(`${uri}?format=m3u&sort=name_desc&P=[12]*`, ENABLED)).match(/^\d.*/gm)).toEqual([
    '10.MP3',
    '2.mkv',
  ]);
});

test.skipIf(IS_MATRIX)('a static feed has the address of --base-url in its id', async () => {
  const path = site.path(site.dir({ 'sub/a': { mtime: 0 } }));
  await autols(['build', path, '--formats', 'atom', '--base-url', 'https://example.org/files']);
  expect(idsIn(fs.readFileSync(`${path}sub/index.atom`, 'utf8'))).toEqual([
    'urn:autols:example.org%2Ffiles::/sub/',
    'urn:autols::/sub/a:1970-01-01T00:00:00Z',
  ]);
});

test.skipIf(IS_MATRIX || !MPV || !FEEDPARSER)('mpv plays it, and a static build has both', async () => {
  const [tone, film] = [await clip('a.wav', 0.1), await clip('a.webm', 0.4)];
  const tree = { '1 é & #?.wav': tone, '2, 100%.webm': film, '10.wav': tone };
  const uri = site.dir({ ...tree, 'sub/notes.txt': '' });
  expect(await played(`/feeds${uri}?format=m3u`)).toEqual(Object.keys(tree));

  const build = async (...flags) => (await autols(['build', site.path(uri), ...flags])).stdout;
  expect(await build('--formats', 'atom m3u')).toContain('11 written');
  expect(await played(`/static${uri}index.m3u`)).toEqual(Object.keys(tree));
  const { trouble, entries } = await parsed(`/static${uri}index.atom`);
  expect([trouble, entries.length]).toEqual(['', 3]);
  expect(await site.text(`/static${uri}`)).toContain('href="index.atom"');
  expect(await build()).toContain('3 removed');
});
