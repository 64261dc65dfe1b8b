// Tests pictures in the viewer: zoom, full screen, the slideshow and loading ahead, and the way back to the row.
import fs from 'node:fs';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { BROWSER, expectAccessible, IS_FIREFOX, testInOneBrowser } from '../support/browser.js';
import { picture, SVG } from '../support/media.js';
import { clickOn, expectViewed, useViewerSite, viewed } from '../support/viewer.js';

const { site, open } = useViewerSite();
const LONG_NAME = `a ${'long name '.repeat(8)}.png`;

const poll = (read) => expect.poll(read, { interval: 20 });
const loaded = (page, name) => page.waitForSelector(`#viewer [aria-busy=false] img[alt="${name}"]`);
const box = (page) => page.evaluate(() => document.querySelector('#viewer img').getBoundingClientRect().toJSON());
const width = async (page) => Math.round((await box(page)).width);
const isPlaying = async (page) => (await page.getAttribute('.slideshow', 'aria-pressed')) === 'true';

describe.skipIf(!BROWSER)('pictures in the viewer', () => {
  beforeAll(async () => {
    // Every other column of pixels is white, so any blur shows as grey.
    const raw = { width: 2400, height: 1200, channels: 1 };
    const stripes = sharp(Buffer.alloc(raw.width * raw.height, Buffer.from([0, 255])), { raw });
    const turned = picture(60, 40).withMetadata({ orientation: 6 });
    site.dir({ [LONG_NAME]: await stripes.png().toBuffer(), 'b.jpg': await turned.jpeg().toBuffer() }, 'zoom');
    site.dir({ 'a.svg': SVG, 'b.txt': 'text', 'c.png': 'broken', 'd.svg': SVG, 'e.svg': SVG }, 'show');
  });

  test('zoom by mouse and keys, up to their real pixels, and fill the screen', async () => {
    const page = await open('/plain/zoom/');
    await clickOn(page, LONG_NAME);
    await loaded(page, LONG_NAME);
    expect(await width(page)).toBe(1200);
    await page.mouse.dblclick(300, 400);
    // Firefox's driver sends two single clicks.
    if (IS_FIREFOX) await page.dispatchEvent('.photo', 'dblclick', { clientX: 300, clientY: 400 });
    await poll(() => box(page)).toMatchObject({ left: -300, width: 2400 });
    if (!IS_FIREFOX) {
      const shot = await page.screenshot({ clip: { x: 500, y: 400, width: 20, height: 1 } });
      expect(new Set(await sharp(shot).raw().toBuffer())).toEqual(new Set([0, 255]));
    }
    await page.keyboard.press('ArrowRight');
    await poll(() => box(page)).toMatchObject({ left: -400 });
    await page.mouse.down();
    await page.mouse.move(1100, 400);
    await page.mouse.up();
    await poll(() => box(page)).toMatchObject({ left: 0, width: 2400 });
    for (const [act, expected] of [
      [() => page.keyboard.press('-'), 1600],
      [() => page.keyboard.press('0'), 1200],
      [() => page.keyboard.press('+'), 1800],
      [() => page.click('#viewer .zoom'), 1200],
    ]) {
      await act();
      await poll(() => width(page)).toBe(expected);
    }
    await page.mouse.move(600, 400);
    await page.mouse.wheel(0, -100);
    await poll(() => width(page)).toBeGreaterThan(1300);
    await page.keyboard.press('Shift+ArrowRight');
    await loaded(page, 'b.jpg');
    expect(await box(page)).toMatchObject({ width: 40, height: 60 });

    await page.click('.full-screen');
    const isFilled = () => document.querySelector('.photo').offsetHeight === innerHeight;
    await poll(() => page.evaluate(isFilled)).toBe(true);
    await page.click('#viewer .icon-close');
    await poll(() => page.evaluate(() => [!!document.fullscreenElement, location.hash])).toEqual([false, '']);
  });

  testInOneBrowser('zoom by touch, turn only when not zoomed, and leave room for the name at 320 px', async () => {
    const page = await open('/plain/zoom/', { hasTouch: true, viewport: { width: 320, height: 600 } });
    await clickOn(page, LONG_NAME);
    await loaded(page, LONG_NAME);
    const bar = await page.locator('#viewer .bar').first();
    expect(await bar.evaluate((element) => [element.scrollWidth, element.offsetHeight < 130])).toEqual([320, true]);
    const session = await page.context().newCDPSession(page);
    // Each step lists where the fingers are. The times are given, so that a busy machine still makes a double tap.
    let timestamp = Date.now() / 1000;
    const touch = async (...steps) => {
      for (const [index, places] of [...steps, []].entries()) {
        const type = index === 0 ? 'touchStart' : places.length > 0 ? 'touchMove' : 'touchEnd';
        const touchPoints = places.map((x, id) => ({ x, y: 330, id }));
        await session.send('Input.dispatchTouchEvent', { type, touchPoints, timestamp: (timestamp += 0.05) });
      }
    };
    await touch([130, 190], [100, 220], [70, 250]);
    await poll(() => width(page)).toBe(960);
    const { left } = await box(page);
    await touch([250], [150]);
    await poll(async () => Math.round(left - (await box(page)).left)).toBe(100);
    expect(await viewed(page)).toBe(LONG_NAME);
    await touch([160]);
    await touch([160]);
    await poll(() => width(page)).toBe(320);
    await touch([250], [150]);
    await expectViewed(page, 'b.jpg');
  });

  testInOneBrowser('play as a slideshow, which waits for each and skips what it cannot show', async () => {
    const page = await open('/plain/show/');
    const held = [];
    await page.route('**/d.svg*', (route) => held.push(route));
    await clickOn(page, 'a.svg');
    await loaded(page, 'a.svg');
    await page.clock.install();
    await page.keyboard.press('Space');
    await page.clock.fastForward(4000);
    await expectViewed(page, 'd.svg');
    await page.clock.fastForward(60000);
    expect([await viewed(page), await page.getAttribute('.photo', 'aria-busy')]).toEqual(['d.svg', 'true']);
    await poll(() => held.length).toBe(1);
    await held[0].continue();
    await loaded(page, 'd.svg');
    await page.clock.fastForward(4000);
    await loaded(page, 'e.svg');
    await page.clock.fastForward(4000);
    expect([await viewed(page), await isPlaying(page)]).toEqual(['e.svg', false]);

    await page.keyboard.press('Space');
    await loaded(page, 'a.svg');
    expect(await isPlaying(page)).toBe(true);
    await page.keyboard.press('+');
    await poll(() => isPlaying(page)).toBe(false);
    await page.keyboard.press('f');
    await page.waitForSelector('.full-screen[aria-pressed=true]');
    await expectAccessible(page);
    await page.clock.fastForward(2000);
    await poll(() => page.locator('#viewer .steps').evaluate((bar) => getComputedStyle(bar).opacity)).toBe('0');
  });

  testInOneBrowser('load ahead in the direction of travel, cancel what is passed, and are not stale', async () => {
    const uri = site.dir(Object.fromEntries([...'abcdef'].map((letter) => [`${letter}.svg`, SVG])));
    const page = await open(`/plain${uri}`);
    const [requested, cancelled] = [[], []];
    const letterOf = (request) => /(\w)\.svg/.exec(request.url())?.[1] ?? [];
    page.on('request', (request) => requested.push(...letterOf(request)));
    page.on('requestfailed', (request) => cancelled.push(...letterOf(request)));
    await page.route('**/b.svg*', () => {});
    await clickOn(page, 'e.svg');
    await poll(() => requested).toEqual([...'ef']);
    await page.keyboard.press('ArrowLeft');
    await poll(() => requested).toEqual([...'efdc']);
    await page.keyboard.press('ArrowLeft');
    await poll(() => requested).toEqual([...'efdcb']);
    await page.keyboard.press('ArrowLeft');
    await page.keyboard.press('ArrowLeft');
    await poll(() => cancelled).toContain('b');
    await loaded(page, 'a.svg');
    const source = await page.getAttribute('#viewer img', 'src');

    fs.writeFileSync(`${site.path(uri)}/a.svg`, SVG.replace('9', '18'));
    await page.addInitScript(() => Object.defineProperty(navigator, 'connection', { value: { saveData: true } }));
    requested.length = 0;
    await page.reload();
    await loaded(page, 'a.svg');
    expect(await page.getAttribute('#viewer img', 'src')).not.toBe(source);
    expect(requested).toEqual(['a']);
  });

  test('leave their row in view when the viewer closes, far from where it opened', async () => {
    const uri = site.dir(Object.fromEntries(Array.from({ length: 260 }, (_, at) => [`${100 + at}.txt`, ''])));
    const page = await open(`/plain${uri}`, { viewport: { width: 400, height: 500 } });
    const pressEscape = () => page.keyboard.press('Escape');
    const goBack = () => page.evaluate(() => history.back());
    for (const [view, from, steps, close] of [
      ['list', 210, 20, pressEscape],
      ['list', 345, -20, goBack],
      ['grid', 345, -20, pressEscape],
    ]) {
      await page.evaluate((name) => (document.documentElement.dataset.view = name), view);
      await page.locator(`[href="${from}.txt"]`).focus();
      await page.keyboard.press('Enter');
      await page.waitForSelector('#viewer[open]');
      await page.evaluate((count) => {
        const button = document.querySelector(count > 0 ? '#viewer .icon-next' : '#viewer .icon-previous');
        for (let done = 0; done < Math.abs(count); done++) button.click();
      }, steps);
      await close();
      await poll(() => page.evaluate(() => location.hash)).toBe('');
      const seen = await page.evaluate(async () => {
        for (let frame = 0; frame < 12; frame++) await new Promise(requestAnimationFrame);
        const { top, bottom } = document.activeElement.getBoundingClientRect();
        const header = document.querySelector('#listing thead').getBoundingClientRect();
        return [document.activeElement.text, top >= header.bottom - 2 && bottom <= innerHeight + 2];
      });
      expect(seen, view).toEqual([`${from + steps}.txt`, true]);
    }
  });
});
