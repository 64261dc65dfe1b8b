// Tests that the built-in translations are complete, and that their plural rules agree with CLDR.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { builtInPhrases, ENGLISH } from '../../src/config/language/built-in.baked';
import { parsePhrases } from '../../src/config/language/phrases';
import { translate } from '../../src/config/language/translations';

/** The placeholders of each phrase; of a plural one, in its `other` form. */
const placeholdersIn = (table) =>
  Object.fromEntries(
    [...table.matchAll(/^([\w-]+)(?:\.other)?=(.*)/gm)]
      .filter(([, key]) => key !== 'direction')
      // The reason for that is in English.
      .map(([, key, text]) => [key, (text.replace('{StoppedEarly}', '').match(/\{\w+\}/g) ?? []).sort()]),
  );

test.each(Object.keys(builtInPhrases()))('%s has every phrase, with the same placeholders', (code) => {
  expect(placeholdersIn(builtInPhrases()[code])).toEqual(placeholdersIn(ENGLISH));
});

test('the plural form is the one that CLDR gives', () => {
  const forms = ['zero', 'one', 'two', 'few', 'many', 'other'];
  const tables = [parsePhrases(forms.map((form) => `x.${form} = ${form} {n}`).join('\n'), '')];
  const codes = fc.constantFrom(...'ar cs cy de fr ga he is ja lt lv pl pt ro ru sl uk fil'.split(' '));
  const property = fc.property(codes, fc.oneof(fc.nat(230), fc.nat(999999)), (code, count) => {
    expect(translate({ code, tables }, 'x', String(count))).toBe(
      `${new Intl.PluralRules(code).select(count)} ${count}`,
    );
  });
  fc.assert(property, { seed: 15, numRuns: 2000 });
});
