// Tests selecting entries in a browser, to download them as an archive or to copy their links.
import { beforeAll, describe, expect, test } from 'vitest';
import {
  accessibilityViolations,
  BROWSER,
  IS_FIREFOX,
  pasted,
  rowNames,
  testInOneBrowser,
  useBrowser,
} from '../support/browser.js';
import { linesOf } from '../support/http.js';
import { useSite } from '../support/site.js';
import { succeed } from '../support/tools.js';
import { AWKWARD_NAMES, emptyFiles, numbered } from '../support/tree.js';

const INCLUDE = 'set $autols_cache $cache; include autols/autols-csp.conf; include autols/autols.conf;';
const site = useSite({
  http: (own) => `map "" $cache { default ${own.newCache()}; }`,
  server: ({ www }) => `
    location /plain/ { alias ${www}/; ${INCLUDE} }
    location /flat/ { alias ${www}/; set $autols_archive files; ${INCLUDE} }
    location /full/ { alias ${www}/; set $autols_archive tree; set $autols_search on; ${INCLUDE} }`,
});
const browse = useBrowser();
const open = (uri, options) => browse(site.nginx.url + uri, options);

async function selecting(uri, options) {
  const page = await open(uri, options);
  await page.click('#select');
  await page.waitForSelector('.tick');
  return page;
}
const tick = (page, name, options) => page.getByRole('checkbox', { name, exact: true }).click(options);
const ticked = (page) => page.locator('.ticked a').allTextContents();

async function downloaded(page, selector) {
  const [download] = await Promise.all([page.waitForEvent('download'), page.click(selector)]);
  const listed = await succeed('tar', ['--quoting-style=literal', '-tf', await download.path()]);
  return linesOf(listed)
    .filter((name) => !name.endsWith('/'))
    .map((name) => name.replace(/^.*?\//, ''))
    .sort();
}
const SELECTED = '#selection [value=tar]';
const WHOLE = '#archive [value=tar]';

describe.skipIf(!BROWSER)('selecting', () => {
  beforeAll(() => {
    site.dir(emptyFiles(['sub/deep.txt', 'sub/more.iso', 'a.txt', 'b.iso', 'c & d.iso', 'e.txt']), 'files');
  });

  test('ticks a range with Shift, and downloads it', async () => {
    const page = await selecting('/full/files/');
    await tick(page, 'sub/');
    await tick(page, 'c & d.iso', { modifiers: ['Shift'] });
    await tick(page, 'a.txt');
    expect(await page.textContent('#selection label')).toBe('3 selected');
    expect(await downloaded(page, SELECTED)).toEqual(['b.iso', 'c & d.iso', 'sub/deep.txt', 'sub/more.iso']);
    expect(await ticked(page)).toHaveLength(3);
  });

  test('a click anywhere on a row selects it, in the list and in the grid', async () => {
    const page = await selecting('/full/files/');
    const row = (name) => page.locator('.rows tr', { hasText: name });
    await row('a.txt').locator('a').click();
    await row('c & d.iso')
      .locator('.date')
      .click({ modifiers: ['Shift'] });
    expect(await ticked(page)).toEqual(['a.txt', 'b.iso', 'c & d.iso']);
    await page.click('#views [value=grid]');
    for (const name of ['sub/', 'a.txt']) await row(name).click();
    expect(await ticked(page)).toEqual(['sub/', 'b.iso', 'c & d.iso']);
    expect([page.url(), await page.isVisible('#viewer')]).toEqual([`${site.nginx.url}/full/files/`, false]);
  });

  test('works by keyboard, and copies links where there are no archives', async () => {
    const page = await open('/plain/files/');
    for (const key of ['j', 'j', 'x']) await page.keyboard.press(key);
    await expect.poll(() => ticked(page)).toEqual(['a.txt']);
    for (const key of ['j', 'j', 'Shift+X', 'k', 'Tab', 'Space']) await page.keyboard.press(key);
    expect([await ticked(page), await page.locator(SELECTED).count()]).toEqual([['a.txt', 'c & d.iso'], 0]);
    for (const key of ['End', 'Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    await expect.poll(() => page.textContent('#selection .remark')).toBe('Copied');
    await page.keyboard.press('Escape');
    expect([await ticked(page), await page.isVisible('#selection')]).toEqual([[], false]);
    expect(await pasted(page)).toBe(`${page.url()}a.txt\n${page.url()}c%20%26%20d.iso`);
  });

  test('copies links without HTTPS too', async () => {
    const page = await selecting('/plain/files/');
    await page.evaluate(() => Object.defineProperty(window, 'isSecureContext', { value: false }));
    await tick(page, 'b.iso');
    await page.click('[name=copy]');
    expect(await pasted(page)).toBe(`${page.url()}b.iso`);
  });

  testInOneBrowser('takes hundreds of names of any kind, then all, and says when it cannot', async () => {
    const names = [...AWKWARD_NAMES, ...numbered(1100, (index) => `photo ${index}.jpeg`)];
    const page = await selecting(`/full${site.dir(emptyFiles(names))}`);
    const rows = await rowNames(page);
    const range = (first, last) =>
      page.evaluate(
        (ends) =>
          ends.forEach((place, shiftKey) =>
            document.querySelectorAll('.tick')[place].dispatchEvent(new MouseEvent('click', { shiftKey })),
          ),
        [first, last],
      );
    await range(0, 799);
    expect(await downloaded(page, SELECTED)).toEqual(rows.slice(0, 800).sort());
    await range(800, 1000);
    expect(await page.isDisabled(SELECTED)).toBe(true);
    expect(await page.textContent('#selection .remark')).toContain('up to 1000');
    await page.click('#selection input');
    expect(await downloaded(page, SELECTED)).toEqual(names.sort());
  });

  testInOneBrowser('keeps ticks through a filter, and takes what a search found', async () => {
    const page = await selecting('/full/files/?q=t');
    await tick(page, 'sub/deep.txt');
    await page.fill('[type=search]', 'a.t');
    await page.click('#selection input');
    expect(await downloaded(page, SELECTED)).toEqual(['a.txt', 'sub/deep.txt']);
  });

  testInOneBrowser('says that subdirectories are left out, where they are', async () => {
    const page = await selecting('/flat/files/');
    await page.click('#selection input');
    expect(await page.textContent('#selection .remark')).toContain('left out');
    expect(await downloaded(page, SELECTED)).toEqual(['a.txt', 'b.iso', 'c & d.iso', 'e.txt']);
  });

  test('the button for the directory gives what the page shows', async () => {
    const page = await open('/full/files/');
    await page.fill('[type=search]', 'iso');
    expect(await downloaded(page, WHOLE)).toEqual(['b.iso', 'c & d.iso']);
    for (const javaScriptEnabled of IS_FIREFOX ? [true] : [true, false]) {
      const searched = await open('/full/files/?q=iso&P=[bm]*', { javaScriptEnabled });
      expect(await downloaded(searched, WHOLE)).toEqual(['b.iso', 'sub/more.iso']);
    }
  });

  test.skipIf(IS_FIREFOX).each([
    [360, 'dark'],
    [1400, 'light'],
  ])('at %d px in %s has no axe violations', async (width, colorScheme) => {
    const page = await selecting('/full/files/', { viewport: { width, height: 800 }, colorScheme });
    await tick(page, 'a.txt');
    expect(await accessibilityViolations(page)).toEqual([]);
    await page.click('#views [value=grid]');
    expect(await accessibilityViolations(page)).toEqual([]);
  });
});
