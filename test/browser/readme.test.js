// Tests rendered READMEs in a browser: random HTML stays harmless, and anchors and footnotes work.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BROWSER, expectAccessible, useBrowser } from '../support/browser.js';
import { rounds, SEED } from '../support/seeds.js';
import { useSite } from '../support/site.js';

const site = useSite({
  server: ({ www }) => `location /plain/ { alias ${www}/; set $autols_cache off; include autols/autols.conf; }`,
});
const browse = useBrowser();

const TAGS =
  'div p a b li ul dl dd table tr td caption tbody h1 h2 details summary pre span ruby rt section main body form button select svg math script style textarea iframe template noscript img input base meta';
const PIECES = [
  ...TAGS.split(' ').flatMap((tag) => [`<${tag}>`, `</${tag}>`, `<${tag} `]),
  ...'<div> </div> <li> <table> <!-- --> <![CDATA[ ]]> <? > > > < " \' / = ` & &#106; &colon; \\ * [x]( ![x]( ) [^1] | www.a.b'.split(
    ' ',
  ),
  ...'onclick=alert(1) style=color:red id=listing name=cookie class=card href= src= srcset= javascript:alert(1) //example.org/x https://example.org/x type=checkbox'
    .split(' ')
    .flatMap((text) => [text, ` ${text}`]),
  '\n',
  '\n\n',
  '\n\n',
  '\t',
  '\n- ',
  '\n> ',
  '\n# ',
  '\n[^1]: ',
];

describe.skipIf(!BROWSER)('a README', () => {
  test('of any HTML stays inside its box, and runs, loads and names nothing', async () => {
    const template =
      '<!DOCTYPE html><main><section><div id="box"><!--[ReadmeFile]--></div><p id="after">end</p></section></main>';
    const templatePath = site.file('page.html', template);
    const sources = fc
      .sample(fc.array(fc.constantFrom(...PIECES), { minLength: 10, maxLength: 60, size: 'max' }), {
        seed: SEED,
        numRuns: rounds(400),
      })
      .map((parts) => `<div>${parts.join('')}`);
    const pages = [];
    for (const source of sources) pages.push(await site.text(site.dir({ 'README.md': source }), { templatePath }));
    const page = await browse(`${site.nginx.url}/plain${site.dir({})}`);
    const violations = await page.evaluate((all) => {
      const forbidden =
        'script, style, form, button, select, textarea, iframe, svg, math, template, noscript, base, meta, img, input:not([type=checkbox][disabled]), [style], [name], [srcset], .card, [id]:not([id^="doc-"])';
      return all.map((html) => {
        const { body } = new DOMParser().parseFromString(html, 'text/html');
        const box = body.querySelector('#box');
        const isContained = body.innerHTML === `<main><section>${box.outerHTML}<p id="after">end</p></section></main>`;
        const bad = [...box.querySelectorAll('*')].find(
          (element) =>
            element.matches(forbidden) ||
            element.getAttributeNames().some((name) => name.startsWith('on')) ||
            /script|data/.test(element.protocol),
        );
        return isContained ? bad?.outerHTML : 'it leaves its box';
      });
    }, pages);
    expect(violations.flatMap((violation, at) => (violation ? [[violation, sources[at]]] : []))).toEqual([]);
    expect(site.log()).toBe('');
  });

  test('has working contents links and footnotes, and is accessible', async () => {
    const text =
      '[go](#whats-néw) [![ci](https://example.org/b.svg)](https://example.org/)\n\n> [!TIP]\n> a[^1]\n\n- [x] b\n\n### What’s néw\n\n[^1]: c';
    const page = await browse(`${site.nginx.url}/plain${site.dir({ 'README.md': text })}`);
    for (const [link, target] of [
      ['go', 'What’s néw'],
      ['[1]', 'c ↩︎'],
    ]) {
      await page.getByText(link, { exact: true }).click();
      await expect.poll(async () => (await page.locator(':target').textContent()).trim()).toBe(target);
    }
    await expectAccessible(page);
  });
});
