// Keeps a directory of the cache (`pages/` or `archives/`) within its budget of disk space, with no cron job and no
// shared memory.
//
// Adding up the sizes of all files before each write would be too slow. Instead, a writer appends one byte for each
// block that it is about to write to a usage file, which is named `ledger`. Appending needs no lock, and a single stat
// of that file gives an upper bound of the space in use. When the bound would exceed the budget, the writer looks at
// all the files, removes the oldest, and rewrites the usage file to match what is left.
import { tryLstatUntracked, tryStatUntracked, type Stats } from '../../platform/disk/untracked';
import { readNamesAsUtf8 } from '../../platform/disk/directory';
import { append, remove, writeAtomically } from '../../platform/disk/write';
import { isRunning } from './worker';

/**
 * Space is counted in blocks of this size. Every file counts as at least one, so the budget limits their number too.
 */
const BLOCK_SIZE = 16 * 1024;
/** A lock or a temporary file that is this many milliseconds old was left by a worker that died. */
const ABANDONED_AFTER = 60000;
/**
 * A temporary file is given up this soon if its name has the ID of a process that is not running. It is not given up at
 * once, because the process may be running in another container that shares the cache.
 */
const ORPHANED_AFTER = 1000;

/** Matches the files that autols names: those that start with the digest of a key, and temporary usage files. */
const OWN_NAME = /^(?:[0-9a-f]{40}|ledger\.)/;

const blocksOf = (size: number): number => Math.max(1, Math.ceil(size / BLOCK_SIZE));

/**
 * Reserves space in `directory` for files of these sizes, and removes old files if necessary. Returns false if the new
 * files would take over half of the budget.
 */
export function reserveSpace(directory: string, sizes: number[], budget: number): boolean {
  const usageFile = `${directory}ledger`;
  const wanted = sizes.reduce((sum, size) => sum + blocksOf(size), 0);
  const capacity = Math.floor(budget / BLOCK_SIZE);
  if (wanted > capacity / 2) return false;
  const usedBlocks = tryLstatUntracked(usageFile)?.size;
  if (usedBlocks === undefined || usedBlocks + wanted > capacity) {
    // A quarter of the budget is left free, so that this slow step is rare.
    shrinkTo(directory, (capacity * 0.75 - wanted) * BLOCK_SIZE);
  }
  append(usageFile, Buffer.alloc(wanted));
  return true;
}

/** Removes the oldest files until the rest fit into `size` bytes, and rewrites the usage file to match. */
export function shrinkTo(directory: string, size: number): void {
  'use lazy';
  writeAtomically(`${directory}ledger`, Buffer.alloc(removeOldestFiles(directory, size / BLOCK_SIZE)));
}

function isAbandoned(name: string, { mtimeMs }: Stats): boolean {
  const pid = /\.(\d+)-\d+\.tmp$/.exec(name)?.[1];
  const age = Date.now() - mtimeMs;
  return age > ABANDONED_AFTER || (age > ORPHANED_AFTER && pid !== undefined && isRunning(pid) === false);
}

/** Removes the temporary files that killed workers have left half written. */
export function removeLeftovers(directory: string): void {
  for (const name of tryStatUntracked(directory) ? readNamesAsUtf8(directory) : []) {
    const stats = name.endsWith('.tmp') && OWN_NAME.test(name) ? tryLstatUntracked(directory + name) : undefined;
    if (stats && isAbandoned(name, stats)) remove(directory + name);
  }
}

/**
 * Removes the oldest files until at most `maxBlocks` are in use, and returns the number of blocks that remain. It
 * touches only files that autols named, and leaves alone the locks and temporary files that are still in use.
 */
function removeOldestFiles(directory: string, maxBlocks: number): number {
  const removable: { path: string; blocks: number; mtime: number }[] = [];
  let used = 0;
  for (const name of readNamesAsUtf8(directory)) {
    const stats = OWN_NAME.test(name) ? tryLstatUntracked(directory + name) : undefined;
    if (!stats) continue;
    const isLockOrTemporary = name.endsWith('.tmp') || name.endsWith('.lock');
    if (isLockOrTemporary && isAbandoned(name, stats)) {
      remove(directory + name);
      continue;
    }
    used += blocksOf(stats.size);
    if (!isLockOrTemporary)
      removable.push({ path: directory + name, blocks: blocksOf(stats.size), mtime: stats.mtimeMs });
  }
  for (const file of removable.sort((a, b) => a.mtime - b.mtime)) {
    if (used <= maxBlocks) break;
    remove(file.path);
    used -= file.blocks;
  }
  return used;
}
