import { isNameKey, type NameKey, type Order, type SortKey } from '../../config/settings/orders';
import { appendAll, concatAll, dictionary, sliceLong } from '../../platform/engine/arrays';
import { inBatches, type Scheduler } from '../../platform/scheduler';
import { readableName } from '../../platform/text/encoding/legacy';
import type { Store } from '../model/job';
import { sortLike } from './merge';
import { naturalKeys } from './natural';
import { indexesByNumber } from './numbers';
import { keysBy, sortByKeys, sortNames, type KeyMaker } from './sort';
import { schemeOf, versionKeyMaker, type Scheme } from './versions/scheme';

export interface Arrangement extends Order {
  /** How names compare when the order itself calls them equal. */
  tieKey: NameKey;
  directoriesFirst: boolean;
  /** Keeps the order of the names for the next time. It needs names without a slash. */
  revise?: Store['revise'];
}

/** Fewer names are sorted sooner than they are read back. */
const WORTH_KEEPING = 1000;
/** Of more, the copies would add too much to what the request holds. */
const MOST_KEPT = 50000;

/** Looks up what a batch of names is sorted by: sizes and dates as numbers, the rest as text. */
export type Measure = (key: Exclude<SortKey, NameKey>, names: string[]) => (number | string)[];

const NAME_KEYS: Record<'name' | 'natural', KeyMaker | undefined> = { name: undefined, natural: naturalKeys };

/** Sorts only as much as it takes to return the places `from` to `to` of the whole order. */
export async function arrange(
  scheduler: Scheduler,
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
    const byName = nameSorter(scheduler, names, names === directories ? 'directories' : 'files', arrangement);
    if (first < end) await sortGroup(scheduler, byName, names.length, arrangement, measure, first, end, arranged);
    start += names.length;
  }
  return arranged;
}

type NameSorter = (key: NameKey, from: number, to: number) => Promise<string[]>;

function nameSorter(scheduler: Scheduler, names: string[], group: string, { revise }: Arrangement): NameSorter {
  return async (key, from, to) => {
    // The plain order takes no keys.
    if (!revise || key === 'name' || names.length < WORTH_KEEPING || names.length > MOST_KEPT)
      return sortByName(scheduler, names, key, from, to);
    // Any few of the names are to be read as all of them are.
    const scheme = key === 'version' ? await schemeOf(scheduler, names) : undefined;
    let sorted: string[] = [];
    await revise(`${group} by ${key} ${JSON.stringify(scheme)}`, async (text) => {
      const earlier = text === '' ? [] : text.split('/');
      sorted = await sortLike(scheduler, earlier, names, (some) =>
        sortByName(scheduler, some, key, 0, some.length, scheme),
      );
      return sorted === earlier ? text : sorted.join('/');
    });
    return from === 0 && to === sorted.length ? sorted : sliceLong(sorted, from, to);
  };
}

async function sortGroup(
  scheduler: Scheduler,
  byName: NameSorter,
  count: number,
  arrangement: Arrangement,
  measure: Measure,
  from: number,
  to: number,
  into: string[],
): Promise<void> {
  const { key, isDescending } = arrangement;
  if (isNameKey(key)) {
    const ascending = await byName(key, isDescending ? count - to : from, isDescending ? count - from : to);
    appendAll(into, isDescending ? ascending.reverse() : ascending);
    return;
  }
  // Ties run from A to Z in both directions.
  const tied = await byName(arrangement.tieKey, 0, count);
  const values: (number | string)[] = [];
  await inBatches(scheduler, tied, (batch) => appendAll(values, measure(key, batch)));
  if (values.some((value) => typeof value === 'string')) await turnIntoRanks(scheduler, values);
  const places = await indexesByNumber(scheduler, values as number[], isDescending);
  for (let at = from; at < to; at++) into.push(tied[places[at]]);
}

export async function sortByName(
  scheduler: Scheduler,
  names: string[],
  key: NameKey,
  from: number,
  to: number,
  knownScheme?: Scheme,
): Promise<string[]> {
  if (key !== 'version') return sortNames(scheduler, names, NAME_KEYS[key], from, to);
  const tied = await sortNames(scheduler, names, naturalKeys, 0, names.length);
  const scheme = knownScheme ?? (await schemeOf(scheduler, names));
  const versionKey = versionKeyMaker(scheme);
  return sortByKeys(
    scheduler,
    tied,
    keysBy((name) => versionKey(readableName(name))),
    from,
    to,
  );
}

/** Each text becomes its place among those that differ in more than case. A vanished entry has NaN instead. */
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
