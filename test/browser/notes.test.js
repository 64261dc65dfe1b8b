// Tests how the viewer formats Markdown and colours source code.
import { tests as examples } from 'commonmark-spec';
import { describe, expect, test } from 'vitest';
import { renderMarkdown } from '../../src/features/documents/markdown/render.lazy';
import { NO_SCHEDULER } from '../../src/platform/scheduler';
import { BROWSER, expectAccessible, testInOneBrowser } from '../support/browser.js';
import { expectText, expectViewed, INCLUDE, useViewerSite } from '../support/viewer.js';

const { site, open } = useViewerSite(
  ({ www }) => `location /search/ { alias ${www}/; set $autols_search on; include autols/autols-csp.conf; ${INCLUDE} }`,
);

const PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>';
const FILLER = 'Filler.\n\n'.repeat(60);
const CODE = '# A comment\nclass Lantern:\n    def light(self, hours=2):\n        print(f"<b>{hours}</b>", None)\n';
const NOTE = `# Title
[down](#end) [next](b%20é.md#End) note[^1]
![here](p.svg) ![gone](gone.png) ![outside](https://example.org/x.png) <img src=x alt=y onerror=alert(1)>
\`\`\`python
${CODE}\`\`\`
${FILLER}## End
[^1]: The footnote.
`;
const isInView = (page, selector) =>
  page.locator(selector).evaluate((element) => element.getBoundingClientRect().bottom < window.innerHeight);

describe.skipIf(!BROWSER)('Markdown in the viewer', () => {
  test('has working images, anchors and links, even for a search result beside a README', async () => {
    const uri = site.dir({
      'README.md': '# Title\n## End',
      'sub/a.md': NOTE,
      'sub/b é.md': `${FILLER}## End`,
      'sub/p.svg': PICTURE,
    });
    const page = await open(`/search${uri}?q=.md#view=sub/a.md`);
    await expect.poll(() => page.locator('#viewer .picture').allTextContents()).toEqual(['gone', 'outside', 'y']);
    await expect.poll(() => page.locator('#viewer img').evaluate((image) => image.naturalWidth)).toBe(9);
    expect(await page.textContent('#viewer .hljs-keyword')).toBe('class');
    const ids = await page.locator('[id]').evaluateAll((all) => all.map(({ id }) => id));
    expect(ids).toEqual([...new Set(ids)]);

    expect(await isInView(page, '#viewer .prose h2')).toBe(false);
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    expect(await isInView(page, '#viewer .prose h2')).toBe(true);
    await page.click('#viewer sup a');
    expect(await page.evaluate(() => document.activeElement.textContent)).toContain('The footnote.');
    expect(await page.evaluate(() => location.hash)).toBe('#view=sub/a.md');

    await page.press('#show-source', 'Enter');
    await expectText(page, NOTE);
    expect(await page.getAttribute('#show-source', 'aria-pressed')).toBe('true');
    await page.keyboard.press('Enter');
    await page.click('#viewer .prose >> text=next');
    await expectViewed(page, 'sub/b é.md');
    await expect.poll(() => isInView(page, '#viewer .prose h2')).toBe(true);
  });

  test("becomes the same HTML as the server's", async () => {
    const sources = [
      ...examples.map(({ markdown }) => markdown.replaceAll('→', '\t')),
      NOTE,
      '# İΣ 𝒜 &eacute; :tada: 😀\n[a](#%C3%A9) [b](#%E9%80) [c](#%00) &notes; &semi; &nope; :+1: :gb: :one: :england:',
      '<a title="&notin; &not; &amp;lt; &#0; &#x1F600;" href="java&Tab;script:x">a</a> «**b**» €*c*€ ~d~ www.a.org',
      '---\na: b\n---\n> [!TIP]\n> - [x] a\n\n| a |\n|-:|\n| <https://bücher.example/é> |',
    ];
    const page = await open(`/plain${site.dir({ 'a.md': 'a' })}#view=a.md`);
    await page.waitForSelector('#viewer .prose');
    for (const showsOutside of [false, true]) {
      const chosen = showsOutside ? [NOTE] : sources;
      const inBrowser = await page.evaluate(
        async ([texts, isOn]) => {
          // This catches the HTML before the browser parses it, and before its links are adapted to the viewer.
          const written = [];
          const set = (html) => written.push(html);
          Object.defineProperty(HTMLTemplateElement.prototype, 'innerHTML', { set, configurable: true });
          const viewer = { dialog: { dataset: isOn ? { outsideImages: '' } : {} } };
          for (const text of texts) await window.autolsParts.markdown.render(text, { link: location }, viewer, {});
          return written;
        },
        [chosen, showsOutside],
      );
      for (const [at, source] of chosen.entries()) {
        const parts = await renderMarkdown(source, showsOutside, NO_SCHEDULER);
        expect(inBrowser[at], source).toBe(parts.map((part) => part.ifThere ?? part).join(''));
      }
    }
  });

  testInOneBrowser('stays plain if it is too intricate, too long, or a library cannot be loaded', async () => {
    const files = { 'a.txt': '', 'b.md': '# b', 'c.py': CODE, 'd.md': '*a '.repeat(5e4), 'e.md': 'a\n'.repeat(14e4) };
    const page = await open(`/plain${site.dir(files)}#view=a.txt`);
    await expectViewed(page, 'a.txt');
    await page.route(/part=/, (route) => route.abort());
    for (const [name, remark] of [
      ['b.md', /could not be formatted/],
      ['c.py', /^$/],
      ['d.md', /could not be formatted/],
      ['e.md', /first part/],
    ]) {
      if (name === 'd.md') await page.unroute(/part=/);
      await page.keyboard.press('ArrowRight');
      await expectText(page, files[name].slice(0, 256 * 1024));
      await expect.poll(() => page.textContent('#viewer .remark')).toMatch(remark);
    }
    expect(await page.evaluate(() => Object.keys(window.autolsParts))).toContain('markdown');
  });

  testInOneBrowser('looks like a README on a page without one, and passes axe in light and dark', async () => {
    const page = await open(`/plain${site.dir({ 'a.md': NOTE.replace(FILLER, '') })}#view=a.md`);
    await page.waitForSelector('#viewer .hljs-keyword');
    expect(await page.locator('#viewer h1').evaluate((heading) => getComputedStyle(heading).fontSize)).toBe('24px');
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme });
      await expectAccessible(page);
    }
  });
});

describe.skipIf(!BROWSER)('source code in the viewer', () => {
  test('keeps its text, and its colours across pieces, long strings and long lines', async () => {
    const text = `${CODE.repeat(100)}"""\n${'if only\n'.repeat(700)}"""\n${'if '.repeat(9000)}\n${CODE}`;
    const page = await open(`/plain${site.dir({ 'A.PY': text })}#view=A.PY`);
    await page.waitForSelector('#viewer .hljs-keyword');
    await expectText(page, text);
    const keywords = await page.locator('#viewer .hljs-keyword').allTextContents();
    expect(keywords.join(' ')).toBe(Array(101).fill('class def').join(' '));
  });
});
