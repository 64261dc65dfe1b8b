// Tests how the viewer shows texts.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { encodingFor } from '../../src/platform/text/encoding/decoders';
import { LABELS } from '../../src/platform/text/encoding/tables.baked';
import { BROWSER, testInOneBrowser } from '../support/browser.js';
import { autols } from '../support/tools.js';
import { AWKWARD_NAMES, savedForms } from '../support/tree.js';
import { clickOn, expectText, expectViewed, INCLUDE, useViewerSite } from '../support/viewer.js';

/** A word in each family of encodings, under a label that the setting accepts. Browsers lack the labels "cp9…". */
const WORDS = {
  latin1: ['café', '636166e9'],
  'koi8-r': ['Привет', 'f0d2c9d7c5d4'],
  cp874: ['ไทย', 'e4b7c2'],
  cp932: ['日本語', '93fa967b8cea'],
  'euc-jp': ['日本語', 'c6fccbdcb8ec'],
  cp936: ['中文', 'd6d0cec4'],
  gb18030: ['中😀', 'd6d09439fc36'],
  cp949: ['한국어', 'c7d1b1b9beee'],
  cp950: ['中文', 'a4a4a4e5'],
};

const { site, open } = useViewerSite(
  ({ www }) => `location /static/ { alias ${www}/; }
    ${Object.keys(WORDS)
      .map((label) => `location /${label}/ { alias ${www}/; set $autols_encoding ${label}; ${INCLUDE} }`)
      .join('\n')}`,
);

describe.skipIf(!BROWSER)('the viewer', () => {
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

  test("reads a text in the location's encoding, also where the limit cuts a character", async () => {
    const files = Object.entries(WORDS).map(([label, [, hex]]) => [`${label}.txt`, Buffer.from(hex, 'hex')]);
    const uri = site.dir({ ...Object.fromEntries(files), 'cut.txt': Buffer.from(`78${'93fa'.repeat(2e5)}`, 'hex') });
    const page = await open(`/cp932${uri}#view=cut.txt`);
    await expectText(page, `x${'日'.repeat(128 * 1024 - 1)}`);
    for (const [label, [word]] of Object.entries(WORDS)) {
      await page.goto(`${site.nginx.url}/${label}${uri}?${label}#view=${label}.txt`);
      await expectText(page, word);
    }
    const names = [...new Set(LABELS.match(/^\S+/gm).map(encodingFor))];
    expect(await page.evaluate((all) => all.map((name) => new TextDecoder(name).encoding), names)).toEqual(names);
  });

  testInOneBrowser('reads a text in the encoding of a static build', async () => {
    const uri = site.dir({ 'sub/a.txt': Buffer.from('93fa', 'hex') });
    expect((await autols(['build', site.path(uri), '--encoding', 'cp932'])).status).toBe(0);
    await expectText(await open(`/static${uri}sub/#view=a.txt`), '日');
  });

  test('shows the new content of a file that has been replaced, and loads no library for plain text', async () => {
    // The older a file is, the longer a browser assumes that it stays the same.
    const uri = site.dir({ 'a.txt': { content: 'old', mtime: 1e9 } });
    const page = await open(`/plain${uri}`);
    // Playwright turns the browser's cache off while it intercepts requests.
    await page.context().unrouteAll();
    await clickOn(page, 'a.txt');
    await expectText(page, 'old');
    await page.keyboard.press('Escape');
    await expect.poll(() => page.evaluate(() => location.hash)).toBe('');
    fs.writeFileSync(site.path(`${uri}a.txt`), 'new');
    await clickOn(page, 'a.txt');
    await expectText(page, 'new');
    expect(await page.evaluate(() => window.autolsParts)).toBeUndefined();
  });
});
