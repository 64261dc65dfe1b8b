// Tests the file viewer in a browser: navigation, and that uploaded files run no script.
import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { BROWSER, expectAccessible, IS_FIREFOX, testInOneBrowser } from '../support/browser.js';
import { SVG } from '../support/media.js';
import { autols } from '../support/tools.js';
import { writeTree } from '../support/tree.js';
import { clickOn, expectText, expectViewed, INCLUDE, useViewerSite, viewed } from '../support/viewer.js';

const { site, open } = useViewerSite(
  ({ www }) => `
    location /off/ { alias ${www}/; set $autols_viewer off; ${INCLUDE} }
    location /outside/ { alias ${www}/; set $autols_outside_images on; ${INCLUDE} }
    location /arabic/ { alias ${www}/; set $autols_language ar; ${INCLUDE} }
    location /copy/ {
      alias ${www}/; set $autols_template_path ${site.home}/templates/modern.html; set $autols_sections Body;
      set $autols_index off;
      include autols/autols-csp.conf; ${INCLUDE}
    }
    location /static/ { alias ${www}/; include autols/autols-csp.conf; }`,
);
const RUNS = '<script>alert(1)</script>';

describe.skipIf(!BROWSER)('the viewer', () => {
  beforeAll(() => {
    fs.cpSync('templates', `${site.home}/templates`, { recursive: true });
    const runningSvg = SVG.replace('/>', ` onload="alert(1)">${RUNS}</svg>`);
    site.dir({ 'sub/e.txt': 'deep', 'a #1.svg': runningSvg, 'b.zip': '', 'c.html': RUNS, 'd.txt': 'words' }, 'files');
  });

  test('is loaded on first use, steps by key, and Back closes it', async () => {
    const page = await open('/plain/files/?sort=name');
    const listing = page.url();
    expect(await page.locator('#viewer').count()).toBe(0);
    await page.focus('[href^="a%20"]');
    await page.keyboard.press('Enter');
    await expectViewed(page, 'a #1.svg');
    expect(page.url()).toBe(`${listing}#view=a%20%231.svg`);
    await expect.poll(() => page.locator('#viewer img').evaluate((image) => image.naturalWidth)).toBe(9);
    for (const [key, name] of [
      ['ArrowLeft', 'a #1.svg'],
      ['ArrowRight', 'c.html'],
      ['ArrowRight', 'd.txt'],
      ['ArrowRight', 'd.txt'],
    ]) {
      await page.keyboard.press(key);
      expect(await viewed(page)).toBe(name);
    }
    await page.evaluate(() => history.back());
    await expectViewed(page, undefined);
    await expect
      .poll(() => page.evaluate(() => [location.href, document.activeElement.text]))
      .toEqual([listing, 'd.txt']);
    await page.evaluate(() => history.forward());
    await expectViewed(page, 'd.txt');
    await page.keyboard.press('Escape');
    await expect.poll(() => page.evaluate(() => location.href)).toBe(listing);
  });

  testInOneBrowser('opens from a shared link, which can name only an entry', async () => {
    const page = await open('/plain/files/#view=%64%2etxt');
    await expectText(page, 'words');
    await page.evaluate(() => history.back());
    await expectViewed(page, undefined);
    expect(await page.evaluate(() => location.pathname + location.hash)).toBe('/plain/files/');
    // The page's own listener comes first and its viewer is loaded, so it has acted by the next frame.
    await page.evaluate(
      () =>
        new Promise((resolve) => {
          addEventListener('hashchange', () => requestAnimationFrame(resolve));
          location.hash = '#view=sub/e.txt';
        }),
    );
    expect(await viewed(page)).toBe(undefined);
  });

  test('runs no uploaded HTML or SVG, even without a policy', async () => {
    const page = await open('/loose/files/#view=a%20%231.svg');
    await expect.poll(() => page.evaluate(() => document.querySelector('#viewer img')?.naturalWidth)).toBe(9);
    await page.click('.icon-next');
    await expectText(page, RUNS);
  });

  test('does not run a welcome file that has taken the place of its part', async () => {
    const uri = site.dir({ 'a.svg': SVG });
    const page = await open(`/loose${uri}`);
    writeTree(site.path(uri), { 'index.html': RUNS });
    await Promise.all([page.waitForURL('**/a.svg'), clickOn(page, 'a.svg')]);
    expect(page.url()).not.toContain('#');
  });

  test('downloads what a browser would show', async () => {
    const page = await open('/plain/files/#view=a%20%231.svg');
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#viewer [download]')]);
    expect(download.suggestedFilename()).toBe('a #1.svg');
    expect(fs.readFileSync(await download.path(), 'utf8')).toContain(RUNS);
  });

  test('leaves web pages, and every link once it is off, to the browser', async () => {
    const uri = site.dir({ 'a.html': 'page', 'b.txt': 'text' });
    for (const [location, name] of [
      ['/plain', 'a.html'],
      ['/off', 'b.txt'],
    ]) {
      const page = await open(location + uri);
      await Promise.all([page.waitForURL(`**${uri}${name}`), clickOn(page, name)]);
      expect(await page.locator('#listing').count()).toBe(0);
    }
  });

  test.skipIf(IS_FIREFOX).each([
    ['plain', -120],
    ['arabic', 120],
  ])('turns by a swipe (%s)', async (location, distance) => {
    const page = await open(`/${location}/files/#view=a%20%231.svg`, {
      hasTouch: true,
      viewport: { width: 390, height: 800 },
    });
    await page.waitForSelector('#viewer [aria-busy=false]');
    const session = await page.context().newCDPSession(page);
    const touch = (type, touchPoints) => session.send('Input.dispatchTouchEvent', { type, touchPoints });
    await touch('touchStart', [{ x: 200, y: 400 }]);
    await touch('touchMove', [{ x: 200 + distance, y: 410 }]);
    await touch('touchEnd', []);
    await expectViewed(page, 'c.html');
  });

  testInOneBrowser('shows an image from another site only where that is allowed', async () => {
    const uri = site.dir({ 'a.md': `![far](${site.nginx.url}/plain/files/a%20%231.svg)\n\n**end**` });
    for (const [location, count] of [
      ['loose', 0],
      ['outside', 1],
    ]) {
      const page = await open(`/${location}${uri}#view=a.md`);
      await page.waitForSelector('#viewer strong');
      expect(await page.locator('#viewer img').count(), location).toBe(count);
    }
  });

  testInOneBrowser('works in a copy of the templates, and in a static build', async () => {
    const built = site.dir({ 'sub/e.txt': 'deep', 'sub/f.md': '**bold**' });
    expect((await autols(['build', site.path(built)])).status).toBe(0);
    for (const uri of [`/copy${built}sub/`, `/static${built}sub/`]) {
      const page = await open(uri);
      await clickOn(page, 'e.txt');
      await expectText(page, 'deep');
      // Markdown needs a part that the first one defers.
      await page.keyboard.press('ArrowRight');
      expect(await page.textContent('#viewer strong')).toBe('bold');
    }
  });

  test.each([
    [360, 'dark'],
    [1400, 'light'],
  ])('at %d px in %s has no axe violations', async (width, colorScheme) => {
    const page = await open('/plain/files/#view=a%20%231.svg', { viewport: { width, height: 800 }, colorScheme });
    await page.waitForSelector('#viewer [aria-busy=false]');
    await expectAccessible(page);
    const icons = (tools) => tools.map((tool) => getComputedStyle(tool, '::before').maskImage.slice(0, 4));
    expect(await page.locator('#viewer .tool').evaluateAll(icons)).toEqual(Array(7).fill('url('));
    await page.keyboard.press('ArrowRight');
    await expectText(page, RUNS);
    await expectAccessible(page);
  });
});
