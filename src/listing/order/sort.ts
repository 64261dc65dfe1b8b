// Sorts names by sort keys.
//
// njs's built-in engine has no JIT, so a comparator function would cost several times as much as the engine's own
// string comparison. Instead, each name is turned into a sort key: a string made so that comparing keys in the plain
// way gives the wanted order. The keys are sorted natively. Each ends in the index of its name, which keeps equal keys
// in their original order and leads back to the name afterwards.
import { appendAll } from '../../platform/engine/arrays';
import { countsUtf16 } from '../../platform/engine/strings';
import { inBatches, type Scheduler } from '../../platform/scheduler';
import { toBytes } from '../../platform/text/encoding/bytes';
import { escapeAll, READABLE } from '../../platform/text/escaping/escape';

/**
 * Returns the sort key of each name in a batch. Each key ends in the name's index in the whole list, as `withIndex`
 * writes it. `firstIndex` is the index of the batch's first name.
 */
export type KeyMaker = (names: string[], firstIndex: number) => string[];

/** The most keys to sort in one native call, which cannot pause and takes some 50 ms for this many. */
const NATIVE_SORT_LIMIT = 131072;

const ZERO = 0x30;

/**
 * Appends a NUL and the index, as four digits in base 64 that count up from "0". The NUL makes a key sort before any
 * longer key that starts with it.
 */
function withIndex(key: string, index: number): string {
  return (
    key +
    String.fromCharCode(
      0,
      ZERO + (index >> 18),
      ZERO + ((index >> 12) & 63),
      ZERO + ((index >> 6) & 63),
      ZERO + (index & 63),
    )
  );
}

/** Reads back the index at the end of a key. 0x41041 is 1111 in base 64, so the last term removes each digit's "0". */
function indexInKey(keyed: string): number {
  const at = keyed.length - 4;
  return (
    ((keyed.charCodeAt(at) * 64 + keyed.charCodeAt(at + 1)) * 64 + keyed.charCodeAt(at + 2)) * 64 +
    keyed.charCodeAt(at + 3) -
    ZERO * 0x41041
  );
}

/** Makes a `KeyMaker` from a function that gives the key of one name. Its keys must not contain a NUL. */
export function keysBy(keyOf: (name: string) => string): KeyMaker {
  return (names, firstIndex) => names.map((name, at) => withIndex(keyOf(name), firstIndex + at));
}

/**
 * Sorts names by their keys, and returns the range from index `from` up to, but not including, `to`. Names with equal
 * keys are in the order of their UTF-8 bytes, and so are all names if `keysOf` is undefined.
 */
export async function sortNames(
  scheduler: Scheduler,
  names: string[],
  keysOf: KeyMaker | undefined,
  from: number,
  to: number,
): Promise<string[]> {
  if (from >= to) return [];
  // In the rare case that the engine would not compare these names in byte order, their bytes are compared in hex.
  const needsHex = !comparesLikeBytes(names.join(''));
  const inHex = keysBy((text) => toBytes(text).toString('hex'));
  const inByteOrder = (first: number, end: number): Promise<string[]> =>
    needsHex ? sortByKeys(scheduler, names, inHex, first, end) : sortRange(scheduler, appendAll([], names), first, end);
  if (!keysOf) return inByteOrder(from, to);
  const presorted = await inByteOrder(0, names.length);
  // For hex, each key is made from the readable name, and its five characters of index are cut off and added anew.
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

/** Does what `sortNames` does, except that names with equal keys stay in the order in which they were given. */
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
    sorted[index] = names[indexInKey(sorted[index])];
  }
  return sorted;
}

/**
 * Whether the engine's string comparison gives byte order for this text. It does not for invalid bytes, which are
 * encoded with a NUL. Nor does it from U+E000 on in engines that use UTF-16: they put emoji before U+E000, while UTF-8
 * puts them after U+FFFF.
 */
function comparesLikeBytes(text: string): boolean {
  return !(countsUtf16() ? /[\x00\ue000-\uffff]/ : /\x00/).test(text);
}

/**
 * Returns the range from `from` up to `to` of the sorted keys, and may reorder `keys`. Like quicksort, it splits the
 * keys around pivots until a part is short enough to sort natively. Parts outside the range are never sorted.
 */
async function sortRange(scheduler: Scheduler, keys: string[], from: number, to: number): Promise<string[]> {
  const sorted: string[] = [];
  const parts = [keys];
  for (let start = 0; start < to;) {
    const part = parts.pop();
    if (!part) break;
    // If only the first few keys of a long part are wanted, a low pivot gets rid of most others in one pass.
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

/**
 * Splits the keys into those below a pivot and the rest. The pivot has the given `rank` in a sample of 31 keys. All
 * keys differ, so any rank from 1 to 30 leaves something on both sides.
 */
function partition(keys: string[], rank: number): string[][] {
  const sample: string[] = [];
  for (let index = 0; index < 31; index++) sample.push(keys[Math.floor((index * keys.length) / 31)]);
  const pivot = sample.sort()[rank];
  const lower: string[] = [];
  const higher: string[] = [];
  for (const key of keys) (key < pivot ? lower : higher).push(key);
  return [lower, higher];
}
