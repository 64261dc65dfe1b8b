import { isFault, messageOf } from '../fault';
import type { Job } from '../job';
import type { Contents, Directory } from '../scan/model';
import { MANY_ENTRIES, subdirectory } from '../scan/scan';
import { isInTree, readablePath } from '../visibility/decision';

/** Entering a directory takes as much memory as listing this many entries. */
const ENTRIES_PER_DIRECTORY = 8;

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
  const { maxDepth, maxDirectories, maxEntries, maxTime } = job.settings;
  const queue: Stop[] = [{ directory: top, prefix: '', depth: 0 }];
  const gaps: Gap[] = [];
  let deadline = Date.now() + maxTime;
  let entryCount = 0;
  let directoryCount = 0;

  const passedLimit = (depth: number): string | undefined => {
    if (depth > maxDepth) return `the limit of ${maxDepth} levels ($autols_max_depth)`;
    if (entryCount > maxEntries) return `the limit of ${maxEntries} entries ($autols_max_entries)`;
    if (directoryCount > maxDirectories) return `the limit of ${maxDirectories} directories ($autols_max_directories)`;
    return Date.now() >= deadline ? `the limit of ${maxTime / 1000} s ($autols_max_time)` : undefined;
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
        continue;
      }
    }
    entryCount += contents.directories.length + contents.files.length;
    directoryCount += contents.directories.length;
    if (entryCount > maxEntries) {
      gaps.push({ prefix, reason: passedLimit(depth) ?? '', isLimit: true });
      continue;
    }
    if (entryCount + ENTRIES_PER_DIRECTORY * directoryCount > MANY_ENTRIES) {
      const waitingSince = Date.now();
      await job.pace.takeTurn();
      deadline += Date.now() - waitingSince;
    }
    await walker.visit(directory, prefix, contents);
    for (const name of contents.directories) {
      const below = descend(job, stop, name, contents.known[name]?.isLink);
      if (below) queue.push({ directory: below, prefix: `${prefix}${name}/`, depth: depth + 1, from: stop });
    }
    if (job.pace.isDue()) await job.pace.breathe();
  }
  return gaps;
}

function gapFor(job: Job, prefix: string, error: unknown): Gap {
  if (!isFault(error)) throw error;
  job.warn(messageOf(error));
  const reason = error.isPublic
    ? 'a directory over the limits ($autols_max_entries)'
    : 'a directory that cannot be read';
  return { prefix, reason, isLimit: error.isPublic };
}

/** The subdirectory, if a walk that came this way may enter it. */
export function descend(job: Job, stop: Stop, name: string, isLink: boolean | undefined): Directory | undefined {
  const below = subdirectory(stop.directory, name, isLink);
  if (!isLink) return isInTree(job, below.realPath) ? below : undefined;
  for (let earlier: Stop | undefined = stop; earlier; earlier = earlier.from) {
    if (earlier.directory.realPath.startsWith(below.realPath)) return undefined;
  }
  return readablePath(job, stop.directory, name, 'directory') === undefined ? undefined : below;
}
