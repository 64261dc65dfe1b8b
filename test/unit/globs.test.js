// Tests the glob matcher against an independent one, with generated globs and names.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileGlob, compileGlobList } from '../../src/platform/text/matching/glob';
import { GLOBS_AND_NAMES, referenceMatch } from '../support/globs.js';

test('a glob, alone or in a list, matches what the regular expression for it matches', () => {
  let matches = 0;
  const property = fc.property(GLOBS_AND_NAMES, ({ globs, names }) => {
    const indexOf = compileGlobList(globs);
    for (const name of ['', ...names]) {
      const expected = globs.map((glob) => referenceMatch(glob, name));
      expect([globs.map((glob) => compileGlob(glob)(name)), indexOf(name)]).toEqual([expected, expected.indexOf(true)]);
      if (expected.includes(true)) matches++;
    }
  });
  fc.assert(property, { seed: 20, numRuns: 1500 });
  expect(matches).toBeGreaterThan(1000);
});

test('a class holds exactly its range, wherever that starts and ends', () => {
  const characters = Array.from({ length: 140 }, (_, code) => String.fromCharCode(code));
  const member = fc.constantFrom(...characters.filter((character) => !'!^]'.includes(character)));
  const property = fc.property(member, member, fc.constantFrom('', '!'), (first, last, negation) => {
    const glob = `*[${negation}${first}-${last}]*`;
    expect(characters.filter(compileGlob(glob))).toEqual(characters.filter((name) => referenceMatch(glob, name)));
  });
  fc.assert(property, { seed: 20, numRuns: 500 });
});
