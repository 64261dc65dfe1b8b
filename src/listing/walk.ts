import { isFault, messageOf } from '../fault';
import type { Job } from '../job';
import type { Contents, Directory } from '../scan/model';
import { MANY_ENTRIES, subdirectory } from '../scan/scan';
import { isInTree, readablePath } from '../visibility/decision';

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
 * Visits `top` and what lies below it, nearest first, within the limits on depth, entries and time.
 * It follows no link that leaves the tree, leads to something hidden or would go round in a circle.
 */
export async function walk(job: Job, top: Directory, topContents: Contents, walker: Walker): Promise<Gap[]> {
  const { maxDepth, maxEntries, maxTime } = job.settings;
  const queue: Stop[] = [{ directory: top, prefix: '', depth: 0 }];
  const gaps: Gap[] = [];
  let deadline = Date.now() + maxTime;
  let seen = 0;

  const passedLimit = (depth: number): string | undefined => {
    if (depth > maxDepth) return `the limit of ${maxDepth} levels ($autols_max_depth)`;
    if (seen > maxEntries) return `the limit of ${maxEntries} entries ($autols_max_entries)`;
    return depth > 0 && Date.now() >= deadline ? `the limit of ${maxTime / 1000} s ($autols_max_time)` : undefined;
  };

  for (let next = 0; next < queue.length; next++) {
    const stop = queue[next];
    const { directory, prefix, depth } = stop;
    let contents = topContents;
    let limit = passedLimit(depth);
    if (!limit && depth > 0) {
      try {
        contents = await walker.read(directory);
      } catch (error) {
        if (!isFault(error)) throw error;
        job.warn(messageOf(error));
        const reason = error.isPublic
          ? 'a directory over the limits ($autols_max_entries)'
          : 'a directory that cannot be read';
        gaps.push({ prefix, reason, isLimit: error.isPublic });
        continue;
      }
    }
    if (!limit) {
      seen += contents.directories.length + contents.files.length;
      limit = seen > maxEntries ? passedLimit(depth) : undefined;
    }
    if (limit) {
      gaps.push({ prefix, reason: limit, isLimit: true });
      continue;
    }
    if (seen > MANY_ENTRIES) {
      const waitingSince = Date.now();
      await job.pace.takeTurn();
      deadline += Date.now() - waitingSince;
    }
    await walker.visit(directory, prefix, contents);
    for (const name of contents.directories) {
      const below = descend(job, stop, name, contents.known[name]?.isLink);
      if (below) queue.push({ directory: below, prefix: `${prefix}${name}/`, depth: depth + 1, from: stop });
    }
    await job.pace.breathe();
  }
  return gaps;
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
