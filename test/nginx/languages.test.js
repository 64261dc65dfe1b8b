// Tests translated pages: the choice of a language, plurals, and an operator's own language files.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { useSite } from '../support/site.js';
import { emptyFiles, numbered, savedForms } from '../support/tree.js';
import { waitUntilTreeSettles } from '../support/waiting.js';

const site = useSite({
  server: ({ www }) => `
    location /failing/ { alias ${www}/; set $autols_language $http_x_autols_language; error_page 404 @error; }
    location @error { js_content autols.error; }`,
});
const CODES = fs.readdirSync('templates/languages').map((name) => name.replace('.txt', ''));
const accepting = (header) => ({ headers: { 'accept-language': header } });
const languageOf = (html) => /<html lang="([^"]*)" dir="(\w+)"/.exec(html).slice(1).join(' ');
const FILES = '<!--[Text?Key=files]-->';

test('the page is English unless the operator says otherwise', async () => {
  const { text, headers } = await site.ok(site.dir({ a: '' }), {}, accepting('de'));
  expect([languageOf(text), headers.vary]).toEqual(['en ltr', 'Accept']);
  expect(text).toContain('<b>1</b> file<');
});

test.each(CODES.filter((code) => code !== 'en'))('%s leaves no English on the page', async (language) => {
  const uri = site.dir({ 'a.png': 'x', 'sub/': {}, gone: { link: 'nowhere' } });
  const settings = { language, columns: 'name type size date', search: 'on', archive: 'tree', pageSize: 3 };
  const html = (await site.text(uri, settings)).replace(/<(style|script)>[^]*?<\/\1>/g, '');
  expect(languageOf(html)).toBe(`${language} ${language === 'ar' ? 'rtl' : 'ltr'}`);
  expect(html).not.toMatch(/Index of|Modified|Parent|broken|Download|search"[^>]*"Filter,|Nothing|PNG image|\{[A-Z]/);
});

test('auto takes the most wanted language that there is, and the cache keeps them apart', async () => {
  const uri = site.dir({ a: '' });
  const settings = { language: 'Auto', cache: site.newCache() };
  await waitUntilTreeSettles(site.path(uri));
  for (const [header, expected] of [
    ['de-AT,de;q=0.9,en;q=0.8', 'de'],
    ['nl, FR ; q=0.7, de;q=0.6', 'fr'],
    ['en;q=0.1,ja', 'ja'],
    ['de;q=0,pt-BR', 'pt'],
    ['nl,*', 'en'],
    ['../../etc/passwd;q=x,constructor,,;', 'en'],
    ['', 'en'],
    ['de-AT', 'de'],
  ]) {
    const { text, headers } = await site.ok(uri, settings, accepting(header));
    expect([header, languageOf(text), headers.vary]).toEqual([header, `${expected} ltr`, 'Accept, Accept-Language']);
  }
});

test('plurals follow the language', async () => {
  const counted = (language, count) => site.render(FILES, site.dir(emptyFiles(numbered(count))), { language });
  for (const [language, count, expected] of [
    ['en', 0, '0 files'],
    ['fr', 0, '0 fichier'],
    ['fr', 2, '2 fichiers'],
    ['ru', 21, '21 файл'],
    ['ru', 11, '11 файлов'],
    ['ru', 222, '222 файла'],
    ['ar', 2, 'ملفان'],
    ['ar', 103, '103 ملفات'],
    ['ar', 201, '201 ملف'],
    ['ko', 1, '파일 1개'],
  ])
    expect(await counted(language, count)).toBe(expected);
});

test.each([
  ['zh-TW,zh;q=0.9', 'zh-hant', '此目錄是空的'],
  ['zh-HK', 'zh-hant', '此目錄是空的'],
  ['zh-MO', 'zh-hant', '此目錄是空的'],
  ['zh-Hant-TW', 'zh-hant', '此目錄是空的'],
  ['zh-Hans-HK', 'zh', '此目录为空'],
  ['zh-CN,zh;q=0.9', 'zh', '此目录为空'],
])('Chinese for %s is written in the script of that region', async (header, code, phrase) => {
  const page = await site.text(site.dir({}), { language: 'auto' }, accepting(header));
  expect(page).toMatch(new RegExp(`lang="${code}"[^]*${phrase}`));
});

test('types, release pages and error pages are translated too', async () => {
  const uri = site.dir({ RULES: 'global marklatest 1\nbuttonbar 1\nlist zip', 'a-1.zip': '', 'a-2.zip': '' });
  const types = await site.render('<!--{EntryLoop?NoParent}--><!--[EntryTypeName]-->;<!--{/EntryLoop}-->', uri, {
    language: 'de',
  });
  expect(types).toBe('Datei;Archiv (ZIP);Archiv (ZIP);');
  expect(await site.text(uri, { language: 'de', rules: 'RULES' })).toMatch(
    /Dateien anzeigen:[^]*>neueste<[^]*1 ältere Version</,
  );
  const missing = await site.get('/failing/missing', { language: 'auto' }, accepting('es'));
  expect([missing.status, missing.headers.vary]).toEqual([404, 'Accept-Language']);
  expect(missing.text).toContain('<h1>No encontrado</h1>');
  expect((await site.get('/failing/missing', { language: 'xx' })).text).toContain('<h1>Not found</h1>');
  expect(site.log()).toContain('$autols_language "xx"');
});

describe("an operator's own language", () => {
  const POLISH = `# Polski
FILES.one = {FileCount} plik
\tfiles.few\t=\t{FileCount} pliki  
files.other = {FileCount} plików
own = <é> & {SiteTitle} {kept}
`;
  const withFile = (name, content) => ({ languagePath: dirname(site.file(name, content)) });

  test.each(Object.entries({ 'UTF-8': POLISH, ...savedForms(POLISH) }))(
    'is read when saved with %s',
    async (_, content) => {
      const settings = { language: 'pl', title: '"', ...withFile('PL.txt', content) };
      const template = `${FILES}|<!--[Text?Key=own&Bold]-->|<!--[Text?Key=directories]-->`;
      expect(await site.render(template, site.dir(emptyFiles(numbered(22))), settings)).toBe(
        '22 pliki|&lt;é&gt; &amp; <b>&quot;</b> {kept}|0 directories',
      );
    },
  );

  test('can be a variant, or change a few translations of a built-in one', async () => {
    const uri = site.dir({});
    const settings = { language: 'auto', ...withFile('pt_PT.txt', 'home = Casa') };
    const page = (header) => site.text(uri, settings, accepting(header));
    expect(await page('pt-PT,pt')).toMatch(/lang="pt-pt"[^]*>Casa<[^]*Esta pasta/);
    expect(await page('pt-BR,pt')).toMatch(/lang="pt"[^]*>Início</);
    expect(await site.text(uri, withFile('en.txt', 'empty = Come back soon.'))).toContain('Come back soon.');
  });

  test.each([
    ['a line without =', 'home = Dom\nfiles plik', /pl\.txt:2:1: expected "key = text"/],
    ['an unknown plural form', 'files.single = plik', /pl\.txt:1:1: /],
    ['more than 256 KiB', '#'.repeat(256 * 1024 + 1), /pl\.txt: it is over the limit of 256 KiB/],
  ])('with %s is an error that names the file', async (_, content, message) => {
    expect(await site.status(site.dir({}), { language: 'pl', ...withFile('pl.txt', content) })).toBe(500);
    expect(site.log()).toMatch(message);
  });

  test('that is missing is an error that names those there are', async () => {
    expect(await site.status(site.dir({}), { language: 'pl' })).toBe(500);
    expect(site.log()).toMatch(/one of ar de en .* unless \$autols_language_path holds pl\.txt/);
  });
});
