// Tests how the viewer plays films and music.
import { describe, expect, test } from 'vitest';
import { BROWSER, IS_FIREFOX } from '../support/browser.js';
import { clip, FFMPEG, SVG } from '../support/media.js';
import { clickOn, expectViewed, useViewerSite, viewed } from '../support/viewer.js';

const { site, open } = useViewerSite();

describe.skipIf(!BROWSER)('the player', () => {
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
});
