// Tests the modern theme in a browser: sorting, filtering, searching, the keyboard, dates, colours and accessibility.
import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { BROWSER, expectAccessible, IS_FIREFOX, rowNames, testInOneBrowser, useBrowser } from '../support/browser.js';
import { useSite } from '../support/site.js';
import { AWKWARD_NAMES, emptyFiles, numbered } from '../support/tree.js';

// Every page here runs under the shipped policy, and a violation of it fails the test.
const INCLUDE = 'set $autols_cache $cache; include autols/autols-csp.conf; include autols/autols.conf;';
const site = useSite({
  http: (own) => `map "" $cache { default ${own.newCache()}; }`,
  server: ({ www }) => `
    location /plain/ { alias ${www}/; ${INCLUDE} }
    location /paged/ { alias ${www}/; set $autols_page_size 2; ${INCLUDE} }
    location /full/ {
      alias ${www}/; error_page 404 @error;
      set $autols_archive tree; set $autols_search on; set $autols_directory_sizes on; set $autols_descriptions "*.txt=Words";
      ${INCLUDE}
    }
    location @error { include autols/autols-csp.conf; js_content autols.error; }`,
});
const browse = useBrowser();
const open = (uri, options) => browse(site.nginx.url + uri, options);

const IMAGE = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>';
const BY_NAME = ['sub/', 'a2.txt', 'A10.txt', 'café.zip', 'pic.svg'];

