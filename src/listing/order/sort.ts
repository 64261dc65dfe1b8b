// Sorts names by sort keys.
//
// njs's built-in engine has no JIT, so a comparator function would cost several times as much as the engine's own
// string comparison. Instead, each name is turned into a sort key: a string made so that comparing keys in the plain
// way gives the wanted order. The keys are sorted natively. Each ends in the index of its name, which keeps equal keys
// in their original order and leads back to the name afterwards.
import { sliceLong } from '../../platform/engine/arrays';
import { countsUtf16 } from '../../platform/engine/strings';
import { inBatches, type Scheduler } from '../../platform/scheduler';
import { toBytes } from '../../platform/text/encoding/bytes';
import { escapeAll, READABLE } from '../../platform/text/escaping/escape';
import { repeat } from '../../platform/text/formatting/columns';

/** Returns the sort key of each name in a batch. A key must not contain a NUL. */
export type KeyMaker = (names: string[]) => string[];

/** The most keys to sort in one native call, which cannot pause and takes some 50 ms for this many. */
const NATIVE_SORT_LIMIT = 131072;

/** This is added to the index at the end of a key, so that every index has the same number of digits. */
const INDEX_BASE = 1e8;
const INDEX_DIGITS = 8;

/** Makes a `KeyMaker` from a function that gives the key of one name. */
export function keysBy(keyOf: (name: string) => string): KeyMaker {
  return (names) => names.map((name) => keyOf(name));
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
  if (comparesLikeBytes(names.join(''))) {
    if (!keysOf) return sortRange(scheduler, sliceLong(names, 0, names.length), from, to);
    return sortByKeys(scheduler, names, keysOf, from, to, (batch) => batch);
  }
  // In the rare case that the engine would not compare these names in byte order, their bytes are compared in hex.
  const inHex = keysBy((text) => toBytes(text).toString('hex'));
  if (!keysOf) return sortByKeys(scheduler, names, inHex, from, to);
  return sortByKeys(scheduler, names, (batch) => inHex(keysOf(escapeAll(batch, READABLE))), from, to, inHex);
}

/**
 * Does what `sortNames` does, except that names with equal keys are ordered by the keys of `tieKeysOf`. Without that,
 * they stay in the order in which they were given.
 */
export async function sortByKeys(
  scheduler: Scheduler,
  names: string[],
  keysOf: KeyMaker,
  from: number,
  to: number,
  tieKeysOf: KeyMaker = (batch) => repeat('', batch.length),
): Promise<string[]> {
  const keyed: string[] = [];
  await inBatches(scheduler, names, (batch) => addWithIndexes(keyed, keysOf(batch), tieKeysOf(batch)));
  const sorted = await sortRange(scheduler, keyed, from, to);
  await scheduler.yieldIfDue();
  replaceByNames(sorted, names);
  return sorted;
}

/** Joins each key, its tie key and its index. The NULs make a key sort before any longer key that starts with it. */
function addWithIndexes(keyed: string[], keys: string[], tieKeys: string[]): void {
  const first = INDEX_BASE + keyed.length;
  for (let at = 0, count = keys.length; at < count; at++)
    keyed.push(keys[at].concat('\0', tieKeys[at], '\0', `${first + at}`));
}

/** Replaces each key by the name whose index it ends in. */
function replaceByNames(keyed: string[], names: string[]): void {
  for (let at = 0, count = keyed.length; at < count; at++) keyed[at] = names[+keyed[at].slice(-INDEX_DIGITS)];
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
