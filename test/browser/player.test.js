// Tests how the viewer plays films and music.
import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { BROWSER, expectAccessible, IS_FIREFOX, testInOneBrowser } from '../support/browser.js';
import { FFMPEG, picture } from '../support/media.js';
import { succeed } from '../support/tools.js';
import { clickOn, expectText, expectViewed, useViewerSite } from '../support/viewer.js';

const { site, open } = useViewerSite();
/** Without a sound card, Firefox plays no music. */
const testWithSound = test.skipIf(IS_FIREFOX);

const PICTURE = '-f lavfi -i color=size=64x48:rate=1';
const SOUND = '-f lavfi -i anullsrc=r=32000:cl=mono';
const RECIPES = {
  'long.webm': `${PICTURE} -t 700 -c:v libvpx -g 10`,
  'long.flac': '-f lavfi -i anullsrc=r=8000:cl=mono -t 700',
  'short.wav': `${SOUND} -t 0.2`,
  'hevc.mp4': `${PICTURE} ${SOUND} -t 2 -c:v libx265 -c:a aac`,
  'ac3.mp4': `${PICTURE} ${SOUND} -t 2 -c:v libx264 -c:a ac3`,
  'ac3.mkv': `${PICTURE} ${SOUND} -t 2 -c:v libx264 -c:a ac3`,
  'theora.ogv': `${PICTURE} ${SOUND} -t 2 -c:v libtheora -c:a libvorbis`,
  'silent.mp4': `${PICTURE} -t 2 -c:v libx264`,
  'sound.mp4': `${PICTURE} ${SOUND} -t 2 -c:v libx264 -c:a aac`,
};
const files = {};

/** Returns a poll of some properties of the player, wherever it is. */
const expectMedia = (page, expected) => {
  const read = (names) => {
    const media = document.querySelector('video') ?? document.querySelector('audio');
    return Object.fromEntries(names.map((name) => [name, media?.[name]]));
  };
  return expect.poll(() => page.evaluate(read, Object.keys(expected))).toEqual(expected);
};
const setMedia = (page, values) =>
  page.evaluate((set) => void Object.assign(document.querySelector('video, audio'), set), values);
const expectRemark = (page, text) => expect.poll(() => page.textContent('#viewer .remark')).toBe(text);
const expectInBar = (page, name) => expect.poll(() => page.textContent('#playing:not([hidden]) .title')).toBe(name);
const expectCue = (page, text) => {
  const shownCue = (video) => [...video.textTracks].find((track) => track.mode === 'showing')?.cues[0]?.text;
  return expect.poll(() => page.locator('video').evaluate(shownCue)).toBe(text);
};
const srt = (text) => `1\r\n00:00:00,000 --> 00:09:00,000\r\n${text}\r\n`;

