// Generated globs with names that nearly match them, and a matcher that shares nothing with the project's.
import fc from 'fast-check';

const TOKEN = /\[(?:([!^])|(?![!^]))(.[^\]]*)\]|./gsu;
const escaped = (character) => `\\u{${character.codePointAt(0).toString(16)}}`;

export function referenceMatch(glob, name) {
  const source = glob.replace(TOKEN, (token, negation, members) => {
    if (members === undefined) return { '*': '.*', '?': '.' }[token] ?? escaped(token);
    const ranges = members.replace(/(.)(?:-(.))?/gsu, (_, first, last = first) =>
      first.codePointAt(0) <= last.codePointAt(0) ? `${escaped(first)}-${escaped(last)}` : '',
    );
    return `[${negation ? '^' : ''}${ranges}]`;
  });
  return new RegExp(`^${source}$`, 'su').test(name);
}

const LETTERS = [...'aab1B-]![é写😀'];
const letter = fc.constantFrom(...LETTERS);
const wildcard = fc.constantFrom(
  ...'* * * ? ? [ab] [!a] [^é] [a-z] [0-9B] [é-😀] []a] [a-] [z-a] [[] [!] [ ]'.split(' '),
);
const glob = fc
  .array(fc.oneof(wildcard, wildcard, letter), { minLength: 1, maxLength: 6 })
  .map((parts) => parts.join(''));
const name = fc.string({ unit: letter, minLength: 1, maxLength: 7 });

export const GLOBS_AND_NAMES = fc.record({
  globs: fc.array(glob, { minLength: 1, maxLength: 4 }),
  names: fc.array(name, { minLength: 6, maxLength: 10 }),
});
