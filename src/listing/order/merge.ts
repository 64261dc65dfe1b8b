// Sorts a large directory quickly by reusing its earlier order. Computing sort keys is the costly part of sorting, but
// most names were there before, and their order among themselves cannot have changed.
//
// The old names that still exist are cut into blocks. The new names are sorted together with the first name of each
// block, which shows the block that each belongs in. Then only the blocks that gain a name are sorted again.
import { appendAll, concatAll, dictionary, sliceLong, filterLong } from '../../platform/engine/arrays';
import { inBatches, type Scheduler } from '../../platform/scheduler';
import { repeat } from '../../platform/text/formatting/columns';

/** The number of old names in a block. */
const BLOCK_SIZE = 64;

/**
 * Sorts `names` with the help of `earlier`, a sorted list of the names at some earlier time. `sort` must sort any
 * subset in that same order. If the names have not changed, the result is the array `earlier` itself.
 */
export async function sortUsingEarlier(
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
  // With this many new names most blocks would be sorted again, so nothing would be saved.
  if (added.length * 16 > kept.length) return sort(names);

  // Count how many new names each block gains. The first block needs no first name to mark its start.
  const blockStarts: string[] = [];
  for (let start = BLOCK_SIZE; start < kept.length; start += BLOCK_SIZE) blockStarts.push(kept[start]);
  const gains = repeat(0, blockStarts.length + 1);
  let block = 0;
  const placed = await sort(concatAll(blockStarts, added));
  for (const name of placed) {
    if (isNew[name]) gains[block]++;
    else block++;
  }

  // Sort the new names together with the blocks that gain some, and put those back between the untouched blocks.
  const blockAt = (index: number): string[] => sliceLong(kept, index * BLOCK_SIZE, (index + 1) * BLOCK_SIZE);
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
