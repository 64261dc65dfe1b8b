// Turns the settings form's single `hide` field back into the `hide` lines of a `.autols` file.
//
// The form shows all those lines joined, but they cannot simply be saved as one. A line hides more than its items:
// `hide tax return.pdf` also hides the file "tax return.pdf", in case that was meant. These extra patterns are the
// line's "other readings" (see overrides/ambiguous-hide.ts), and adding an item to the line would change them and
// expose the file. So the lines are chosen in such a way that whatever was hidden stays hidden, until the editor takes
// one of its words out of the field.
import { splitList } from '../../config/settings/parsers';
import { alternativePatterns } from '../../listing/overrides/ambiguous-hide';
import { MAX_VALUE_LENGTH } from '../../listing/overrides/syntax';
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { replaceAll, replaceCharacters } from '../../platform/engine/strings';
import { publicError } from '../../platform/errors';
import { ANY_SPACE } from '../../platform/text/encoding/decode';

/** The characters that separate two names in any reading of a list. */
const BETWEEN_WORDS = /[\s\u00a0\u3000,;'"\u2018\u2019\u201a\u201c-\u201e\u00ab\u00bb]/g;

/**
 * Returns the values of the new `hide` lines. `oldLines` are the values in the file. Each must be a valid list, and so
 * must `field`.
 */
export function splitHideField(field: string, oldLines: string[]): string[] {
  const words = toSet(wordsOf(field));
  // A reading must be preserved if all its words are still in the field.
  const readingsToKeep: string[] = [];
  for (const line of oldLines)
    readingsToKeep.push(
      ...alternativePatterns(line).filter((reading) => wordsOf(reading).every((word) => words[word])),
    );
  const readingsLostBy = (lines: string[]): string[] => {
    const hidden = dictionary<boolean>();
    for (const line of lines)
      for (const pattern of [...itemsOf(line), ...alternativePatterns(line)]) hidden[pattern] = true;
    return readingsToKeep.filter((reading, index) => !hidden[reading] && readingsToKeep.indexOf(reading) === index);
  };
  if (field.length <= MAX_VALUE_LENGTH && readingsLostBy([field]).length === 0) return [field];

  // One line will not do. The old lines are kept where possible, and any reading still lost is added in quotes.
  const lines = keepWholeLines(itemsOf(field), oldLines);
  const lost = readingsLostBy(lines);
  return lost.length > 0 ? [...lines, lost.map(quoteItem).join(' ')] : lines;
}

/** Keeps each old line whose items are all still there, and puts the other items on new lines. */
function keepWholeLines(items: string[], oldLines: string[]): string[] {
  let rest = items;
  const lines: string[] = [];
  for (const line of oldLines) {
    const without = withoutItems(rest, itemsOf(line));
    if (without) lines.push(line);
    rest = without ?? rest;
  }
  // A line with a quoted item gets no readings as a whole. Unquoted items may need those, so they go on their own line.
  const plain = rest.filter((item) => !needsQuotes(item));
  return [...lines, plain.join(' '), rest.filter(needsQuotes).map(quoteItem).join(' ')].filter((line) => line !== '');
}

/** Removes one occurrence of each of `unwanted`. Returns undefined if one of them is missing. */
function withoutItems(items: string[], unwanted: string[]): string[] | undefined {
  const rest = items.slice();
  for (const item of unwanted) {
    const index = rest.indexOf(item);
    if (index < 0) return undefined;
    rest.splice(index, 1);
  }
  return rest;
}

function itemsOf(list: string): string[] {
  return splitList(list, ANY_SPACE);
}

/** Splits a text into words, undoing what a reading may change: how a path is written, and the escape of `[`. */
function wordsOf(text: string): string[] {
  const plain = replaceAll(replaceAll(text, '[[]', '['), '\\', '/');
  return replaceCharacters(plain, BETWEEN_WORDS, () => ' ')
    .split(' ')
    .filter((word) => word !== '')
    .map((word) => (word.startsWith('./') ? word.slice(1) : word));
}

function toSet(texts: string[]): Dictionary<boolean> {
  const set = dictionary<boolean>();
  for (const text of texts) set[text] = true;
  return set;
}

function needsQuotes(item: string): boolean {
  return item.search(ANY_SPACE) >= 0 || item.includes('"') || item.includes("'");
}

/** Quotes an item. A quote mark ends the item only before a space, so a mark that occurs like that cannot be used. */
function quoteItem(item: string): string {
  const closes = (mark: string): boolean => item.search(new RegExp(mark + ANY_SPACE.source)) >= 0;
  const mark = ["'", '"'].find((candidate) => !closes(candidate));
  if (mark === undefined) throw publicError(400, 'hide: a name with both kinds of quotes cannot be written here');
  return mark + item + mark;
}
