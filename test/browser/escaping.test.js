// Tests that a browser reads a hostile file name as plain text, in every escape context of a template.
import { describe, expect, test } from 'vitest';
import { BROWSER, useBrowser } from '../support/browser.js';
import { headersFor, useSite } from '../support/site.js';
import { AWKWARD_NAMES, emptyFiles } from '../support/tree.js';

const site = useSite();
const browse = useBrowser();

const NAMES = [
  ...AWKWARD_NAMES,
  '<img src=x onerror=alert(1)>',
  '<!--<script>',
  '--><svg onload=alert(1)>',
  '";alert(1);"',
  "');alert(1);('",
  '${alert(1)}',
  'x onfocus=alert(1) autofocus',
  'a\nalert(1)',
  '\u2028alert(1)',
  '%27);alert(1);(%27',
  ']]>',
];
const open = (settings) =>
  browse(site.nginx.url + site.dir(emptyFiles(NAMES)), { extraHTTPHeaders: headersFor(settings) });

describe.skipIf(!BROWSER)('in a browser', () => {
  test('a name is the same text in every escape context of a template', async () => {
    const row = `<div class=row title="@" lang='@' dir=@ onclick="seen.push('@', @)"><p>@</p><textarea>@</textarea><!-- @ -->
      <a href="@"></a><a href="?n=@"></a><a href="javascript:void seen.push('@')"></a><style>.row::after { content: "@" }</style>
      <script>/* @ */ // @
      inScript.push(["@", '@', \`@\`, \`\${@}\`, @, /^@$/.test(@) && @]);</script></div>`;
    const template = `<!DOCTYPE html><meta charset=utf-8><script>var seen = [], inScript = [];</script><!--{EntryLoop?NoParent}-->${row}<!--{/EntryLoop}-->`;
    const page = await open({ templatePath: site.file('page.html', template.replaceAll('@', '<!--[EntryName]-->')) });
    const rows = await page.evaluate(async () => {
      const found = [];
      for (const [index, element] of document.querySelectorAll('.row').entries()) {
        const [path, query, script] = element.querySelectorAll('a');
        window.seen = [];
        script.click();
        // A javascript: link runs in a later task, so this polls for its result.
        while (window.seen.length < 3) await new Promise((resolve) => setTimeout(resolve, 1));
        const inUrls = [
          decodeURIComponent(path.href.slice(location.href.length)),
          new URL(query.href).searchParams.get('n'),
        ];
        const inMarkup = [
          ...['title', 'lang', 'dir'].map((name) => element.getAttribute(name)),
          element.children[0].textContent,
          element.children[1].value,
        ];
        found.push([...inMarkup, ...inUrls, ...window.seen, ...window.inScript[index]]);
      }
      return found;
    });
    expect(rows.map((texts) => [...new Set(texts)]).sort()).toEqual(NAMES.map((name) => [name]).sort());
  });

  test.each(['classic', 'modern'])('dirListing of %s holds the names', async (theme) => {
    const listing = await (await open({ theme, sections: 'Body JSVariable' })).evaluate(() => window.dirListing);
    expect(listing[0]).toEqual({
      isDirectory: 1,
      modifiedOn: expect.stringMatching(/^\d\d-\d\d-\d{4} \d\d:\d\d$/),
      size: null,
      name: '../',
    });
    expect(
      listing
        .slice(1)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(NAMES.toSorted());
  });
});
