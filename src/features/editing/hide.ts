// Turns the form's one `hide` field back into lines. A line hides more than its items: `hide tax return.pdf` also hides
// the file of that whole name, which it would stop doing if more were put on the line. So whatever was hidden stays
// hidden until the editor takes some of its words out of the field.
import { splitList } from '../../config/settings/parsers';
import { otherReadings } from '../../listing/overrides/readings';
import { MAX_VALUE_LENGTH } from '../../listing/overrides/syntax';
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { replaceAll, replaceCharacters } from '../../platform/engine/strings';
import { publicError } from '../../platform/errors';
import { ANY_SPACE } from '../../platform/text/encoding/decode';

/** What may stand between two names in any reading of a list. */
const BETWEEN_WORDS = /[\s\u00a0\u3000,;'"\u2018\u2019\u201a\u201c-\u201e\u00ab\u00bb]/g;

/** Gives the values of the new `hide` lines. `oldLines` are those of the file, and all lists must parse. */
export function hideLines(field: string, oldLines: string[]): string[] {
  const words = setOf(wordsOf(field));
  const stillMeant: string[] = [];
  for (const line of oldLines)
    stillMeant.push(...otherReadings(line).filter((reading) => wordsOf(reading).every((word) => words[word])));
  const lostBy = (lines: string[]): string[] => {
    const hidden = dictionary<boolean>();
    for (const line of lines) for (const pattern of [...itemsOf(line), ...otherReadings(line)]) hidden[pattern] = true;
    return stillMeant.filter((reading, place) => !hidden[reading] && stillMeant.indexOf(reading) === place);
  };
  if (field.length <= MAX_VALUE_LENGTH && lostBy([field]).length === 0) return [field];

  const lines = keepingWholeLines(itemsOf(field), oldLines);
  const lost = lostBy(lines);
  return lost.length > 0 ? [...lines, lost.map(quoted).join(' ')] : lines;
}

/** Keeps each old line whose items are all still there, and puts the other items on new lines. */
function keepingWholeLines(items: string[], oldLines: string[]): string[] {
  let rest = items;
  const lines: string[] = [];
  for (const line of oldLines) {
    const without = withoutItems(rest, itemsOf(line));
    if (without) lines.push(line);
    rest = without ?? rest;
  }
  // A quote on a line ends its other readings, and the new items may need theirs too.
  const plain = rest.filter((item) => !needsQuotes(item));
  return [...lines, plain.join(' '), rest.filter(needsQuotes).map(quoted).join(' ')].filter((line) => line !== '');
}

/** Takes each of `unwanted` out once. Gives undefined if one of them is missing. */
function withoutItems(items: string[], unwanted: string[]): string[] | undefined {
  const rest = items.slice();
  for (const item of unwanted) {
    const place = rest.indexOf(item);
    if (place < 0) return undefined;
    rest.splice(place, 1);
  }
  return rest;
}

function itemsOf(list: string): string[] {
  return splitList(list, ANY_SPACE);
}

/** Leaves out what a reading changes: the way that a path is written, and the escape of `[`. */
function wordsOf(text: string): string[] {
  const plain = replaceAll(replaceAll(text, '[[]', '['), '\\', '/');
  return replaceCharacters(plain, BETWEEN_WORDS, () => ' ')
    .split(' ')
    .filter((word) => word !== '')
    .map((word) => (word.startsWith('./') ? word.slice(1) : word));
}

function setOf(texts: string[]): Dictionary<boolean> {
  const set = dictionary<boolean>();
  for (const text of texts) set[text] = true;
  return set;
}

function needsQuotes(item: string): boolean {
  return item.search(ANY_SPACE) >= 0 || item.includes('"') || item.includes("'");
}

function quoted(item: string): string {
  const closes = (mark: string): boolean => item.search(new RegExp(mark + ANY_SPACE.source)) >= 0;
  const mark = ["'", '"'].find((candidate) => !closes(candidate));
  if (mark === undefined) throw publicError(400, 'hide: a name with both kinds of quotes cannot be written here');
  return mark + item + mark;
}
