// Tests the parts of reading nginx's configuration that need no nginx.
import { expect, test } from 'vitest';
import { isKnownDirective } from '../../src/config/nginx/known-directives';
import { matchesRegex } from '../../src/config/nginx/match';
import { parseConfiguration, parseExactly, argumentsOf } from '../../src/config/nginx/syntax';

const wordsOf = (directives) => directives.map((directive) => [directive.name, ...argumentsOf(directive)]);

test.each([
  ['a b\u00a0#c d;', [['a', 'b\u00a0#c', 'd']]],
  ['a b#c d}e;', [['a', 'b#c', 'd}e']]],
  ['a b # c\r d;\n e;', [['a', 'b', 'e']]],
  ['a ${b}c \\$;', [['a', '${b}c', '\\$']]],
  ["a b\\;c \"d\\\\\" 'e\\'f';", [['a', 'b\\;c', 'd\\', "e'f"]]],
  [
    '# 😀\na é 😀; b c;',
    [
      ['a', 'é', '😀'],
      ['b', 'c'],
    ],
  ],
])('%j is split as nginx splits it', (source, words) => {
  expect(wordsOf(parseExactly('f', source))).toEqual(words);
  expect(wordsOf(parseConfiguration('f', source))).toEqual(words);
});

test('no-break spaces that nginx would refuse count as spaces on the command line', () => {
  expect(wordsOf(parseConfiguration('f', '\u00a0index\u00a0a\u3000b;\u00a0'))).toEqual([['index', 'a', 'b']]);
});

test.each([
  ['~', '\\.php$', '/é.php', true],
  ['~', '^/.$', '/é', false],
  ['~', '^/é/(?<rest>.*)', '/é/a', true],
  ['~*', '^/[a-z0-9_-]+\\.(?:jpe?g)$', '/A-1.JPG', true],
  ['~*', 'é', '/É', undefined],
  ['~*', '[0-Z]', 'a', undefined],
  ['~', 'a++a', 'aa', undefined],
  ['~', '(?>a|ab)c', 'abc', undefined],
  ['~', '(a)?\\1', 'b', undefined],
  ['~', 'a{,2}', 'a', undefined],
  ['~', '(?x) a', 'a', undefined],
])('%s %s on %s gives %s', (operator, pattern, uri, answer) => {
  expect(matchesRegex(operator, pattern, uri)).toBe(answer);
});

test('directives that may answer for a directory are unknown', () => {
  const names = ['ssl_protocols', 'more_set_headers', 'passenger_enabled', 'rewrite_by_lua_block', 'concat', 'indexer'];
  expect(names.filter(isKnownDirective)).toEqual(['ssl_protocols', 'more_set_headers']);
});
