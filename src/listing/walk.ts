// Walks the tree below a directory, for search, directory sizes, archives and recursive RULES.
//
// The walk is breadth-first, so that what is nearest has been covered when a limit stops it. The caller supplies a
// function that reads the visible entries of a directory, so hidden directories are never entered. There are limits on
// depth, entries, directories and time. Reaching one is no error, and neither is an unreadable directory: the walk
// returns the directories that it skipped, and the caller decides whether a partial result will do.
//
// Reading a directory can start another walk, if its RULES file is recursive. The inner walk shares the tally of the
// outer one through `job.walk`, so nesting does not multiply the limits.
import { markUnverifiable } from '../platform/disk/dependencies';
import { abortsRequest, isAppError, messageOf } from '../platform/errors';
import { DONE } from '../platform/scheduler';
import type { Contents, Directory } from './model/entries';
import type { Job, WalkTally } from './model/job';
import { workBudgetOf, isWorkLimitError } from './overrides/work-budget';
import { MEMORY_PER_ENTRY, subdirectory } from './scan/scan';
import { isInTree, readablePath } from './visibility/decision';

/** Entering a directory takes as much memory as listing this many entries. */
const ENTRIES_PER_DIRECTORY = 8;
/** Nesting is limited because the built-in engine has a small stack. */
const MAX_NESTED_WALKS = 8;

const OVERRIDES_LIMIT = 'the limit on work for .autols files';

/** A directory that a walk skipped, with everything below it. */
export interface SkippedDirectory {
  /** The directory's path from where the walk started. It ends in a slash, or is empty for the start itself. */
  prefix: string;
  /** A phrase that a visitor may read, such as "a directory that cannot be read". */
  reason: string;
  /** Whether a limit was the cause, rather than an error in reading. */
  isLimit: boolean;
}

/** The callbacks of a walk. */
export interface Walker {
  /** Returns the visible entries of a subdirectory. */
  read: (directory: Directory) => Promise<Contents>;
  /** The walk calls this for each directory that it covers. `prefix` is its path from where the walk started. */
  visit: (directory: Directory, prefix: string, contents: Contents) => Promise<void> | void;
}

/** A directory that a walk has reached. */
export interface WalkNode {
  directory: Directory;
  /** The directory's path from where the walk started. It ends in a slash, or is empty for the start itself. */
  prefix: string;
  /** The number of levels below the start. */
  depth: number;
  /** The directory from which this one was reached. Following these back reveals loops of symlinks. */
  from?: WalkNode;
}

/**
 * Visits `start`, whose entries the caller has read already, and the directories below it. It returns those that it had
 * to skip. It follows no symlink that leaves the tree, leads to something hidden or would form a loop.
 */
export async function walk(
  job: Job,
  start: Directory,
  startContents: Contents,
  walker: Walker,
): Promise<SkippedDirectory[]> {
  'use lazy';
  const outer = job.walk;
  const tally = (job.walk = outer ?? {
    entries: 0,
    directories: 0,
    deadline: Date.now() + job.settings.maxTime,
    startPaths: [],
  });
  tally.startPaths.push(start.realPath);
  try {
    return await walkWithTally(tally, job, start, startContents, walker);
  } finally {
    tally.startPaths.pop();
    job.walk = outer;
  }
}

