import { countsUtf16 } from '../engine/strings';
import { inBatches, type Pace } from '../pace';
import { toBytes } from '../text/bytes';

/** Gives each name of a batch a key. Keys hold no NUL, and compare as plain strings. */
export type KeyMaker = (names: string[]) => string[];

/** The native sort is quick up to about this length; past it, it slows down and blocks the worker. */
const NATIVE_SORT_LIMIT = 30000;

/** Places count from here, so that all have the same number of digits. */
const FIRST_PLACE = 1e8;
const PLACE_DIGITS = 9;

/**
 * Returns the places `from` to `to` of the names in the order of their keys, with ties in byte order.
 * A comparator would cost several times as much as the engine's own string comparison.
 */
export async function sortNames(
  pace: Pace,
  names: string[],
  keysOf: KeyMaker | undefined,
  from: number,
  to: number,
): Promise<string[]> {
  if (from >= to) return [];
  const needsHex = !comparesLikeBytes(names.join(''));
  const inHex: KeyMaker = (texts) => texts.map((text) => toBytes(text).toString('hex'));
  const inByteOrder = (first: number, end: number): Promise<string[]> =>
    needsHex ? sortByKeys(pace, names, inHex, first, end) : sortRange(pace, names, first, end);
  if (!keysOf) return inByteOrder(from, to);
  const presorted = await inByteOrder(0, names.length);
  return sortByKeys(pace, presorted, needsHex ? (batch) => inHex(keysOf(batch)) : keysOf, from, to);
}

/** Each key gets the place of its name appended, which both breaks ties and leads back to the name. */
async function sortByKeys(pace: Pace, names: string[], keysOf: KeyMaker, from: number, to: number): Promise<string[]> {
  const keyed: string[] = [];
  await inBatches(pace, names, (batch) => {
    for (const key of keysOf(batch)) keyed.push(key.concat('\0', String(FIRST_PLACE + keyed.length)));
  });
  const sorted = await sortRange(pace, keyed, from, to);
  for (let index = 0; index < sorted.length; index++) {
    sorted[index] = names[Number(sorted[index].slice(-PLACE_DIGITS)) - FIRST_PLACE];
  }
  return sorted;
}

/** A stray byte does not sort by its value, and UTF-16 puts emoji before U+E000, where UTF-8 puts them after U+FFFF. */
function comparesLikeBytes(text: string): boolean {
  return !(countsUtf16() ? /[\x00\ue000-\uffff]/ : /\x00/).test(text);
}

/** Splits around pivots until the parts are short, and skips the parts that lie outside the range. */
async function sortRange(pace: Pace, keys: string[], from: number, to: number): Promise<string[]> {
  const sorted: string[] = [];
  const parts = [keys];
  for (let start = 0; start < to;) {
    const part = parts.pop();
    if (!part) break;
    // Where only the first few of a long part are wanted, a low pivot gets rid of most in one pass.
    const wantsFew = (to - start) * 16 < part.length && part.length > 1024;
    if (start + part.length > from && (wantsFew || part.length > NATIVE_SORT_LIMIT)) {
      parts.push(...partition(part, wantsFew ? 3 : 15).reverse());
    } else {
      if (start + part.length > from) {
        // The caller keeps its own list as it is.
        const inOrder = (part === keys ? part.slice() : part).sort();
        const end = Math.min(to - start, inOrder.length);
        for (let index = Math.max(from - start, 0); index < end; index++) sorted.push(inOrder[index]);
      }
      start += part.length;
    }
    await pace.breathe();
  }
  return sorted;
}

/** The keys all differ, so any `rank` from 1 to 30 in a sample of 31 leaves something on both sides. */
function partition(keys: string[], rank: number): string[][] {
  const sample: string[] = [];
  for (let index = 0; index < 31; index++) sample.push(keys[Math.floor((index * keys.length) / 31)]);
  const pivot = sample.sort()[rank];
  const lower: string[] = [];
  const higher: string[] = [];
  for (const key of keys) (key < pivot ? lower : higher).push(key);
  return [lower, higher];
}
