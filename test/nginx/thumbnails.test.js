// Tests how thumbnails are linked and sent, and that a hidden picture has none.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { LATIN_E, LATIN_E_HREF } from '../support/engine.js';
import { picture } from '../support/media.js';
import { useSite } from '../support/site.js';
import { autols } from '../support/tools.js';
import { AWKWARD_NAMES, writeTree } from '../support/tree.js';

const site = useSite({
  http: () => 'js_set $autols_hidden autols.hidden;',
  server: ({ www }) => `location /guarded/ {
    alias ${www}/; set $autols_dotfiles on; set $autols_cache off;
    if ($autols_hidden) { return 404; }
    include autols/autols.conf;
  }`,
});
const PNG = await picture(40, 20).png().toBuffer();
const linksIn = (html) =>
  [...html.matchAll(/data-thumbnail="([^"]*)"/g)].map(([, href]) => href.replaceAll('&amp;', '&'));

async function withThumbnails(tree) {
  const uri = site.dir(tree);
  expect((await autols(['thumbnails', site.path(uri)])).status).toBe(0);
  return uri;
}

test('each picture links to its thumbnail, whatever its name, until it changes', async () => {
  const names = [...AWKWARD_NAMES, `caf${LATIN_E}`].map((name) => `${name}.png`);
  const uri = await withThumbnails(Object.fromEntries(names.map((name) => [name, PNG])));
  const links = linksIn(await site.text(uri));
  expect([links.length, links.join()]).toEqual([names.length, expect.stringContaining(`=caf${LATIN_E_HREF}.png&`)]);
  for (const link of links) {
    // The directory is not read for it.
    const { headers, body } = await site.ok(uri + link, { maxEntries: 1 });
    expect([headers['content-type'], body.toString('latin1', 8, 12)]).toEqual(['image/webp', 'WEBP']);
  }
  writeTree(site.path(uri), { '-dash.png': { content: PNG, mtime: 5 } });
  expect(linksIn(await site.text(uri))).toHaveLength(names.length - 1);
  expect(await site.status(`${uri}?thumbnail=-dash.png`)).toBe(404);
});

test('what has been hidden since has no thumbnail to give', async () => {
  const uri = await withThumbnails({
    'a.png': PNG,
    'link.png': { link: 'a.png' },
    'sub/b.png': PNG,
    RULES: 'list link',
  });
  const status = (name, settings) => site.status(`${uri}?thumbnail=${name}`, settings);
  expect([await status('a.png'), await status('link.png')]).toEqual([200, 200]);
  for (const [name, settings] of [
    ['a.png', { hide: 'a.*' }],
    ['link.png', { hide: 'a.*' }],
    ['link.png', { symlinks: 'hide' }],
    ['a.png', { rules: 'RULES' }],
    ['sub/b.png'],
    ['sub%2F..%2Fa.png'],
    ['..'],
    ['a.png%00'],
  ])
    expect([name, settings, await status(name, settings)]).toEqual([name, settings, 404]);
  fs.chmodSync(site.path(`${uri}a.png`), 0);
  expect(await status('a.png')).toBe(404);
});

test('their directory is never listed or read through a link, and the guard refuses it', async () => {
  const uri = await withThumbnails({ 'a.png': PNG });
  const file = fs.readdirSync(site.path(`${uri}.autols-thumbnails`)).find((name) => name.endsWith('.webp'));
  expect(await site.names(uri, { dotfiles: 'on' })).toEqual(['a.png']);
  expect(await site.status(`/guarded${uri}.autols-thumbnails/${file}`)).toBe(404);
  expect(await site.status(`/guarded${uri}?thumbnail=a.png`)).toBe(200);
  const path = site.path(`${uri}.autols-thumbnails/${file}`);
  fs.truncateSync(path, 2 ** 20 + 1);
  expect(await site.status(`${uri}?thumbnail=a.png`)).toBe(404);
  fs.rmSync(path);
  fs.symlinkSync(site.file('secret', 'x'), path);
  expect(await site.status(`${uri}?thumbnail=a.png`)).toBe(404);
});