describe.skipIf(!BROWSER)('the modern page', () => {
  beforeAll(() => {
    site.dir(
      {
        'sub/deep café.txt': '',
        'a2.txt': { size: 3000, mtime: 1e9 },
        'A10.txt': { size: 20, mtime: 2e9 },
        'café.zip': { size: 100, mtime: 0 },
        'pic.svg': IMAGE,
      },
      'files',
    );
    site.dir(
      {
        ...emptyFiles(AWKWARD_NAMES),
        'sub/': {},
        'HEADER.md': 'Hello',
        'README.md':
          '## Title\n\n| a | b |\n|--|-:|\n| [link](x) | `code` |\n\n```\n' +
          'long '.repeat(60) +
          '\n```\n\n![far](https://example.org/x.png)',
      },
      'a"<b>&c',
    );
    site.dir({}, 'empty');
  });

  // Playwright cannot turn script off in Firefox.
  describe.each(IS_FIREFOX ? [true] : [true, false])('with script: %s', (javaScriptEnabled) => {
    test('sorts by a column, both ways, and the address keeps it', async () => {
      const page = await open('/plain/files/', { javaScriptEnabled });
      expect(await rowNames(page)).toEqual(BY_NAME);
      const bySize = ['A10.txt', 'pic.svg', 'café.zip', 'a2.txt'];
      for (const [order, names] of [
        ['size', bySize],
        ['size_desc', bySize.toReversed()],
        ['date', ['café.zip', 'a2.txt', 'pic.svg', 'A10.txt']],
        ['name', BY_NAME.slice(1)],
      ]) {
        await page.click(`th.${order.split('_')[0]} button`);
        await page.waitForURL(`**/?sort=${order}`);
        expect(await rowNames(page)).toEqual(['sub/', ...names]);
        expect(await page.getAttribute('[aria-sort]', 'aria-sort')).toBe(
          order.endsWith('desc') ? 'descending' : 'ascending',
        );
      }
    });

    test('filters, keeps the order, and can widen a filter from the address', async () => {
      const page = await open('/plain/files/?sort=name_desc&q=CAFE', { javaScriptEnabled });
      expect([await rowNames(page), await page.inputValue('[type=search]')]).toEqual([['café.zip'], 'CAFE']);
      await page.fill('[type=search]', '.txt');
      if (!javaScriptEnabled) await page.keyboard.press('Enter');
      await page.waitForURL(/q=\.txt/);
      await expect.poll(() => rowNames(page)).toEqual(['A10.txt', 'a2.txt']);
    });

    testInOneBrowser('filters by several words and by a glob', async () => {
      for (const [text, names] of [
        ['*.TXT', ['a2.txt', 'A10.txt']],
        ['zip CAFÉ', ['café.zip']],
      ]) {
        const page = await open('/plain/files/', { javaScriptEnabled });
        await page.fill('[type=search]', text);
        if (!javaScriptEnabled) await page.keyboard.press('Enter');
        await page.waitForURL(/q=/);
        await expect.poll(() => rowNames(page)).toEqual(names);
      }
    });

    test('searches below on Enter, and downloads an archive', async () => {
      const page = await open('/full/files/', { javaScriptEnabled });
      const [download] = await Promise.all([page.waitForEvent('download'), page.click('[value=zip]')]);
      expect([download.suggestedFilename(), fs.readFileSync(await download.path(), 'latin1').slice(0, 2)]).toEqual([
        'files.zip',
        'PK',
      ]);
      await page.fill('[type=search]', 'café');
      await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
      expect(await rowNames(page)).toEqual(['café.zip', 'sub/deep café.txt']);
    });

    testInOneBrowser('under paging, sorts all pages', async () => {
      const page = await open('/paged/files/?offset=2', { javaScriptEnabled });
      await Promise.all([page.waitForEvent('load'), page.click('th.size button')]);
      await Promise.all([page.waitForEvent('load'), page.click('[rel=next]')]);
      expect(await rowNames(page)).toEqual(['pic.svg', 'café.zip']);
    });
  });

  test('works by keyboard', async () => {
    const page = await open('/plain/files/');
    const focused = () => page.evaluate(() => document.activeElement.textContent || document.activeElement.type);
    for (const [key, expected] of [
      ['ArrowDown', 'sub/'],
      ['j', 'a2.txt'],
      ['End', 'pic.svg'],
      ['k', 'café.zip'],
      ['Home', 'Parent directory'],
      ['/', 'search'],
    ]) {
      await page.keyboard.press(key);
      expect(await focused(), key).toBe(expected);
    }
    await page.keyboard.type('zz');
    expect([await rowNames(page), await page.innerText('#nothing'), await page.innerText('#summary')]).toEqual([
      [],
      'Nothing matches.',
      '0 of 5 match',
    ]);
    await page.keyboard.press('Escape');
    expect(await rowNames(page)).toEqual(BY_NAME);
    await page.keyboard.press('ArrowDown');
    await Promise.all([page.waitForURL('**/sub/'), page.keyboard.press('Enter')]);
    await page.keyboard.press('ArrowDown');
    await Promise.all([page.waitForURL('**/files/'), page.keyboard.press('Backspace')]);
  });

  test("shows dates in the visitor's zone, exact sizes on hover, and totals", async () => {
    const page = await open('/plain/files/?q=a2', { timezoneId: 'Asia/Kolkata' });
    expect([await page.innerText('.rows .date'), await page.getAttribute('.rows .size', 'title')]).toEqual([
      '2001-09-09 07:16',
      '3000 bytes',
    ]);
    expect(await page.textContent('#summary')).toBe('1 file 2.9 KiB');
  });

  // Firefox cannot be made to pretend that the system is dark.
  test.skipIf(IS_FIREFOX)('follows the colours of the system until told otherwise, and remembers', async () => {
    const page = await open('/plain/files/', { colorScheme: 'dark' });
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await background()).toBe('rgb(15, 18, 23)');
    await page.click('#theme');
    await page.reload();
    expect(await background()).toBe('rgb(245, 246, 248)');
  });

  test('loads previews only in the grid, and only near the screen', async () => {
    const page = await open(`/plain${site.dir(Object.fromEntries(numbered(600, (index) => [`${index}.svg`, IMAGE])))}`);
    const loaded = () => page.evaluate(() => [...document.images].filter((image) => image.naturalWidth > 0).length);
    expect(await page.locator('img').count()).toBe(0);
    await page.click('#views [value=grid]');
    await expect.poll(loaded).toBeGreaterThan(10);
    await page.waitForLoadState('networkidle');
    expect(await loaded()).toBeLessThan(400);
  });

  test('shows awkward names literally, everywhere', async () => {
    const page = await open('/plain/a%22%3Cb%3E%26c/');
    expect(await page.title()).toBe('Index of /plain/a"<b>&c/');
    expect(await page.textContent('[aria-current]')).toBe('a"<b>&c');
    expect(await rowNames(page)).toEqual(expect.arrayContaining(AWKWARD_NAMES));
  });

  test('with 10,000 rows, lays out only those near the screen, and filters them all', async () => {
    const page = await open(`/plain${site.dir(emptyFiles(numbered(10000)))}`);
    const laidOut = () =>
      page.evaluate(
        () =>
          [...document.querySelectorAll('.rows a')].filter((link) =>
            link.checkVisibility({ contentVisibilityAuto: true }),
          ).length,
      );
    await expect.poll(laidOut).toBeGreaterThan(0);
    expect(await laidOut()).toBeLessThan(500);
    await page.fill('[type=search]', '9999');
    expect(await rowNames(page)).toEqual(['file-9999.txt']);
    await page.keyboard.press('Escape');
    await expect.poll(() => page.locator('.rows tr').count()).toBe(10000);
  });

  // Firefox cannot be made to pretend that the system is dark.
  const schemes = IS_FIREFOX ? ['light'] : ['light', 'dark'];
  test.each([360, 1400].flatMap((width) => schemes.map((scheme) => [width, scheme])))(
    'at %d px in %s has no axe violations and fits',
    async (width, colorScheme) => {
      const page = await open('/full/empty/', { viewport: { width, height: 800 }, colorScheme });
      const examine = async () => {
        await expectAccessible(page);
        const overflowing = await page.evaluate(
          () =>
            [...document.querySelectorAll('a, td, button')].filter(
              (part) => part.getBoundingClientRect().right > innerWidth,
            ).length,
        );
        expect(overflowing, page.url()).toBe(0);
      };
      expect(await page.innerText('#nothing')).toBe('This directory is empty.');
      await examine();
      for (const uri of ['/full/missing', '/paged/files/?offset=2', '/full/a%22%3Cb%3E%26c/']) {
        await page.goto(site.nginx.url + uri);
        await examine();
      }
      await page.click('#views [value=grid]');
      await examine();
    },
  );
});
