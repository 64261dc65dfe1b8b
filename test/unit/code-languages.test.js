// Tests how the viewer chooses a language for a file, and how the scripts of its libraries are made fit for a template.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { escapeCommentOpeners } from '../../build/generated/scripts';
import { languageOf } from '../../src/hosts/browser/extras/code-languages';
import { highlighter } from '../../src/hosts/browser/parts/highlight/languages';

test('every kind of source file that the viewer opens has a language that highlight.js knows', () => {
  const extensions =
    'bat c conf cpp cs css diff go h htm html ini java js json md patch php pl ps1 py rb rs sh sql toml ts xml yaml yml';
  const names = [...extensions.split(' ').map((extension) => `a.${extension}`), 'sub/Makefile', 'Dockerfile', 'B.PY'];
  expect(names.filter((name) => !highlighter.getLanguage(languageOf(name)))).toEqual([]);
  expect(languageOf('nginx.conf')).toBe('nginx');
  expect(['a.txt', 'a.log', 'README', 'c', 'a.py.txt'].filter(languageOf)).toEqual([]);
});

test('a script has no "<!--", and means the same without it', () => {
  const script = escapeCommentOpeners('["<!--[a]", `<!--`, /^<!--+$/.test("<!---"), /(?<!--)a/.exec("--a-a").index]');
  expect(script).not.toContain('<!--');
  expect(new Function(`return ${script}`)()).toEqual(['<!--[a]', '<!--', true, 4]);
  for (const name of fs.readdirSync('templates/modern').filter((file) => file.endsWith('.js')))
    expect(fs.readFileSync(`templates/modern/${name}`, 'utf8'), name).not.toMatch(/<!--|<\/script/i);
});
