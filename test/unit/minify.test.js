// Tests that minifying a stylesheet keeps its meaning.
import fs from 'node:fs';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { minifyStyle } from '../../src/output/template/minify';

const meaningOf = (css) =>
  transformSync(css, { loader: 'css', minify: true }).code.replace(/\s*([,:])\s*|\b0(?=\.)/g, '$1');

test.each(fs.readdirSync('templates/modern').filter((name) => name.endsWith('.css')))(
  '%s means the same when minified',
  (name) => {
    const source = fs.readFileSync(`templates/modern/${name}`, 'utf8');
    expect(meaningOf(minifyStyle(source))).toBe(meaningOf(source));
  },
);

test('strings stay, and so does the space that selects descendants', () => {
  expect(minifyStyle(`/* it's */a :hover ,\nb { content: "; \\" /* , */" ; margin: 10.5em 0.5em; }\n/* open`)).toBe(
    'a :hover,b{content:"; \\" /* , */";margin:10.5em .5em}',
  );
});

test('a string may end in an escaped backslash', () => {
  expect(minifyStyle('a { content: "\\\\"; } b { content: "x , y"; }')).toBe('a{content:"\\\\"}b{content:"x , y"}');
});
