import { appendAll } from '../../platform/engine/arrays';
import { countsUtf16 } from '../../platform/engine/strings';
import { inBatches, type Scheduler } from '../../platform/scheduler';
import { toBytes } from '../../platform/text/encoding/bytes';
import { escapeAll, READABLE } from '../../platform/text/escaping/escape';

/** Gives each name of a batch a key that compares as a plain string, and ends as `withPlace` ends it. */
export type KeyMaker = (names: string[], firstPlace: number) => string[];

/** The native sort cannot pause, and takes some 50 ms for this many. */
const NATIVE_SORT_LIMIT = 131072;

const ZERO = 0x30;

/** A NUL and four digits in base 64 follow the key. They break ties, and lead back to the name. */
function withPlace(key: string, place: number): string {
  return (
    key +
    String.fromCharCode(
      0,
      ZERO + (place >> 18),
      ZERO + ((place >> 12) & 63),
      ZERO + ((place >> 6) & 63),
      ZERO + (place & 63),
    )
  );
}

function indexByName(keyed: string): number {
  const at = keyed.length - 4;
  return (
    ((keyed.charCodeAt(at) * 64 + keyed.charCodeAt(at + 1)) * 64 + keyed.charCodeAt(at + 2)) * 64 +
    keyed.charCodeAt(at + 3) -
    ZERO * 0x41041
  );
}

/** For keys without a NUL. */
export function keysBy(keyOf: (name: string) => string): KeyMaker {
  return (names, firstPlace) => names.map((name, at) => withPlace(keyOf(name), firstPlace + at));
}

/**
 * Returns the places `from` to `to` of the names in the order of their keys, with ties in byte order.
 * A comparator would cost several times as much as the engine's own string comparison.
 */
export async function sortNames(
  scheduler: Scheduler,
  names: string[],
  keysOf: KeyMaker | undefined,
  from: number,
  to: number,
): Promise<string[]> {
  if (from >= to) return [];
  const needsHex = !comparesLikeBytes(names.join(''));
  const inHex = keysBy((text) => toBytes(text).toString('hex'));
  const inByteOrder = (first: number, end: number): Promise<string[]> =>
    needsHex ? sortByKeys(scheduler, names, inHex, first, end) : sortRange(scheduler, appendAll([], names), first, end);
  if (!keysOf) return inByteOrder(from, to);
  const presorted = await inByteOrder(0, names.length);
  return sortByKeys(
    scheduler,
    presorted,
    needsHex
      ? (batch, first) =>
          inHex(
            keysOf(escapeAll(batch, READABLE), first).map((key) => key.slice(0, -5)),
            first,
          )
      : keysOf,
    from,
    to,
  );
}

/** Ties keep their order. */
export async function sortByKeys(
  scheduler: Scheduler,
  names: string[],
  keysOf: KeyMaker,
  from: number,
  to: number,
): Promise<string[]> {
  const keyed: string[] = [];
  await inBatches(scheduler, names, (batch) => appendAll(keyed, keysOf(batch, keyed.length)));
  const sorted = await sortRange(scheduler, keyed, from, to);
  await scheduler.yieldIfDue();
  for (let index = 0; index < sorted.length; index++) {
    sorted[index] = names[indexByName(sorted[index])];
  }
  return sorted;
}

/** A stray byte does not sort by its value, and UTF-16 puts emoji before U+E000, where UTF-8 puts them after U+FFFF. */
function comparesLikeBytes(text: string): boolean {
  return !(countsUtf16() ? /[\x00\ue000-\uffff]/ : /\x00/).test(text);
}

/** May reorder `keys`. Splits around pivots until the parts are short, and skips the parts that lie outside the range. */
async function sortRange(scheduler: Scheduler, keys: string[], from: number, to: number): Promise<string[]> {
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
        const inOrder = part.sort();
        if (inOrder === keys && from === 0 && to >= keys.length) return inOrder;
        const end = Math.min(to - start, inOrder.length);
        for (let index = Math.max(from - start, 0); index < end; index++) sorted.push(inOrder[index]);
      }
      start += part.length;
    }
    await scheduler.yieldIfDue();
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
