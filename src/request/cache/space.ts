// Keeps a part of the cache within its budget, with no cron job and no shared memory. Every write first adds
// a byte per block to a ledger file, whose size thus bounds the space in use; when that passes the budget,
// the writer removes the oldest files and starts the ledger afresh.
import { tryStatUntracked, type Stats } from '../../platform/disk/untracked';
import { readNamesAsUtf8 } from '../../platform/disk/directory';
import { append, remove, writeAtomically } from '../../platform/disk/write';
import { isRunning } from './worker';

/** No file counts for less, so the budget bounds their number too. */
const BLOCK_SIZE = 16 * 1024;
/** A lock or a half-written file that is this old was left by a worker that died. */
const ABANDONED_AFTER = 60000;
/** The same, if it names a process that is not running. That may yet be one of another container. */
const ORPHANED_AFTER = 1000;

const OWN_NAME = /^(?:[0-9a-f]{40}|ledger\.)/;

const blocksOf = (size: number): number => Math.max(1, Math.ceil(size / BLOCK_SIZE));

/** Makes room in `directory` for files of these sizes. Returns false if they would take over half of it. */
export function reserveSpace(directory: string, sizes: number[], budget: number): boolean {
  const usageFile = `${directory}ledger`;
  const wanted = sizes.reduce((sum, size) => sum + blocksOf(size), 0);
  const capacity = Math.floor(budget / BLOCK_SIZE);
  if (wanted > capacity / 2) return false;
  const charged = tryStatUntracked(usageFile, false)?.size;
  if (charged === undefined || charged + wanted > capacity) {
    // A quarter is left free, so that sweeps are rare.
    shrinkTo(directory, (capacity * 0.75 - wanted) * BLOCK_SIZE);
  }
  append(usageFile, Buffer.alloc(wanted));
  return true;
}

/** Removes the oldest files until the rest fit, and starts the ledger from what is left. */
export function shrinkTo(directory: string, size: number): void {
  writeAtomically(`${directory}ledger`, Buffer.alloc(sweep(directory, size / BLOCK_SIZE)));
}

function isAbandoned(name: string, { mtimeMs }: Stats): boolean {
  const pid = /\.(\d+)-\d+\.tmp$/.exec(name)?.[1];
  const age = Date.now() - mtimeMs;
  return age > ABANDONED_AFTER || (age > ORPHANED_AFTER && pid !== undefined && isRunning(pid) === false);
}

/** Removes what killed workers left half written. */
export function removeLeftovers(directory: string): void {
  for (const name of tryStatUntracked(directory, true) ? readNamesAsUtf8(directory) : []) {
    const stats = name.endsWith('.tmp') && OWN_NAME.test(name) ? tryStatUntracked(directory + name, false) : undefined;
    if (stats && isAbandoned(name, stats)) remove(directory + name);
  }
}

/** Returns the blocks that remain. It touches only files that autols named. */
function sweep(directory: string, keep: number): number {
  const removable: { path: string; blocks: number; mtime: number }[] = [];
  let used = 0;
  for (const name of readNamesAsUtf8(directory)) {
    const stats = OWN_NAME.test(name) ? tryStatUntracked(directory + name, false) : undefined;
    if (!stats) continue;
    const isWork = name.endsWith('.tmp') || name.endsWith('.lock');
    if (isWork && isAbandoned(name, stats)) {
      remove(directory + name);
      continue;
    }
    used += blocksOf(stats.size);
    if (!isWork) removable.push({ path: directory + name, blocks: blocksOf(stats.size), mtime: stats.mtimeMs });
  }
  for (const file of removable.sort((a, b) => a.mtime - b.mtime)) {
    if (used <= keep) break;
    remove(file.path);
    used -= file.blocks;
  }
  return used;
}
