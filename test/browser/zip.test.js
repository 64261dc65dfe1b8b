// Tests the zip and tar buttons: the zips that the browser makes itself, files that fail, and refusals.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { BROWSER, expectAccessible, IS_FIREFOX, testInOneBrowser, useBrowser } from '../support/browser.js';
import { LATIN_E } from '../support/engine.js';
import { linesOf } from '../support/http.js';
import { useSite } from '../support/site.js';
import { succeed } from '../support/tools.js';
import { AWKWARD_NAMES, writeTree } from '../support/tree.js';

const INCLUDE = `set $autols_archive tree; set $autols_cache $cache;
  include autols/autols-csp.conf; include autols/autols.conf;`;
const site = useSite({
  http: (own) => `map "" $cache { default ${own.newCache()}; }`,
  server: ({ www }) => `
    location /server/ { alias ${www}/; ${INCLUDE} }
    location /browser/ { alias ${www}/; set $autols_archive_max_size 1; ${INCLUDE} }
    location /shallow/ { alias ${www}/; set $autols_max_depth 1; ${INCLUDE} }
    location = /browser/failing/denied { return 403; }
    location = /browser/failing/login { default_type text/html; return 200 "log in"; }
    location = /browser/failing/moved { return 302 /browser/failing/good; }
    location = /browser/slow/film { alias ${www}/slow/film; limit_rate 100k; }`,
});
const browse = useBrowser();
const open = (uri, options) => browse(site.nginx.url + uri, options);

/** A file of this size is streamed rather than fetched ahead. */
const LARGE = 4 * 2 ** 20 + 1;
const ZIP = '#archive [value=zip]';

/**
 * Runs `start`, and returns the path of the zip that the browser then makes. Firefox does not tell its driver about the
 * download of a Blob, so there the Blob itself is read.
 */
async function zipFromBrowser(page, start) {
  if (!IS_FIREFOX) return (await Promise.all([page.waitForEvent('download'), start()]))[0].path();
  await page.evaluate(() => {
    const reader = new FileReader();
    window.saved = new Promise((resolve) => (reader.onload = () => resolve(reader.result)));
    URL.createObjectURL = (blob) => (reader.readAsDataURL(blob), '#');
    HTMLAnchorElement.prototype.click = () => undefined;
  });
  await start();
  return site.file('saved.zip', Buffer.from((await page.evaluate(() => window.saved)).split(',')[1], 'base64'));
}
const expectMessage = (page, text) => expect.poll(() => page.textContent('#download .message')).toContain(text);

