// The variant of the scan for pages that need the size or time of nearly every entry.
import type { Names } from '../../platform/disk/directory';
import { statEach } from '../../platform/disk/tracked';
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
  const sizes: number[] = [];
  const times: number[] = [];
  await inBatches(scheduler, all, (batch) => {
    const found = statEach(path, batch, false);
    // The built-in engine copies each method or property into the object that it is looked up on.
    // eslint-disable-next-line @typescript-eslint/unbound-method -- they are called with their `this` below
    const { isFile, isDirectory } = found.find(Boolean) ?? {};
    found.forEach((stats, at) => {
      if (!stats) return;
      const hasSize = isFile?.call(stats);
      (hasSize ? files : isDirectory?.call(stats) ? directories : others).push(batch[at]);
      indexByName[batch[at]] = sizes.push(hasSize ? stats.size : NaN) - 1;
      times.push(Math.floor(stats.mtimeMs));
    });
  });
  return { directories, files, others, joinedNames, lost: [], sizesAndTimes: { indexByName, sizes, times } };
}
