// Tests editing descriptions and directory settings in a browser, including edits that conflict.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { BROWSER, expectAccessible, rowNames, testInOneBrowser, useBrowser } from '../support/browser.js';
import { useSite } from '../support/site.js';
import { writeTree } from '../support/tree.js';

const site = useSite({
  http: (own) => `map "" $cache { default ${own.newCache()}; }`,
  server: ({ www }) => `location /editable/ {
    alias ${www}/; set $autols_cache $cache; set $autols_edit on; set $autols_overrides "title sort hide";
    set $autols_hide descript.ion; set $autols_descriptions b=Usual; set $autols_rules RULES;
    include autols/autols-csp.conf; include autols/autols.conf;
  }`,
});
const open = useBrowser();

async function editing(tree, options, mode = 0o777) {
  const uri = site.dir(tree);
  fs.chmodSync(site.path(uri), mode);
  const page = await open(`${site.nginx.url}/editable${uri}`, options);
  await page.click('#edit');
  await page.waitForSelector('#editor:not([hidden]) :is(p:not(:empty), button:not([hidden]))');
  return { page, path: site.path(uri) };
}
const expectTold = (page, pattern) => expect.poll(() => page.textContent('#editor p')).toMatch(pattern);
const field = (page, name) => page.getByLabel(`Description of ${name}`);

describe.skipIf(!BROWSER)('an editor', () => {
  test('describes entries by keyboard, one after the other', async () => {
    const { page, path } = await editing({ 'sub dir/': {}, a: '', b: '' });
    await field(page, 'sub dir/').focus();
    for (const text of ['One / x', '<b>Two</b>']) {
      await page.keyboard.type(text);
      for (const key of ['Tab', 'Tab']) await page.keyboard.press(key);
    }
    await page.keyboard.type('Never mind');
    await page.keyboard.press('Escape');
    await expect.poll(() => fs.readFileSync(`${path}descript.ion`, 'utf8')).toBe('"sub dir" One / x\na <b>Two</b>\n');
    const shown = () => page.locator('.rows .description').allTextContents();
    await page.click('#edit');
    await expect.poll(shown).toEqual(['One / x', '<b>Two</b>', 'Usual']);
    await page.reload();
    expect(await shown()).toEqual(['One / x', '<b>Two</b>', 'Usual']);
  });

  testInOneBrowser('has the fields in the grid too', async () => {
    const { page, path } = await editing({ a: '' });
    await page.click('#views [value=grid]');
    await field(page, 'a').fill('In a tile');
    await page.keyboard.press('Enter');
    await expectTold(page, /^Saved/);
    expect(fs.readFileSync(`${path}descript.ion`, 'utf8')).toBe('a In a tile\n');
  });

  testInOneBrowser('keeps the line breaks of a description, which the page shows', async () => {
    const { page, path } = await editing({ a: '', 'descript.ion': 'a One\\nTwo\x04Â\n' });
    await field(page, 'a').press('End');
    await page.keyboard.type('!');
    await page.keyboard.press('Enter');
    await expectTold(page, /^Saved/);
    expect(fs.readFileSync(`${path}descript.ion`, 'utf8')).toBe('a One\\nTwo!\x04Â\n');
    await page.reload();
    expect(await page.innerText('.rows .description')).toBe('One\nTwo!');
  });

  testInOneBrowser('is told what someone else wrote, keeps their own text, and can save it then', async () => {
    const { page, path } = await editing({ a: '' });
    writeTree(path, { 'descript.ion': 'a Theirs\nz More\n' });
    await field(page, 'a').fill('Mine');
    await page.keyboard.press('Enter');
    await expectTold(page, /^Not saved: a: Someone else has saved “Theirs”/);
    await page.keyboard.press('Enter');
    await expectTold(page, /^Saved/);
    expect(fs.readFileSync(`${path}descript.ion`, 'utf8')).toBe('a Mine\nz More\n');
  });

  testInOneBrowser(
    "is told of someone else's description also when another save has brought the newer version",
    async () => {
      const { page, path } = await editing({ a: '', c: '' });
      writeTree(path, { 'descript.ion': 'c Theirs\n' });
      await field(page, 'a').fill('One');
      await page.keyboard.press('Enter');
      await expectTold(page, /^Not saved: descript.ion has been changed/);
      await page.keyboard.press('Enter');
      await expectTold(page, /^Saved/);
      await field(page, 'c').fill('Mine');
      await page.keyboard.press('Enter');
      await expectTold(page, /^Not saved: c: Someone else has saved “Theirs”/);
      expect(fs.readFileSync(`${path}descript.ion`, 'utf8')).toBe('c Theirs\na One\n');
    },
  );

  test("sees someone else's settings before saving again, and keeps what they have hidden", async () => {
    const { page, path } = await editing({ a: '', b: '', c: '', 'tax return.pdf': '', '.autols': 'hide a\n' });
    await page.click('#editor button');
    const theirs = 'hide a\nhide tax return.pdf\ntitle Theirs\nsort name_desc\n';
    writeTree(path, { '.autols': theirs });
    await page.getByLabel('Title').fill('Mine');
    await page.getByLabel('Hide').fill('a b');
    await page.evaluate(() => [1, 2].forEach(() => document.querySelector('#settings form').requestSubmit()));
    await expect.poll(() => page.textContent('#settings [role=alert]')).toMatch(/has been changed meanwhile/);
    expect(await page.locator('#settings small').allTextContents()).toEqual(
      ['Theirs', 'name_desc', 'a tax return.pdf'].map((value) => `Someone else has saved “${value}” here.`),
    );
    const values = await Promise.all(['Title', 'Order', 'Hide'].map((label) => page.getByLabel(label).inputValue()));
    expect([values, fs.readFileSync(`${path}.autols`, 'utf8')]).toEqual([
      ['Mine', 'name_desc', 'a tax return.pdf b'],
      theirs,
    ]);
    await expectAccessible(page);
    await Promise.all([page.waitForEvent('load'), page.click('#settings [type=submit]')]);
    expect([await page.title(), await rowNames(page)]).toEqual([expect.stringContaining('Mine'), ['c']]);
  });

  test.each([
    [360, 'dark'],
    [1400, 'light'],
  ])('sets the directory in a form, at %d px in %s without axe violations', async (width, colorScheme) => {
    const { page } = await editing({ a: '', b: '', c: '' }, { viewport: { width, height: 800 }, colorScheme });
    await expectAccessible(page);
    await page.click('#editor button');
    await page.getByLabel('Title').fill('Mine');
    await page.getByLabel('Order').selectOption('name_desc');
    await page.getByLabel('Hide').fill('"b');
    await page.keyboard.press('Enter');
    await expect.poll(() => page.textContent('#settings [role=alert]')).toMatch(/hide: the quote/);
    await expectAccessible(page);
    await page.getByLabel('Hide').fill('b');
    await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
    expect([await page.title(), await rowNames(page)]).toEqual([expect.stringContaining('Mine'), ['c', 'a']]);
  });

  testInOneBrowser('has the form on a release page too', async () => {
    const { page } = await editing({ RULES: 'list a', a: '' });
    await page.click('#editor button');
    expect(await page.locator('#settings label').count()).toBe(3);
  });

  testInOneBrowser('is told at once that the directory is not writable', async () => {
    const { page } = await editing({ a: '' }, {}, 0o555);
    await expectTold(page, /not writable/);
    expect(await page.locator('.rows input').count()).toBe(0);
  });
});