describe.skipIf(!BROWSER)('downloading', () => {
  beforeAll(() => {
    const tree = {
      ...Object.fromEntries(AWKWARD_NAMES.map((name) => [`док/${name}`, name])),
      [`dir${LATIN_E}/caf${LATIN_E}`]: 'latin',
      'a\\..\\..\\x': 'outside',
      'scheme:name': 'colon',
      'empty/': {},
      '.hidden': 'secret',
      nothing: '',
      large: randomBytes(LARGE),
      winter: { content: 'w', mtime: Date.UTC(2024, 0, 15, 12) / 1000, mode: 0o755 },
      summer: { content: 's', mtime: Date.UTC(2024, 6, 15, 12) / 1000 },
      old: { content: 'o', mtime: -86400 },
      linked: { link: 'summer' },
    };
    site.dir(tree, 'all');
  });

  test("the browser's zip has the same bytes as the server's, with the times that the page shows", async () => {
    const page = await open('/server/all/', { timezoneId: 'Europe/Berlin' });
    const shown = await page
      .locator('tr', { hasText: /summer|winter/ })
      .locator('.date')
      .allTextContents();
    const [fromServer] = await Promise.all([page.waitForEvent('download'), page.click(ZIP)]);
    expect(fromServer.url()).toContain('?archive=zip');
    const script = `import sys, zipfile
for name in 'summer', 'winter': print('%d-%02d-%02d %02d:%02d' % zipfile.ZipFile(sys.argv[1]).getinfo('all/' + name).date_time[:5])`;
    expect(linesOf(await succeed('python3', ['-c', script, await fromServer.path()]))).toEqual(shown);
    expect(shown).toEqual(['2024-07-15 14:00', '2024-01-15 13:00']);

    // Past the limit, the tar button offers the zip.
    await page.goto(`${site.nginx.url}/browser/all/`);
    await page.click('#archive [value=tar]');
    await expectMessage(page, 'You can download it as a zip');
    // Enter would work too, but Firefox's window loses the focus after the download above, and then ignores that key.
    expect(await page.evaluate(() => document.activeElement.name)).toBe('zip');
    const fromBrowser = await zipFromBrowser(page, () => page.click('#download [name=zip]'));
    expect(fs.readFileSync(fromBrowser).equals(fs.readFileSync(await fromServer.path()))).toBe(true);
    await expectMessage(page, 'The zip is ready.');
  });

  test('names each file that fails, tries again, and leaves out only what the visitor agrees to', async () => {
    const names = ['changed', 'denied', 'gone', 'good', 'login', 'moved'];
    const uri = site.dir(
      { ...Object.fromEntries(names.map((name) => [name, 'sixsix'])), grown: { size: LARGE } },
      'failing',
    );
    const list = await site.text(`/browser${uri}?archive=members`);
    const page = await open(`/browser${uri}`);
    // The files change after the server has listed them.
    await page.evaluate((body) => {
      const realFetch = window.fetch;
      window.fetch = async (url, options) =>
        url.includes('=members')
          ? new Response(body, { headers: { 'X-Autols-Members': '1' } })
          : realFetch(url, options);
    }, list);
    fs.renameSync(site.path(`${uri}gone`), site.path('/gone'));
    fs.appendFileSync(site.path(`${uri}grown`), 'more');
    writeTree(site.path(uri), { changed: { content: 'SIXSIX', mtime: 1e9 } });
    await page.click(ZIP);
    const failures = () => page.locator('#download li').allTextContents();
    const different = (name) => `${name}It has changed, or the server sent something else`;
    const lasting = [different('changed'), 'deniedAccess denied', ...['grown', 'login', 'moved'].map(different)];
    await expect.poll(failures).toEqual(lasting.toSpliced(2, 0, 'goneNot found'));
    await expectAccessible(page);
    fs.renameSync(site.path('/gone'), site.path(`${uri}gone`));
    await page.click('[name=retry]');
    await expect.poll(failures).toEqual(lasting);
    const path = await zipFromBrowser(page, () => page.click('[name=skip]'));
    expect(await succeed('unzip', ['-tq', path])).toContain('No errors');
    expect(linesOf(await succeed('unzip', ['-Z1', path]))).toEqual(['failing/', 'failing/good', 'failing/gone']);
    await expectMessage(page, 'without these files');
    expect(await failures()).toEqual(lasting);
  });

  testInOneBrowser('shows progress, asks before leaving, cancels, and refuses in plain words', async () => {
    const page = await open(`/browser${site.dir({ film: { size: LARGE } }, 'slow')}`);
    const asksBeforeLeaving = () =>
      page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })));
    await page.click(ZIP);
    await expect.poll(() => page.textContent('#download .meter')).toMatch(/KiB\W+of\W+4.0 MiB\WFiles: 0 of 1/);
    expect(await asksBeforeLeaving()).toBe(true);
    await page.keyboard.press('Escape');
    await expect.poll(asksBeforeLeaving).toBe(false);
    expect(await page.isVisible('#download')).toBe(false);

    // Plain HTTP at a LAN address has neither the file picker nor the private storage.
    await page.evaluate(() => {
      Object.defineProperty(window, 'isSecureContext', { value: false });
      window.showSaveFilePicker = undefined;
    });
    fs.truncateSync(site.path('/slow/film'), 2 ** 30);
    await page.click(ZIP);
    await expectMessage(page, 'can make a zip of up to');
    await page.click('#download [name=cancel]');
    fs.truncateSync(site.path('/slow/film'), 2 ** 40);
    await page.click(ZIP);
    await expectMessage(page, 'This one would be \u20661.0 TiB');

    await page.goto(`${site.nginx.url}/shallow${site.dir({ 'a/b/c': '', RULES: '' })}`);
    await page.click(ZIP);
    await expectMessage(page, 'the tree passes the limit of 1 levels');
  });
});
