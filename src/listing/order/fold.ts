// `foldByNormalizing` for engines without `normalize`. Unlike that, it leaves stacked marks in their order, and past
// U+FFFF changes only the case.
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { codePoints, replaceCharacters } from '../../platform/engine/strings';
import { isAscii } from '../../platform/text/encoding/bytes';
import { lineAfter } from '../../platform/text/parsing/baked-table';
import { COMPOSED, COMPOSING, FOLDABLE, FOLDED } from './fold.baked';

const FIRST_SYLLABLE = 0xac00;
const [FIRST_LEAD, FIRST_VOWEL, NO_TAIL] = [0x1100, 0x1161, 0x11a7];
const [LEADS, VOWELS, TAILS] = [19, 21, 28];

let tools: { foldable: RegExp; composing: RegExp; known: Dictionary<string> } | undefined;

/** Lower case without accents, whether those are part of the letter or follow it, as on macOS. */
export function fold(text: string): string {
  const lower = text.toLowerCase();
  if (isAscii(lower)) return lower;
  const { foldable, composing, known } = (tools ??= {
    foldable: new RegExp(`[${FOLDABLE}]`, 'g'),
    composing: new RegExp(`[${COMPOSING}\\u1161-\\u1175\\u11a8-\\u11c2]`),
    known: dictionary<string>(),
  });
  const plain =
    lower.search(foldable) < 0
      ? lower
      : replaceCharacters(lower, foldable, (letter) => (known[letter] ??= lineAfter(FOLDED, letter) ?? letter));
  if (plain.search(composing) < 0) return plain;

  const letters: string[] = [];
  for (const letter of codePoints(plain)) {
    const last = letters.length - 1;
    const joined =
      last >= 0 && letter >= '\u0900' && (known[letters[last] + letter] ??= compose(letters[last], letter));
    if (joined) letters[last] = joined;
    else letters.push(letter);
  }
  return letters.join('');
}

/** The one letter that stands for both, or nothing. Hangul syllables are numbered by their parts. */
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