describe.skipIf(!BROWSER || !FFMPEG)('the player', () => {
  beforeAll(async () => {
    const make = async ([name, recipe]) => {
      await succeed(FFMPEG, [...recipe.split(' '), `${site.home}/${name}`]);
      files[name] = fs.readFileSync(`${site.home}/${name}`);
    };
    await Promise.all(Object.entries(RECIPES).map(make));
  });

  test('offers subtitles in any encoding, loads those that are shown, and remarks on bad ones', async () => {
    const uri = site.dir({
      'f.webm': files['long.webm'],
      'f.en.forced.vtt': Buffer.from('WEBVTT\n\n00:00.000 --> 09:00.000 line:10% align:no\nCafé\n', 'latin1'),
      'f.eng.srt': Buffer.from(`\ufeff${srt('Hello')}`, 'utf16le'),
      'f.French.ass': '[Events]\nFormat: Start, End, Text\nDialogue: 0:00:00.00,0:09:00.00,{\\i1}Salut\n',
      'f.ger.srt': 'not subtitles',
      'f.it.srt': '',
      'f2.srt': srt('Another film'),
    });
    fs.truncateSync(`${site.path(uri)}f.it.srt`, 17 * 1024 * 1024);
    // The filter makes the server leave the subtitles out of the page.
    const page = await open(`/plain${uri}?q=webm#view=f.webm`);
    await expectCue(page, 'Hello');
    const menu = page.locator('.options select').first();
    const labels = ['English', 'English (forced)', 'French', 'German', 'Italian', 'Off'];
    expect((await menu.locator('option').allTextContents()).sort()).toEqual(labels);
    const requested = () => performance.getEntriesByType('resource').map(({ name }) => name.split('/').pop());
    expect((await page.evaluate(requested)).filter((name) => /\.(srt|vtt|ass)$/.test(name))).toEqual(['f.eng.srt']);
    await expectAccessible(page);
    for (const [label, check, text] of [
      ['English (forced)', expectCue, 'Café'],
      ['French', expectCue, 'Salut'],
      ['German', expectRemark, 'The subtitles in f.ger.srt cannot be read.'],
      ['Italian', expectRemark, 'f.it.srt is too large to show here.'],
      ['Off', expectCue, undefined],
    ]) {
      await menu.selectOption({ label });
      await check(page, text);
    }
  });

  testInOneBrowser('finds subtitles on another page of the listing', async () => {
    const uri = site.dir({ 'a & b.webm': files['long.webm'], 'a & b.srt': srt('Hello') });
    const page = await open(`/plain${uri}?limit=1&offset=1`);
    await clickOn(page, 'a & b.webm');
    await expectCue(page, 'Hello');
  });

  test('seeks and pauses by key, keeps volume and speed, and resumes a long film', async () => {
    const page = await open(`/plain${site.dir({ 'a.webm': files['long.webm'], 'b.webm': files['long.webm'] })}`);
    await clickOn(page, 'a.webm');
    await expectMedia(page, { paused: false, readyState: 4 });
    // A key must act once, whether the viewer or the browser's own controls have the focus.
    for (const focused of ['#viewer .stage', 'video']) {
      await page.focus(focused);
      await page.keyboard.press('Space');
      await expectMedia(page, { paused: true });
      await setMedia(page, { currentTime: 100 });
      for (const key of ['ArrowRight', 'ArrowRight', 'ArrowLeft']) await page.keyboard.press(key);
      await expectMedia(page, { currentTime: 105, paused: true });
      await page.keyboard.press('Space');
      await expectMedia(page, { paused: false });
    }
    await setMedia(page, { volume: 0.5, muted: true, currentTime: 300 });
    await page.selectOption('.options select', '1.5');
    await page.locator('video').evaluate((video) => (video.pause(), (video.currentTime = 300)));
    await page.keyboard.press('Shift+ArrowRight');
    await expectViewed(page, 'b.webm');
    const settings = { volume: 0.5, muted: true, playbackRate: 1.5, readyState: 4 };
    await expectMedia(page, settings);
    await expectRemark(page, '');

    await page.reload();
    await expectMedia(page, settings);
    await page.keyboard.press('Shift+ArrowLeft');
    await expectRemark(page, 'Resumed at 5:00.');
    const time = () => page.locator('video').evaluate((video) => video.currentTime);
    expect(await time()).toBeGreaterThanOrEqual(300);
    await page.getByText('Start over').click();
    expect(await time()).toBeLessThan(20);
    const positions = () => page.evaluate(() => JSON.parse(localStorage.getItem('autols-positions')).length);
    for (const [currentTime, count] of [
      [400, 1],
      [700, 0],
    ]) {
      await setMedia(page, { currentTime });
      await expect.poll(positions).toBe(count);
    }
  });

  test('offers the download of a film whose picture or sound it cannot play, and of no other', async () => {
    const names = ['ac3.mkv', 'ac3.mp4', 'hevc.mp4', 'silent.mp4', 'sound.mp4', 'theora.ogv'];
    const page = await open(`/plain${site.dir(Object.fromEntries(names.map((name) => [name, files[name]])))}`);
    await clickOn(page, names[0]);
    for (const name of names) {
      await expectViewed(page, name);
      // Whether a browser decodes HEVC depends on the machine.
      const hasHevc = () => document.createElement('video').canPlayType('video/mp4; codecs=hev1.1.6.L93.B0') !== '';
      if (name.startsWith('s') || (name === 'hevc.mp4' && (await page.evaluate(hasHevc)))) {
        await expectMedia(page, { videoWidth: 64, readyState: 4 });
        await setMedia(page, { playbackRate: 4 });
        await expectMedia(page, { ended: true });
        await expectRemark(page, '');
      } else {
        await page.waitForSelector('#viewer .stage a[download]');
        const remark = await page.textContent('#viewer .remark');
        // Firefox refuses some of these files as a whole.
        if (IS_FIREFOX) expect(remark).toMatch(/cannot/);
        else expect(remark).toContain(name.startsWith('ac3') ? 'the sound' : 'the picture');
      }
      await page.keyboard.press('Shift+ArrowRight');
    }
  });

  testWithSound('plays on through an album, past a broken track, and ends without looping', async () => {
    const tree = { '1.wav': files['short.wav'], '2.mp3': 'broken', '3.txt': '', '4.flac': files['long.flac'] };
    const page = await open(`/plain${site.dir({ ...tree, '5.mp3': 'broken' })}`);
    // The settings must outlast a track even where the browser blocks storage.
    await page.evaluate(() => Object.defineProperty(window, 'localStorage', { get: () => JSON.parse('blocked') }));
    await clickOn(page, '1.wav');
    await expectViewed(page, '4.flac');
    await expectRemark(page, '2.mp3 cannot be played here.');
    await expectMedia(page, { readyState: 4 });
    await setMedia(page, { volume: 0.25, playbackRate: 2, currentTime: 699.9 });
    await expectRemark(page, '5.mp3 cannot be played here.');
    await page.waitForSelector('#viewer .stage a[download]');
    await page.keyboard.press('ArrowLeft');
    await expectMedia(page, { volume: 0.25, playbackRate: 2, paused: false, readyState: 4 });
  });

  testWithSound('keeps music playing in a bar, until a film starts or the visitor stops it', async () => {
    const uri = site.dir({
      'sub/a.txt': '',
      '1.flac': files['long.flac'],
      '2.flac': files['long.flac'],
      'cover.jpg': await picture(8, 8).jpeg().toBuffer(),
      'film.webm': files['long.webm'],
      'notes.txt': 'words',
    });
    const page = await open(`/plain${uri}?q=.`, { viewport: { width: 320, height: 560 } });
    await page.evaluate(() => {
      window.mediaKeys = {};
      navigator.mediaSession.setActionHandler = (action, handler) => (window.mediaKeys[action] = handler);
    });
    await clickOn(page, '1.flac');
    await expect.poll(() => page.locator('.artwork').evaluate((image) => image.naturalWidth)).toBe(8);
    await page.keyboard.press('Escape');
    await expectInBar(page, '1.flac');
    await expectMedia(page, { paused: false });
    await expectAccessible(page);

    // Clearing the filter fetches the table again, and the next filter hides the music.
    await page.fill('[name=q]', '');
    await page.waitForSelector('.rows .directory');
    const [tab] = await Promise.all([page.context().waitForEvent('page'), clickOn(page, 'sub/')]);
    await tab.waitForURL('**/sub/');
    await tab.close();
    await page.fill('[name=q]', 'notes');
    await clickOn(page, 'notes.txt');
    await expectText(page, 'words');
    await page.evaluate(() => window.mediaKeys.nexttrack());
    await expectInBar(page, '2.flac');
    expect(await page.evaluate(() => navigator.mediaSession.metadata.title)).toBe('2');
    await expectViewed(page, 'notes.txt');
    await expectMedia(page, { paused: false, readyState: 4 });
    await page.click('#playing [title=Pause]');
    await expectMedia(page, { paused: true });
    await page.keyboard.press('Space');
    await expectMedia(page, { paused: false });
    await page.keyboard.press('Escape');
    await expect.poll(() => page.evaluate(() => location.hash)).toBe('');
    await page.fill('[name=q]', '');

    await page.focus('.rows .name a');
    await page.keyboard.press('x');
    await page.waitForSelector('#selection');
    await page.evaluate(() => scrollTo(0, document.documentElement.scrollHeight));
    const [card, selection, bar] = await Promise.all(
      ['.card', '#selection', '#playing'].map((selector) => page.locator(selector).boundingBox()),
    );
    expect(card.y + card.height).toBeLessThanOrEqual(selection.y);
    expect(selection.y + selection.height).toBeLessThanOrEqual(bar.y);
    await page.click('#selection .icon-close');

    await page.click('#playing .title');
    await expectViewed(page, '2.flac');
    for (const name of ['cover.jpg', 'film.webm']) {
      await page.click('#viewer .icon-next');
      await expectViewed(page, name);
      await expect.poll(() => page.isVisible('#playing')).toBe(name === 'cover.jpg');
    }
    expect(await page.locator('audio').evaluate((audio) => audio.paused)).toBe(true);
    await page.keyboard.press('Escape');
    await expect.poll(() => page.evaluate(() => location.hash)).toBe('');
    await clickOn(page, '1.flac');
    await expectMedia(page, { paused: false });
    await page.keyboard.press('Escape');
    await page.click('#playing .icon-close');
    await expectMedia(page, { paused: true, src: '' });
    expect(await page.isVisible('#playing')).toBe(false);
  });
});