async function walkWithTally(
  tally: WalkTally,
  job: Job,
  start: Directory,
  startContents: Contents,
  walker: Walker,
): Promise<SkippedDirectory[]> {
  const { maxDepth, maxDirectories, maxEntries, maxTime } = job.settings;
  const queue: WalkNode[] = [{ directory: start, prefix: '', depth: 0 }];
  const skipped: SkippedDirectory[] = [];

  const exceededLimit = (depth: number): string | undefined => {
    if (depth > maxDepth) return `the limit of ${maxDepth} levels ($autols_max_depth)`;
    if (tally.startPaths.length > MAX_NESTED_WALKS)
      return `the limit of ${MAX_NESTED_WALKS} recursive RULES inside each other`;
    if (tally.entries > maxEntries) return `the limit of ${maxEntries} entries ($autols_max_entries)`;
    if (tally.directories > maxDirectories)
      return `the limit of ${maxDirectories} directories ($autols_max_directories)`;
    if (workBudgetOf(job).isExhausted) return OVERRIDES_LIMIT;
    if (Date.now() < tally.deadline) return undefined;
    // The result now depends on the clock, and another try may get further, so it cannot be revalidated.
    markUnverifiable();
    return `the limit of ${maxTime / 1000} s ($autols_max_time)`;
  };

  for (let next = 0; next < queue.length; next++) {
    const stop = queue[next];
    const { directory, prefix, depth } = stop;
    let contents = startContents;
    if (depth > 0) {
      const limit = exceededLimit(depth);
      if (limit) {
        skipped.push({ prefix, reason: limit, isLimit: true });
        continue;
      }
      try {
        contents = await walker.read(directory);
      } catch (error) {
        skipped.push(skipAfterError(job, prefix, error));
        if (job.scheduler.isYieldDue()) await job.scheduler.yieldIfDue();
        continue;
      }
    }
    tally.entries += contents.directories.length + contents.files.length;
    tally.directories += contents.directories.length;
    if (tally.entries > maxEntries) {
      skipped.push({ prefix, reason: exceededLimit(depth) ?? '', isLimit: true });
      continue;
    }
    // Time spent waiting for memory does not count against `$autols_max_time`.
    const waitingSince = Date.now();
    const claim = job.scheduler.reserveMemory(memoryToClaim(tally));
    if (claim !== DONE) await claim;
    tally.deadline += Date.now() - waitingSince;
    await walker.visit(directory, prefix, contents);
    for (const name of contents.directories) {
      // A name with a slash is a path that a search found. It may lead through symlinks, so it is treated as one.
      const below = descend(job, stop, name, name.includes('/') || contents.entryByName[name]?.isLink);
      if (below) queue.push({ directory: below, prefix: `${prefix}${name}/`, depth: depth + 1, from: stop });
    }
    if (job.scheduler.isYieldDue()) await job.scheduler.yieldIfDue();
  }
  return skipped;
}

/**
 * Returns how many bytes to claim of the memory budget. Nobody knows how far a walk will go, so one that has grown
 * claims several times what it has used: 32 MiB from 2 MiB on, and at least 160 MiB from 16 MiB on. That way few large
 * walks run at once.
 */
function memoryToClaim({ entries, directories }: WalkTally): number {
  const soFar = MEMORY_PER_ENTRY * (entries + ENTRIES_PER_DIRECTORY * directories);
  return soFar < 2 ** 21 ? soFar : soFar < 2 ** 24 ? 2 ** 25 : Math.max(soFar, 5 * 2 ** 25);
}

/** Logs an error from reading a directory, and describes it for the visitor. Other errors are thrown again. */
function skipAfterError(job: Job, prefix: string, error: unknown): SkippedDirectory {
  if (!isAppError(error) || abortsRequest(error)) throw error;
  job.warn(messageOf(error));
  if (isWorkLimitError(error)) return { prefix, reason: OVERRIDES_LIMIT, isLimit: true };
  const reason = error.isPublic
    ? 'a directory over the limits ($autols_max_entries)'
    : 'a directory that cannot be read';
  return { prefix, reason, isLimit: error.isPublic };
}

/**
 * Returns the subdirectory `name` of `stop`, or undefined if a walk must not enter it. Static builds use it too, for
 * their own traversal.
 */
export function descend(job: Job, stop: WalkNode, name: string, isLink: boolean | undefined): Directory | undefined {
  const below = subdirectory(stop.directory, name, isLink);
  if (!isLink) return isInTree(job, below.realPath) ? below : undefined;
  // A symlink forms a loop if its target is, or contains, the start of a running walk or a directory on the way here.
  if (job.walk?.startPaths.some((start) => start.startsWith(below.realPath))) return undefined;
  for (let earlier: WalkNode | undefined = stop; earlier; earlier = earlier.from) {
    if (earlier.directory.realPath.startsWith(below.realPath)) return undefined;
  }
  return readablePath(job, stop.directory, name, 'directory') === undefined ? undefined : below;
}
