import { appendAll, concatAll, dictionary } from '../engine/arrays';
import type { Pace } from '../pace';
import { readable } from '../text/bytes';
import { isNameKey, type NameKey, type Order, type SortKey } from './keys';
import { naturalKeys } from './natural';
import { sortNames, type KeyMaker } from './sort';
import { findVersion } from './version';

export interface Arrangement extends Order {
  /** How names compare when the order itself calls them equal. */
  tieKey: NameKey;
  directoriesFirst: boolean;
}

/** Looks up what a batch of names is sorted by: sizes and dates as numbers, the rest as text. */
export type Measure = (key: Exclude<SortKey, NameKey>, names: string[]) => (number | string)[];

export const NAME_KEYS: Record<NameKey, KeyMaker | undefined> = {
  name: undefined,
  natural: naturalKeys,
  version: (names) => naturalKeys(names).map((key, at) => `${findVersion(readable(names[at]))?.key ?? ''} ${key}`),
};

/** Sorts only as much as it takes to return the places `from` to `to` of the whole order. */
export async function arrange(
  pace: Pace,
  contents: { directories: string[]; files: string[] },
  arrangement: Arrangement,
  measure: Measure,
  from: number,
  to: number,
): Promise<string[]> {
  const { directories, files } = contents;
  const arranged: string[] = [];
  let start = 0;
  for (const names of arrangement.directoriesFirst ? [directories, files] : [concatAll(directories, files)]) {
    const first = Math.max(from - start, 0);
    const end = Math.min(to - start, names.length);
    const sorted = await sortGroup(pace, names, arrangement, measure, first, end);
    appendAll(arranged, sorted);
    start += names.length;
  }
  return arranged;
}

async function sortGroup(
  pace: Pace,
  names: string[],
  arrangement: Arrangement,
  measure: Measure,
  from: number,
  to: number,
): Promise<string[]> {
  const { key, isDescending } = arrangement;
  if (isNameKey(key)) {
    if (!isDescending) return sortNames(pace, names, NAME_KEYS[key], from, to);
    const ascending = await sortNames(pace, names, NAME_KEYS[key], names.length - to, names.length - from);
    return ascending.reverse();
  }
  const tieKeys = NAME_KEYS[arrangement.tieKey];
  const keyOf = isDescending ? descendingKey() : ascendingKey;
  const keysOf: KeyMaker = (batch) => {
    const ties = tieKeys?.(batch);
    return measure(key, batch).map((value, at) => keyOf(value) + (ties ? ties[at] : ''));
  };
  return sortNames(pace, names, keysOf, from, to);
}

/** Sixteen digits for any size or time; an unknown one (NaN) is the lowest. */
function numberKey(value: number, sign: 1 | -1): string {
  return String(5e15 + sign * (Number.isNaN(value) ? -4e15 : Math.min(Math.max(value, -4e15), 4e15)));
}

function ascendingKey(value: number | string): string {
  return typeof value === 'number' ? numberKey(value, 1) : `${value.toLowerCase()}\x01`;
}

/** Inverts the value rather than the result, so that ties still run from A to Z. */
function descendingKey(): (value: number | string) => string {
  const inverted = dictionary<string>();
  const invert = (text: string): string => {
    const bytes = Buffer.from(ascendingKey(text));
    for (let at = 0; at < bytes.length; at++) bytes[at] = 255 - bytes[at];
    return bytes.toString('hex');
  };
  return (value) => (typeof value === 'number' ? numberKey(value, -1) : (inverted[value] ??= invert(value)));
}
