// Gives the same text for all spellings that may stand for one file. A name that does not exist yet cannot be compared
// with its directory, so this errs on the safe side: it ignores whatever any file system ignores, and accents too.
import { fold } from '../../listing/order/fold';
import { replaceCharacters } from '../../platform/engine/strings';
import { isAscii } from '../../platform/text/encoding/bytes';
import { lineAfter } from '../../platform/text/parsing/baked-table';
import { CAPITALS, IGNORABLE_OR_VARIANT } from './spelling.baked';

/** A pure cache, since the regex is compiled on first use. */
let special: RegExp | undefined;

/**
 * File systems that ignore letter case by Unicode's rules, such as APFS, take "deſcript.ion" for "descript.ion". HFS+
 * also skips invisible characters, and both take an accent after a letter for the accented letter.
 */
export function plainSpelling(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  special ??= new RegExp(`[${IGNORABLE_OR_VARIANT}]`, 'g');
  return fold(replaceCharacters(text, special, (letter) => lineAfter(CAPITALS, letter) ?? ''));
}
