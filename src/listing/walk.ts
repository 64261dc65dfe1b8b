import { markUnverifiable } from '../platform/disk/dependencies';
import { abortsRequest, isAppError, messageOf } from '../platform/errors';
import { DONE } from '../platform/scheduler';
import type { Contents, Directory } from './model/entries';
import type { Job, WalkTally } from './model/job';
import { effortOf, isWorkLimitError } from './overrides/effort';
import { MEMORY_PER_ENTRY, subdirectory } from './scan/scan';
import { isInTree, readablePath } from './visibility/decision';

/** Entering a directory takes as much memory as listing this many entries. */
const ENTRIES_PER_DIRECTORY = 8;
/** The built-in engine's stack is short. */
const MAX_NESTED_WALKS = 8;

const OVERRIDES_LIMIT = 'the limit on work for .autols files';

/** A directory that a walk could not cover. */
export interface Gap {
  /** From the top of the walk, ending in a slash. */
  prefix: string;
  /** Fit for a visitor to read. */
  reason: string;
  isLimit: boolean;
}

export interface Walker {
  /** The entries of a subdirectory that may be shown. */
  read: (directory: Directory) => Promise<Contents>;
  visit: (directory: Directory, prefix: string, contents: Contents) => Promise<void> | void;
}

/** A directory on a walk, with the way that led to it. */
export interface Stop {
  directory: Directory;
  prefix: string;
  depth: number;
  from?: Stop;
}

/**
 * Visits `top` and what lies below it, nearest first, within the limits on depth, counts and time.
 * It follows no link that leaves the tree, leads to something hidden or would go round in a circle.
 */
export async function walk(job: Job, top: Directory, topContents: Contents, walker: Walker): Promise<Gap[]> {
  // RULES on the way can start walks of their own, which share the limits and never enter each other again.
  const outer = job.walk;
  const tally = (job.walk = outer ?? {
    entries: 0,
    directories: 0,
    deadline: Date.now() + job.settings.maxTime,
    tops: [],
  });
  tally.tops.push(top.realPath);
  try {
    return await walkWithin(tally, job, top, topContents, walker);
  } finally {
    tally.tops.pop();
    job.walk = outer;
  }
}

async function walkWithin(
  tally: WalkTally,
  job: Job,
  top: Directory,
  topContents: Contents,
  walker: Walker,
): Promise<Gap[]> {
  const { maxDepth, maxDirectories, maxEntries, maxTime } = job.settings;
  const queue: Stop[] = [{ directory: top, prefix: '', depth: 0 }];
  const gaps: Gap[] = [];

  const passedLimit = (depth: number): string | undefined => {
    if (depth > maxDepth) return `the limit of ${maxDepth} levels ($autols_max_depth)`;
    if (tally.tops.length > MAX_NESTED_WALKS)
      return `the limit of ${MAX_NESTED_WALKS} recursive RULES inside each other`;
    if (tally.entries > maxEntries) return `the limit of ${maxEntries} entries ($autols_max_entries)`;
    if (tally.directories > maxDirectories)
      return `the limit of ${maxDirectories} directories ($autols_max_directories)`;
    if (effortOf(job).isSpent) return OVERRIDES_LIMIT;
    if (Date.now() < tally.deadline) return undefined;
    // Another try may get further.
    markUnverifiable();
    return `the limit of ${maxTime / 1000} s ($autols_max_time)`;
  };

  for (let next = 0; next < queue.length; next++) {
    const stop = queue[next];
    const { directory, prefix, depth } = stop;
    let contents = topContents;
    if (depth > 0) {
      const limit = passedLimit(depth);
      if (limit) {
        gaps.push({ prefix, reason: limit, isLimit: true });
        continue;
      }
      try {
        contents = await walker.read(directory);
      } catch (error) {
        gaps.push(gapFor(job, prefix, error));
        if (job.scheduler.isYieldDue()) await job.scheduler.yieldIfDue();
        continue;
      }
    }
    tally.entries += contents.directories.length + contents.files.length;
    tally.directories += contents.directories.length;
    if (tally.entries > maxEntries) {
      gaps.push({ prefix, reason: passedLimit(depth) ?? '', isLimit: true });
      continue;
    }
    const waitingSince = Date.now();
    const room = job.scheduler.reserveMemory(memoryOfWalk(tally));
    if (room !== DONE) await room;
    tally.deadline += Date.now() - waitingSince;
    await walker.visit(directory, prefix, contents);
    for (const name of contents.directories) {
      // A path that a search found may lead through links.
      const below = descend(job, stop, name, name.includes('/') || contents.known[name]?.isLink);
      if (below) queue.push({ directory: below, prefix: `${prefix}${name}/`, depth: depth + 1, from: stop });
    }
    if (job.scheduler.isYieldDue()) await job.scheduler.yieldIfDue();
  }
  return gaps;
}

/** Nobody knows how far a walk will go. One that has come a way claims several times that, so that few run at once. */
function memoryOfWalk({ entries, directories }: WalkTally): number {
  const soFar = MEMORY_PER_ENTRY * (entries + ENTRIES_PER_DIRECTORY * directories);
  return soFar < 2 ** 21 ? soFar : soFar < 2 ** 24 ? 2 ** 25 : Math.max(soFar, 5 * 2 ** 25);
}

function gapFor(job: Job, prefix: string, error: unknown): Gap {
  if (!isAppError(error) || abortsRequest(error)) throw error;
  job.warn(messageOf(error));
  if (isWorkLimitError(error)) return { prefix, reason: OVERRIDES_LIMIT, isLimit: true };
  const reason = error.isPublic
    ? 'a directory over the limits ($autols_max_entries)'
    : 'a directory that cannot be read';
  return { prefix, reason, isLimit: error.isPublic };
}

/** The subdirectory, if a walk that came this way may enter it. */
export function descend(job: Job, stop: Stop, name: string, isLink: boolean | undefined): Directory | undefined {
  const below = subdirectory(stop.directory, name, isLink);
  if (!isLink) return isInTree(job, below.realPath) ? below : undefined;
  if (job.walk?.tops.some((top) => top.startsWith(below.realPath))) return undefined;
  for (let earlier: Stop | undefined = stop; earlier; earlier = earlier.from) {
    if (earlier.directory.realPath.startsWith(below.realPath)) return undefined;
  }
  return readablePath(job, stop.directory, name, 'directory') === undefined ? undefined : below;
}
