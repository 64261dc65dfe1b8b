// Puts the entries of a listing in order, and returns the names on the requested page.
//
// Directories and files are sorted as separate groups if directories come first. A group is always sorted by name
// (sort.ts). For any other column it is then sorted again by that column's values (numbers.ts), which leaves equal
// values in the order of their names.
import { isNameKey, type NameKey, type Order, type SortKey } from '../../config/settings/orders';
import { appendAll, concatAll, dictionary, sliceLong } from '../../platform/engine/arrays';
import { inBatches, type Scheduler } from '../../platform/scheduler';
import { readableName } from '../../platform/text/encoding/legacy';
import type { Store } from '../model/job';
import { sortUsingEarlier } from './merge';
import { naturalKeys } from './natural';
import { indexesByNumber } from './numbers';
import { keysBy, sortByKeys, sortNames, type KeyMaker } from './sort';
import { detectScheme, versionKeyMaker, type VersionScheme } from './versions/scheme';

/** The order to sort in, with all that the settings and the query say about it. */
export interface SortOptions extends Order {
  /** How names are compared between entries that have the same value in the sorted column. */
  tieKey: NameKey;
  directoriesFirst: boolean;
  /** Caches the sorted names for the next request. They are joined by slashes, so no name may contain one. */
  revise?: Store['revise'];
}

/** With fewer names than this, sorting is quicker than reading the order from the cache. */
const MIN_CACHED_NAMES = 1000;
/** With more names than this, the extra copies of the list would take too much of the request's memory. */
const MAX_CACHED_NAMES = 50000;

/** Returns a column's value for each name of a batch: numbers for sizes and dates, and texts for the rest. */
export type ReadSortValues = (key: Exclude<SortKey, NameKey>, names: string[]) => (number | string)[];

/** The sort keys for two of the orders by name. Byte order needs none, as it compares the names themselves. */
const NAME_KEYS: Record<'name' | 'natural', KeyMaker | undefined> = { name: undefined, natural: naturalKeys };

/**
 * Returns the names from index `from` up to, but not including, `to` in the sorted listing. Where it can, it sorts only
 * as much as that takes.
 */
export async function sortEntries(
  scheduler: Scheduler,
  contents: { directories: string[]; files: string[] },
  options: SortOptions,
  readValues: ReadSortValues,
  from: number,
  to: number,
): Promise<string[]> {
  const { directories, files } = contents;
  let arranged: string[] = [];
  let start = 0;
  for (const names of options.directoriesFirst ? [directories, files] : [concatAll(directories, files)]) {
    const first = Math.max(from - start, 0);
    const end = Math.min(to - start, names.length);
    const byName = nameSorter(scheduler, names, names === directories ? 'directories' : 'files', options);
    if (first < end) {
      const sorted = await sortGroup(scheduler, byName, names.length, options, readValues, first, end);
      arranged = arranged.length === 0 ? sorted : concatAll(arranged, sorted);
    }
    start += names.length;
  }
  return arranged;
}

/** Sorts one group by name, ascending, and returns the range from `from` up to `to`. */
type NameSorter = (key: NameKey, from: number, to: number) => Promise<string[]>;

/** Creates the sorter for one group. For a large group it starts from the order that an earlier request cached. */
function nameSorter(scheduler: Scheduler, names: string[], group: string, { revise }: SortOptions): NameSorter {
  return async (key, from, to) => {
    // Byte order needs no sort keys, so it is quick enough without the cache.
    if (!revise || key === 'name' || names.length < MIN_CACHED_NAMES || names.length > MAX_CACHED_NAMES)
      return sortByName(scheduler, names, key, from, to);
    // The version scheme is detected once from all the names, because the subsets sorted below might suggest another.
    const scheme = key === 'version' ? await detectScheme(scheduler, names) : undefined;
    let sorted: string[] = [];
    await revise(`${group} by ${key} ${JSON.stringify(scheme)}`, async (text) => {
      const earlier = text === '' ? [] : text.split('/');
      sorted = await sortUsingEarlier(scheduler, earlier, names, (some) =>
        sortByName(scheduler, some, key, 0, some.length, scheme),
      );
      return sorted === earlier ? text : sorted.join('/');
    });
    return from === 0 && to === sorted.length ? sorted : sliceLong(sorted, from, to);
  };
}

/** Sorts one group of `count` names, and returns the range from `from` up to `to`. */
async function sortGroup(
  scheduler: Scheduler,
  byName: NameSorter,
  count: number,
  options: SortOptions,
  readValues: ReadSortValues,
  from: number,
  to: number,
): Promise<string[]> {
  const { key, isDescending } = options;
  if (isNameKey(key)) {
    const ascending = await byName(key, isDescending ? count - to : from, isDescending ? count - from : to);
    return isDescending ? ascending.reverse() : ascending;
  }
  // Entries with equal values run from A to Z, whichever the direction of the sort.
  const inNameOrder = await byName(options.tieKey, 0, count);
  const values: (number | string)[] = [];
  await inBatches(scheduler, inNameOrder, (batch) => appendAll(values, readValues(key, batch)));
  if (values.some((value) => typeof value === 'string')) await turnIntoRanks(scheduler, values);
  const indexes = await indexesByNumber(scheduler, values as number[], isDescending);
  const sorted: string[] = [];
  for (let at = from; at < to; at++) sorted.push(inNameOrder[indexes[at]]);
  return sorted;
}

/**
 * Sorts names in ascending order and returns the range from `from` up to `to`. In version order, names with equal
 * versions, or with none, are in natural order. The scheme is detected from the names unless it is given.
 */
export async function sortByName(
  scheduler: Scheduler,
  names: string[],
  key: NameKey,
  from: number,
  to: number,
  knownScheme?: VersionScheme,
): Promise<string[]> {
  if (key !== 'version') return sortNames(scheduler, names, NAME_KEYS[key], from, to);
  const inNameOrder = await sortNames(scheduler, names, naturalKeys, 0, names.length);
  const scheme = knownScheme ?? (await detectScheme(scheduler, names));
  const versionKey = versionKeyMaker(scheme);
  return sortByKeys(
    scheduler,
    inNameOrder,
    keysBy((name) => versionKey(readableName(name))),
    from,
    to,
  );
}

/**
 * Replaces each text in `values` by its rank among the distinct texts, ignoring letter case, so that texts can be
 * sorted as numbers. The NaN of an entry that was deleted since the scan is ranked as the text "nan".
 */
async function turnIntoRanks(scheduler: Scheduler, values: (number | string)[]): Promise<void> {
  const lowered = dictionary<string>();
  const rankOf = dictionary<number>();
  const distinct: string[] = [];
  await inBatches(scheduler, values, (batch) => {
    for (const value of batch) {
      const text = (lowered[value] ??= String(value).toLowerCase());
      rankOf[text] ??= distinct.push(text);
    }
  });
  const sorted = await sortNames(scheduler, distinct, undefined, 0, distinct.length);
  for (let rank = 0; rank < sorted.length; rank++) rankOf[sorted[rank]] = rank;
  await scheduler.yieldIfDue();
  for (let at = 0; at < values.length; at++) values[at] = rankOf[lowered[values[at]] ?? ''] ?? NaN;
  await scheduler.yieldIfDue();
}
