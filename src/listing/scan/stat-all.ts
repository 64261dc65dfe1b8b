// The variant of the scan for pages that need the size or time of nearly every entry.
import type { Names } from '../../platform/disk/directory';
import { statEach } from '../../platform/disk/tracked';
import { DIRECTORY, REGULAR_FILE, TYPE_BITS } from '../../platform/disk/modes';
import type { Stats } from '../../platform/disk/untracked';
import { dictionary } from '../../platform/engine/arrays';
import { inBatches, type Scheduler } from '../../platform/scheduler';
import type { SizesAndTimes } from '../model/entries';

/**
 * Stats every name, without following symlinks, and sorts the names into directories, files and others by the result.
 * As the stats are needed anyway, this saves the `Dirent` object for each entry that `readNames` would cost.
 */
export async function statAll(
  scheduler: Scheduler,
  path: string,
  all: string[],
  joinedNames: string,
): Promise<Names & { sizesAndTimes: SizesAndTimes }> {
  const directories: string[] = [];
  const files: string[] = [];
  const others: string[] = [];
  const indexByName = dictionary<number>();
  const statsByName = dictionary<Stats>();
  const sizes = new Float64Array(all.length);
  const times = new Float64Array(all.length);
  const { floor } = Math;
  let index = 0;
  await inBatches(scheduler, all, (batch) => {
    const found = statEach(path, batch, false);
    for (let at = 0, count = batch.length; at < count; at++) {
      const stats = found[at];
      if (!stats) continue;
      const name = batch[at];
      const type = stats.mode & TYPE_BITS;
      if (type === REGULAR_FILE) {
        files.push(name);
        sizes[index] = stats.size;
      } else {
        (type === DIRECTORY ? directories : others).push(name);
        sizes[index] = NaN;
        statsByName[name] = stats;
      }
      times[index] = floor(stats.mtimeMs);
      indexByName[name] = index++;
    }
  });
  const sizesAndTimes = { indexByName, sizes, times, statsByName };
  return { directories, files, others, joinedNames, lost: [], sizesAndTimes };
}
