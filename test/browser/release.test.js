// Tests release pages in a browser: their sections and button bar, with and without script.
import { beforeAll, describe, expect, test } from 'vitest';
import { accessibilityViolations, BROWSER, IS_FIREFOX, useBrowser } from '../support/browser.js';
import { useSite } from '../support/site.js';
import { emptyFiles } from '../support/tree.js';

const site = useSite({
  server: () => `location /release/ {
    set $autols_rules RULES; set $autols_cache off; set $autols_theme $arg_theme;
    include autols/autols-csp.conf; include autols/autols.conf;
  }`,
});
const browse = useBrowser();
const open = (path, options) => browse(`${site.nginx.url}/release/${path}`, options);

const RULES = `buttonbar 1
  maxlevel 2
global marklatest 1
global showdates 1
h2 Source Code
list tgz
  suffixes .tgz .tgz.asc
h3 Too deep for a button
h2 Linux
  hideunless Linux
  buttongroup 10-Systems
list deb
h2 Windows
  hideunless (?i)windows nt
  buttongroup 10-Systems
list exe
h2 macOS
  hideunless Macintosh
  buttongroup 10-Systems
list dmg
h2 Extra things
  hide 1
  buttongroup no
list txt
`;
const FILES = ['a-2.tgz', 'a-2.tgz.asc', 'a-1.tgz', 'a_2_all.deb', 'a-2.exe', 'a-2.dmg', 'notes.txt'];
const visibleFiles = (page) =>
  page.locator('.dcgiList a:visible').evaluateAll((links) => links.map((link) => link.getAttribute('href')));

describe.skipIf(!BROWSER)('a release page', () => {
  beforeAll(() => {
    site.dir({ RULES, ...emptyFiles(FILES) }, 'release');
    const head =
      '<!DOCTYPE html><html lang="en"><head><title>Own</title><link rel="stylesheet" href="own.css"></head><body>';
    site.dir(
      {
        RULES: `print ${head}\n${RULES}ignore css`,
        'own.css': '.dcgiLevel2.SourceCode { color: rgb(1, 2, 3) } .dcgiLinks { display: block }',
        ...emptyFiles(FILES),
      },
      'release/own',
    );
  });

  test.each([
    ['Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36', 'a_2_all.deb'],
    ['Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36', 'a-2.exe'],
    ['Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15', 'a-2.dmg'],
  ])('starts with the section for %s', async (userAgent, file) => {
    expect(await visibleFiles(await open('', { userAgent }))).toEqual(['a-2.tgz', 'a-2.tgz.asc', file]);
  });

  test('the bar groups its buttons, and every file can be reached by keyboard', async () => {
    const page = await open('', { userAgent: 'other' });
    expect(await page.locator('.dcgiButtonBarSection').allTextContents()).toEqual([
      'Source Code',
      'Systems Linux Windows macOS',
      'Older versions',
    ]);
    for (const button of await page.locator('.dcgiHideShowButton[aria-pressed=false]').elementHandles())
      await button.press('Space');
    expect(await visibleFiles(page)).toEqual(FILES);
    await page.getByRole('button', { name: 'Source Code' }).press('Enter');
    expect(await visibleFiles(page)).toEqual(FILES.slice(3));
  });

  // Playwright cannot turn script off in Firefox.
  test.skipIf(IS_FIREFOX)('without script, every file can be reached and no dead button shows', async () => {
    const page = await open('', { javaScriptEnabled: false });
    await page.locator('summary').press('Enter');
    expect([await visibleFiles(page), await page.locator('.dcgiHideShowButton:visible').count()]).toEqual([FILES, 0]);
  });

  test('an old link to a heading opens its section', async () => {
    expect(await visibleFiles(await open('#gotoExtra%20things'))).toContain('notes.txt');
  });

  test("the user's stylesheet wins", async () => {
    const page = await open('own/');
    const styles = await page.evaluate(() => [
      getComputedStyle(document.querySelector('h2')).color,
      getComputedStyle(document.querySelector('.dcgiLinks')).display,
    ]);
    expect(styles).toEqual(['rgb(1, 2, 3)', 'block']);
  });

  test.skipIf(IS_FIREFOX).each(['light', 'dark'])('has no axe violations in %s', async (colorScheme) => {
    expect(
      await accessibilityViolations(await open('', { colorScheme, viewport: { width: 360, height: 800 } })),
    ).toEqual([]);
  });
});
