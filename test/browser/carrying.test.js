// Tests what a visitor takes along: their sort order to the next directory, and the list to a player or a feed reader.
import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { BROWSER, expectAccessible, IS_FIREFOX, rowNames, testInOneBrowser, useBrowser } from '../support/browser.js';
import { useSite } from '../support/site.js';
import { autols } from '../support/tools.js';

const INCLUDE = 'set $autols_cache off; include autols/autols-csp.conf; include autols/autols.conf;';
const site = useSite({
  server: ({ www }) => `
    location /plain/ { alias ${www}/; set $autols_formats "atom m3u"; ${INCLUDE} }
    location /arabic/ { alias ${www}/; set $autols_language ar; set $autols_formats "atom m3u"; ${INCLUDE} }
    location /paged/ { alias ${www}/; set $autols_page_size 2; ${INCLUDE} }
    location /static/ { alias ${www}/built/; }`,
});
const browse = useBrowser();
const open = (uri, options) => browse(site.nginx.url + uri, options);
const TREE = { 'sub/a.mp3': { size: 2 }, 'sub/b.mp3': { size: 3 }, 'sub/c é.ogg': { size: 1 }, x: '' };
const follow = (page, name) => Promise.all([page.waitForEvent('load'), page.click(`.name a[href="${name}"]`)]);

describe.skipIf(!BROWSER)('a visitor', () => {
  beforeAll(async () => {
    site.dir(TREE, 'files');
    await autols(['build', site.path(site.dir(TREE, 'built'))]);
  });

  test.each(['/plain/files/', '/static/'])(
    'keeps their order in %s, until they return to the usual one',
    async (uri) => {
      const page = await open(uri);
      await page.click('th.size button');
      await follow(page, 'sub/');
      expect([page.url(), await rowNames(page)]).toEqual([
        `${site.nginx.url}${uri}sub/`,
        ['c é.ogg', 'a.mp3', 'b.mp3'],
      ]);
      await page.goto(`${page.url()}?sort=name_desc`);
      expect(await rowNames(page)).toEqual(['c é.ogg', 'b.mp3', 'a.mp3']);
      await follow(page, '../');
      await page.click('th.name button');
      expect(await page.evaluate(() => localStorage.getItem('autols-order'))).toBe('');
    },
  );

  testInOneBrowser('gets the first page of their order', async () => {
    const page = await open('/paged/files/');
    await page.click('th.size button');
    await follow(page, 'sub/');
    await expect.poll(() => rowNames(page)).toEqual(['c é.ogg', 'a.mp3']);
    await Promise.all([page.waitForEvent('load'), page.click('[rel=next]')]);
    expect(await rowNames(page)).toEqual(['b.mp3']);
  });

  // Playwright is not told when Firefox saves a blob.
  test.skipIf(IS_FIREFOX)('saves a playlist of what the page shows, which works from anywhere', async () => {
    const page = await open('/plain/files/sub/');
    const base = page.url();
    await page.click('th.name button');
    await page.fill('[type=search]', 'mp3');
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#playlist a')]);
    expect(download.suggestedFilename()).toBe('sub.m3u');
    expect(fs.readFileSync(await download.path(), 'utf8').match(/^[^#\n].*/gm)).toEqual([
      `${base}b.mp3`,
      `${base}a.mp3`,
    ]);
    expect(await page.getAttribute('#feed a', 'href')).toBe(`${base}?format=atom&q=mp3`);
  });

  test.skipIf(IS_FIREFOX)('gets the playlist without script too', async () => {
    const page = await open('/plain/files/sub/?q=ogg', { javaScriptEnabled: false });
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#playlist button')]);
    expect(fs.readFileSync(await download.path(), 'utf8')).toBe('#EXTM3U\n#EXTINF:-1,c é.ogg\nc%20%C3%A9.ogg\n');
  });

  test('who reads from the right finds the page turned around, without axe violations', async () => {
    const page = await open('/arabic/files/sub/');
    const [name, size] = await Promise.all(['th.name', 'th.size'].map((title) => page.locator(title).boundingBox()));
    expect(name.x).toBeGreaterThan(size.x);
    await expectAccessible(page);
    await page.fill('[type=search]', 'ogg');
    expect(await page.textContent('#summary')).toBe('النتائج: 1 من 3');
  });
});
