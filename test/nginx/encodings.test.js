// Tests files in legacy encodings, as `$autols_encoding` names them.
import fs from 'node:fs';
import { TextDecoder } from '@exodus/bytes/encoding.js';
import { describe, expect, test } from 'vitest';
import { READS_INVALID_BYTES } from '../support/engine.js';
import { rowLinks } from '../support/http.js';
import { useSite } from '../support/site.js';
import { numbered } from '../support/tree.js';

const site = useSite();
const hex = (text) => Buffer.from(text, 'hex');

describe.each([
  ['GBK', '中文', 'd6d0cec4'],
  ['gb18030', '中¥😀', 'd6d0813084369439fc36'],
  ['Big5', '功蓋', 'a55cbb5c'],
  ['Shift-JIS', '表タｱ', '955c835eb1'],
  ['EUC-JP', '日ｱ丂', 'c6fc8eb18fb0a1'],
  ['cp949', '한똠', 'c7d18c63'],
  ['windows-1250', 'Łódź', 'a3f3649f'],
  ['cp1251', 'Привет', 'cff0e8e2e5f2'],
  ['KOI8-R', 'Привет', 'f0d2c9d7c5d4'],
])('in %s', (encoding, word, code) => {
  const saved = (text) =>
    Buffer.concat(text.split('@').flatMap((part, at) => [hex(at > 0 ? code : ''), Buffer.from(part)]));

  test('READMEs, descriptions, titles, RULES and templates', async () => {
    const uri = site.dir({
      'README.md': saved('# @'),
      'descript.ion': saved('a @'),
      a: '',
      'b.html': saved('<title>@</title>'),
    });
    const template = saved(
      '@|<!--[ReadmeFile]-->|<!--{EntryLoop?Match=[ab]*}--><!--[EntryDescription]-->|<!--{/EntryLoop}-->',
    );
    const page = await site.render(template, uri, { encoding, htmlTitles: 'on' });
    expect(page.replace(/<[^>]*>|\n/g, '')).toBe(`${word}|`.repeat(4));
    expect(await site.text(site.dir({ RULES: saved('print <b>@</b>') }), { encoding, rules: 'RULES' })).toContain(
      `<b>${word}</b>`,
    );
  });

  test.skipIf(!READS_INVALID_BYTES)(
    'names are shown, found and hidden as text, and linked by their bytes',
    async () => {
      const uri = site.dir({ 'é.txt': '' }, `ü-${encoding}`);
      fs.writeFileSync(saved(`${site.path(uri)}@.txt`), 'content');
      expect((await site.names(uri, { encoding })).sort()).toEqual(['é.txt', `${word}.txt`].sort());
      const page = await site.text(`${uri}?q=${encodeURIComponent(word)}`, { encoding });
      expect(page).toContain(`>${word}.txt</a>`);
      expect(await site.text(uri + rowLinks(page)[0])).toBe('content');
      expect(await site.names(uri, { encoding, hide: `${word}*` })).toEqual(['é.txt']);
      expect(
        await site.render(
          '<!--{EntryLoop?NoParent}--><!--[EntryName?Format=%.2s]--><!--{/EntryLoop}-->',
          `${uri}?P=[!%C3%A9]*`,
          { encoding },
        ),
      ).toBe(word.slice(0, 2));
    },
  );
});

test.each(['gbk', 'big5', 'shift_jis', 'euc-jp', 'euc-kr', 'iso-8859-7', 'ibm866', 'windows-874'])(
  'every pair of bytes in %s reads as the Encoding Standard says',
  async (encoding) => {
    const pairs = numbered(126 * 191, (index) => [0x81 + Math.floor(index / 191), 0x40 + (index % 191), 0x20]);
    const bytes = Buffer.from(pairs.flat());
    // Four letters of Big5 come without their accent.
    const expected = new TextDecoder(encoding).decode(bytes).replace(/(?<=[Êê])[\u0304\u030c]/g, '');
    const page = await site.render('<!--[ReadmeFile]-->', site.dir({ README: bytes }), { encoding });
    expect(page.split(' ').slice(2)).toEqual(`<pre class="plain">\n${expected}</pre>`.split(' ').slice(2));
  },
);

test('an unknown encoding names the setting, and one request does not pass its own on', async () => {
  const uri = site.dir({ README: hex('e9') });
  expect(await site.status(uri, { encoding: 'utf-7' })).toBe(500);
  expect(site.log()).toContain('$autols_encoding "utf-7": expected an encoding');
  expect(await site.text(uri, { encoding: 'cp1251' })).toContain('\nй</pre>');
  expect(await site.text(`${uri}?q=%E9`)).toMatch(/data-query="é"[^]*\né<\/pre>/);
});
