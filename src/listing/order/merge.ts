// Most of a directory's names are those that it had before, and their order among themselves cannot change.
import { appendAll, concatAll, dictionary, sliceLong, filterLong } from '../../platform/engine/arrays';
import { inBatches, type Scheduler } from '../../platform/scheduler';
import { repeat } from '../../platform/text/formatting/columns';

/** A new name is placed among the first names of such blocks, and then within its own. */
const BLOCK = 64;

/** Sorts `names` with the help of a sorted list of earlier ones. Returns that list itself if it has just these. */
export async function sortLike(
  scheduler: Scheduler,
  earlier: string[],
  names: string[],
  sort: (names: string[]) => Promise<string[]>,
): Promise<string[]> {
  if (earlier.length === 0) return sort(names);
  const isNew = dictionary<boolean>();
  await inBatches(scheduler, names, (batch) => {
    for (const name of batch) isNew[name] = true;
  });
  const kept: string[] = [];
  await inBatches(scheduler, earlier, (batch) => {
    for (const name of batch) {
      if (!isNew[name]) continue;
      isNew[name] = false;
      kept.push(name);
    }
  });
  if (kept.length === names.length) return kept.length === earlier.length ? earlier : kept;
  const added = filterLong(names, (name) => isNew[name] === true);
  if (added.length * 16 > kept.length) return sort(names);

  const heads: string[] = [];
  for (let start = BLOCK; start < kept.length; start += BLOCK) heads.push(kept[start]);
  const gains = repeat(0, heads.length + 1);
  let block = 0;
  const placed = await sort(concatAll(heads, added));
  for (const name of placed) {
    if (isNew[name]) gains[block]++;
    else block++;
  }

  const blockAt = (index: number): string[] => sliceLong(kept, index * BLOCK, (index + 1) * BLOCK);
  gains.forEach((gain, index) => gain > 0 && appendAll(added, blockAt(index)));
  const resorted = await sort(added);
  const sorted: string[] = [];
  let next = 0;
  gains.forEach((gain, index) => {
    const members = blockAt(index);
    appendAll(sorted, gain > 0 ? sliceLong(resorted, next, next + members.length + gain) : members);
    if (gain > 0) next += members.length + gain;
  });
  return sorted;
}
