// Tests how the viewer shows texts.
import { describe, expect, test } from 'vitest';
import { BROWSER } from '../support/browser.js';
import { AWKWARD_NAMES, savedForms } from '../support/tree.js';
import { expectText, expectViewed, useViewerSite } from '../support/viewer.js';

const { site, open } = useViewerSite();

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
});
