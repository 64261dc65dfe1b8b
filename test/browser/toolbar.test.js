// Tests the toolbar of the modern theme at the widths of phones and in long lists, the default view, and a page that
// was opened with a login in its address.
import { describe, expect, test } from 'vitest';
import { BROWSER, rowNames, testInOneBrowser } from '../support/browser.js';
import { emptyFiles, numbered } from '../support/tree.js';
import { clickOn, expectText, INCLUDE, useViewerSite } from '../support/viewer.js';

const { site, open } = useViewerSite(
  ({ www }) => `
    location ^~ /full/ {
      alias ${www}/; set $autols_archive tree; set $autols_search on; set $autols_edit on; set $autols_language ru;
      set $autols_manage "upload mkdir rename delete"; include autols/autols-manage.conf; ${INCLUDE}
    }
    location /own/ { alias ${www}/; set $autols_overrides view; ${INCLUDE} }
    location /login/ {
      alias ${www}/; auth_basic Family; auth_basic_user_file ${site.file('htpasswd', 'ann:{PLAIN}secret\n')};
      ${INCLUDE}
    }`,
);

describe.skipIf(!BROWSER)('the toolbar', () => {
  test('fits with every feature on, and keeps the filter in reach in a long list', async () => {
    const page = await open(`/full${site.dir({ 'a/': {}, large: { size: 3e9 }, ...emptyFiles(numbered(300)) })}`);
    await page.waitForSelector('#add:enabled');
    const boxOf = (selector) => page.locator(selector).boundingBox();
    for (const width of [320, 370, 430, 710, 960, 1200]) {
      await page.setViewportSize({ width, height: 600 });
      await page.evaluate(() => scrollTo(0, 0));
      const [summary, buttons, card] = await Promise.all(['#summary', '.buttons', '.card'].map(boxOf));
      expect(summary.height, `the summary at ${width}`).toBeLessThan(37);
      expect(buttons.height, `the buttons at ${width}`).toBeLessThan(37);
      expect(buttons.x + buttons.width, `the buttons at ${width}`).toBeLessThan(card.x + card.width);

      await page.evaluate(() => scrollTo(0, 5000));
      const { x, y } = await boxOf('[type=search]');
      const typeAt = (point) => document.elementFromPoint(...point)?.type;
      expect(await page.evaluate(typeAt, [x + 60, y + 10]), `the filter at ${width}`).toBe('search');
    }
    await page.keyboard.type('/1');
    const [head, first] = await Promise.all(['#listing thead', '.up tr'].map(boxOf));
    expect(Math.round(first.y)).toBe(Math.round(head.y + head.height));
  });

  testInOneBrowser("starts with the directory's view, until the visitor chooses the other", async () => {
    const uri = site.dir({ 'photos/.autols': 'view grid\n', 'photos/a': '' });
    const page = await open(`/own${uri}`);
    const viewOf = async (directory) => {
      await page.goto(`${site.nginx.url}/own${uri}${directory}`);
      const display = await page.locator('.rows').evaluate((rows) => getComputedStyle(rows).display);
      return [await page.getAttribute('#views [aria-pressed=true]', 'value'), display];
    };
    const [list, grid] = [
      ['list', 'block'],
      ['grid', 'grid'],
    ];
    expect([await viewOf(''), await viewOf('photos/')]).toEqual([list, grid]);
    await page.click('#views [value=list]');
    expect(await viewOf('photos/')).toEqual(list);
    await page.click('#views [value=grid]');
    expect([await viewOf(''), await viewOf('photos/')]).toEqual([list, grid]);
  });

  test('sorts and views in a page that was opened with a login, and no link has the password', async () => {
    const uri = `/login${site.dir({ 'a.txt': 'longer', 'b.txt': 'b' })}`;
    const page = await open('/plain/');
    const openWithLogin = async (rest) => {
      await page.goto(`${site.nginx.url}/plain/`);
      const url = site.nginx.url.replace('//', '//ann:secret@') + uri + rest;
      await page.evaluate((target) => location.assign(target), url);
      await page.waitForFunction(
        () => document.querySelector('#views:not([hidden])') && document.links[0].href.includes('//127'),
      );
      await page.waitForSelector('[href="a.txt"]');
    };
    await openWithLogin('');
    await page.click('th.size button');
    expect([await rowNames(page), await page.evaluate(() => location.search)]).toEqual([
      ['b.txt', 'a.txt'],
      '?sort=size',
    ]);
    await clickOn(page, 'b.txt');
    await expectText(page, 'b');
    await openWithLogin('#view=a.txt');
    await expectText(page, 'longer');
    expect(await page.evaluate(() => [...document.links].join())).not.toContain('secret');
  });
});