/** Follows the redirects of a cover, and returns the status and the address at which they end. */
async function followCover(uri, settings) {
  for (let url = new URL(`${uri}?thumbnail=.`, site.nginx.url); ;) {
    const { status, headers } = await site.get(url.pathname + url.search, settings);
    if (status !== 302) return `${status} ${url.pathname.slice(uri.length)}${url.search.replace(/&v=.*/, '')}`;
    url = new URL(headers.location, url);
  }
}

test('a directory has a cover from within it, for as long as every step to it is visible', async () => {
  const uri = await withThumbnails({
    'artist/album/a.png': PNG,
    'artist/album/Folder.png': PNG,
    [`other/a+b${LATIN_E}/10.png`]: PNG,
    [`other/a+b${LATIN_E}/9.png`]: PNG,
    'notes/a.txt': 'x',
  });
  expect(linksIn(await site.text(uri))).toEqual(['artist/?thumbnail=.', 'other/?thumbnail=.']);
  expect(await followCover(`${uri}other/`)).toBe(`200 a%2Bb${LATIN_E_HREF}/?thumbnail=9.png`);
  const cover = (settings) => followCover(`${uri}artist/`, settings);
  const [shown, noAlbum, noPicture] = ['200 album/?thumbnail=Folder.png', '404 ?thumbnail=.', '404 album/?thumbnail=.'];
  const album = site.path(`${uri}artist/album`);
  writeTree(album, { '.autols': 'hide Folder.png', RULES: 'list a.png' });
  expect(await cover()).toBe(shown);
  expect(await cover({ hide: 'album' })).toBe(noAlbum);
  for (const settings of [{ hide: 'F*' }, { overrides: 'hide' }, { rules: 'RULES' }])
    expect([settings, await cover(settings)]).toEqual([settings, noPicture]);
  fs.chmodSync(`${album}/Folder.png`, 0);
  expect(await cover()).toBe(noPicture);
  fs.rmSync(`${album}/Folder.png`);
  expect(await cover()).toBe(noPicture);
  await autols(['thumbnails', site.path(uri)]);
  expect(await cover()).toBe('200 album/?thumbnail=a.png');
  writeTree(album, { '.www_hidden': '' });
  expect([await cover(), await followCover(`${uri}artist/album/`)]).toEqual([noAlbum, noAlbum]);
  await autols(['thumbnails', site.path(uri)]);
  expect(linksIn(await site.text(uri))).toEqual(['other/?thumbnail=.']);

  const stored = site.path(`${uri}other/.autols-thumbnails`);
  const choice = fs.readdirSync(stored).find((name) => name.endsWith('.cover'));
  for (const entry of ['..', '', '..%2Fnotes', '%00', '%']) {
    fs.writeFileSync(`${stored}/${choice}`, entry);
    expect([entry, await followCover(`${uri}other/`, { dotfiles: 'on' })]).toEqual([entry, noAlbum]);
  }
});

test('a thumbnail as the first release wrote it is served, and kept by a new run', async () => {
  const webp = Buffer.from(
    'UklGRjwAAABXRUJQVlA4IDAAAADQAQCdASoIAAgAAkA4JaACdLoB+AADsAD+8JtD/yC0rlvAH/8SF+JC/Ehf+LmAAAA=',
    'base64',
  );
  const uri = site.dir({ 'café.png': { size: 1000 }, '.autols-thumbnails/t7jm8rW--1000-5.webp': webp });
  fs.utimesSync(site.path(`${uri}café.png`), 5, 5);
  const [link] = linksIn(await site.text(uri));
  expect((await site.ok(uri + link)).body).toEqual(webp);
  expect((await autols(['thumbnails', site.path(uri)])).stdout).toMatch(/^0 made, 1 unchanged, 0 removed in/);
});
