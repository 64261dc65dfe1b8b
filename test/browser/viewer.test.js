// Tests the file viewer in a browser: navigation, texts, audio and video, and that uploaded files run no script.
import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { BROWSER, expectAccessible, IS_FIREFOX, testInOneBrowser, useBrowser } from '../support/browser.js';
import { clip, FFMPEG, SVG } from '../support/media.js';
import { useSite } from '../support/site.js';
import { autols } from '../support/tools.js';
import { AWKWARD_NAMES, savedForms, writeTree } from '../support/tree.js';

const INCLUDE = 'set $autols_cache off; include autols/autols.conf;';
const site = useSite({
  server: ({ www }) => `
    location /plain/ { alias ${www}/; include autols/autols-csp.conf; ${INCLUDE} }
    location /loose/ { alias ${www}/; max_ranges 0; ${INCLUDE} }
    location /off/ { alias ${www}/; set $autols_viewer off; ${INCLUDE} }
    location /arabic/ { alias ${www}/; set $autols_language ar; ${INCLUDE} }
    location /copy/ {
      alias ${www}/; set $autols_template_path ${site.home}/templates/modern.html; set $autols_sections Body;
      include autols/autols-csp.conf; ${INCLUDE}
    }
    location /static/ { alias ${www}/; include autols/autols-csp.conf; }`,
});
const browse = useBrowser();
const open = (uri, options) => browse(site.nginx.url + uri, options);

const viewed = (page) => page.evaluate(() => document.querySelector('#viewer[open] h2')?.textContent);
const expectViewed = (page, name) => expect.poll(() => viewed(page)).toBe(name);
const expectText = (page, text) => expect.poll(() => page.textContent('#viewer pre')).toBe(text);
const clickOn = (page, name) => page.locator('.rows').getByText(name, { exact: true }).click();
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

  test.each(['plain', 'loose'])('shows the first part of a huge text, and says so (%s)', async (location) => {
    const uri = site.dir({ 'a.log': { content: 'é'.repeat(2e5), size: 3e9 }, 'b.txt': '', 'c.txt': '\0\0\x01\x02' });
    const page = await open(`/${location}${uri}#view=a.log`);
    await expectText(page, 'é'.repeat(128 * 1024));
    expect(await page.textContent('#viewer .remark')).toContain('Only the first part');
    await page.keyboard.press('ArrowRight');
    await expectText(page, '');
    expect(await page.textContent('#viewer .remark')).toBe('');
    await page.keyboard.press('ArrowRight');
    await expect.poll(() => page.textContent('#viewer .remark')).toBe('This file cannot be shown here.');
  });

  test('reads a text however it was saved, under any name', async () => {
    const forms = Object.values(savedForms('café €\nline two\n'));
    const files = AWKWARD_NAMES.map((name, index) => [`${name}.txt`, forms[index % forms.length]]);
    const page = await open(
      `/plain${site.dir({ ...Object.fromEntries(files), '0.nfo': Buffer.from([0xdb, 0xdb, 0xb1, 0xb1, 0xb0]) })}#view=0.nfo`,
    );
    await expectText(page, '██▒▒░');
    await page.keyboard.press('Escape');
    await expect.poll(() => page.evaluate(() => location.hash)).toBe('');
    for (const [name] of files) {
      await page.evaluate((wanted) => [...document.links].find((link) => link.text === wanted).click(), name);
      await expectViewed(page, name);
      await expectText(page, 'café €\nline two\n');
    }
  });

  test.skipIf(!FFMPEG)('plays on through the audio of a directory', async () => {
    const tone = await clip('a.wav', 0.3);
    const page = await open(`/plain${site.dir({ '1.wav': tone, '2.svg': SVG, '3.wav': tone, '4.txt': '' })}`);
    await clickOn(page, '1.wav');
    await expectViewed(page, '1.wav');
    // Without a sound card, Firefox plays nothing.
    if (IS_FIREFOX) return;
    await expectViewed(page, '3.wav');
    await expect.poll(() => page.locator('audio').evaluate((audio) => audio.ended)).toBe(true);
    expect(await viewed(page)).toBe('3.wav');
  });

  test.skipIf(!FFMPEG)('shows a film with its subtitles, even if a filter hides them', async () => {
    const cue = (text) => `WEBVTT\n\n00:00.000 --> 00:09.000\n${text}\n`;
    const uri = site.dir({
      'f.webm': await clip('f.webm', 2),
      'f.vtt': cue('Hello'),
      'f.de.vtt': cue('Hallo'),
      'f2.vtt': '',
    });
    for (const [query, expected] of [
      ['', ['de', 'Hello']],
      ['?q=webm', ['Hello']],
    ]) {
      const page = await open(`/plain${uri}${query}#view=f.webm`);
      const state = (video) => [
        video.videoWidth,
        [...video.textTracks].map((track) => (track.mode === 'showing' ? track.cues[0]?.text : track.language)),
      ];
      await expect.poll(() => page.locator('video').evaluate(state)).toEqual([160, expected]);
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
    await expectViewed(page, 'a #1.svg');
    const session = await page.context().newCDPSession(page);
    const touch = (type, touchPoints) => session.send('Input.dispatchTouchEvent', { type, touchPoints });
    await touch('touchStart', [{ x: 200, y: 400 }]);
    await touch('touchMove', [{ x: 200 + distance, y: 410 }]);
    await touch('touchEnd', []);
    await expectViewed(page, 'c.html');
  });

  testInOneBrowser('works in a copy of the templates, and in a static build', async () => {
    const built = site.dir({ 'sub/e.txt': 'deep' });
    expect((await autols(['build', site.path(built)])).status).toBe(0);
    for (const uri of ['/copy/files/sub/', `/static${built}sub/`]) {
      const page = await open(uri);
      await clickOn(page, 'e.txt');
      await expectText(page, 'deep');
    }
  });

  test.each([
    [360, 'dark'],
    [1400, 'light'],
  ])('at %d px in %s has no axe violations', async (width, colorScheme) => {
    const page = await open('/plain/files/#view=a%20%231.svg', { viewport: { width, height: 800 }, colorScheme });
    await expectViewed(page, 'a #1.svg');
    await expectAccessible(page);
    const icons = (tools) => tools.map((tool) => getComputedStyle(tool, '::before').maskImage.slice(0, 4));
    expect(await page.locator('#viewer .tool').evaluateAll(icons)).toEqual(Array(4).fill('url('));
    await page.keyboard.press('ArrowRight');
    await expectText(page, RUNS);
    await expectAccessible(page);
  });
});
