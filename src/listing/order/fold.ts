// Folds text for sorting and searching, so that letter case and accents make no difference.
//
// It does what `foldByNormalizing` does, but from tables, because the built-in engine has no `normalize`. There are two
// differences: several marks on one letter stay in their order, and beyond U+FFFF only the case is changed.
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { codePoints, replaceCharacters } from '../../platform/engine/strings';
import { lineAfter } from '../../platform/text/parsing/baked-table';
import { COMPOSED, COMPOSING, FOLDABLE, FOLDED } from './fold.baked';

// A Hangul syllable consists of a leading consonant, a vowel and an optional trailing consonant.
const FIRST_SYLLABLE = 0xac00;
const [FIRST_LEAD, FIRST_VOWEL, NO_TAIL] = [0x1100, 0x1161, 0x11a7];
const [LEADS, VOWELS, TAILS] = [19, 21, 28];

/** A pure cache: the regexes, which are compiled on first use, and the results of lookups in the tables. */
let cache: { foldable: RegExp; composing: RegExp; lookups: Dictionary<string> } | undefined;

/**
 * Returns the text in lower case and without accents, whether an accent is part of its letter or follows it as a
 * separate character, as in names from macOS.
 */
export function fold(text: string): string {
  const lower = text.toLowerCase();
  // `isAscii` would not do, because it rejects the NULs that natural.ts joins names with.
  return lower.search(/[^\x00-\x7f]/) < 0 ? lower : removeAccents(lower);
}

function removeAccents(lower: string): string {
  'use lazy';
  const { foldable, composing, lookups } = (cache ??= {
    foldable: new RegExp(`[${FOLDABLE}]`, 'g'),
    composing: new RegExp(`[${COMPOSING}\\u1161-\\u1175\\u11a8-\\u11c2]`),
    lookups: dictionary<string>(),
  });
  const plain =
    lower.search(foldable) < 0
      ? lower
      : replaceCharacters(lower, foldable, (letter) => (lookups[letter] ??= lineAfter(FOLDED, letter) ?? letter));
  if (plain.search(composing) < 0) return plain;

  // Marks that are not accents, such as those of Japanese kana, are joined to their letter so that both forms match.
  const letters: string[] = [];
  for (const letter of codePoints(plain)) {
    const last = letters.length - 1;
    const joined =
      last >= 0 && letter >= '\u0900' && (lookups[letters[last] + letter] ??= compose(letters[last], letter));
    if (joined) letters[last] = joined;
    else letters.push(letter);
  }
  return letters.join('');
}

/**
 * Returns the single letter that two characters form, or an empty string if there is none. The code point of a Hangul
 * syllable is computed from those of its parts.
 */
function compose(first: string, second: string): string {
  const lead = first.charCodeAt(0) - FIRST_LEAD;
  const syllable = first.charCodeAt(0) - FIRST_SYLLABLE;
  const vowel = second.charCodeAt(0) - FIRST_VOWEL;
  const tail = second.charCodeAt(0) - NO_TAIL;
  if (lead >= 0 && lead < LEADS && vowel >= 0 && vowel < VOWELS)
    return String.fromCharCode(FIRST_SYLLABLE + (lead * VOWELS + vowel) * TAILS);
  if (syllable >= 0 && syllable < LEADS * VOWELS * TAILS && syllable % TAILS === 0 && tail > 0 && tail < TAILS)
    return String.fromCharCode(FIRST_SYLLABLE + syllable + tail);
  return lineAfter(COMPOSED, first + second) ?? '';
}
