// Dependency tracking: records what a cached result, such as a page, has read from the disk, so that the cache can
// later find out whether the result is still valid.
//
// `trackDependencies` runs some work. Meanwhile, each read in tracked.ts and directory.ts adds a dependency: the kind
// of read, its path, and the answer that the disk gave. The cache stores that list with the result. To revalidate the
// result, verify.ts repeats each read, and if all answers are the same, so is the result, whatever the work was. Work
// that depends on anything else, such as the clock, calls `markUnverifiable`; its result is made again when it expires.
//
// The content of a file is not recorded, only its stamp: device, inode, ctime and size. The ctime changes with the
// file's content, times or mode and, for a directory, with its names. The size is needed too, because a write() sets
// the ctime only when it starts, and the file goes on growing until it ends.
//
// The list that is being filled is the module variable `current`. Otherwise every function between the cache and a read
// would have to pass it along, and a feature that forgot to would cause stale pages. Only this file touches `current`.
// Requests cannot disturb each other through it, even while they pause, because njs gives each request in flight its
// own copy of the bundle's variables. QuickJS reuses that copy for a later request, which is safe because every
// function that sets `current` restores it in a `finally`. Within one request, tracked work may nest, but two pieces of
// it must never run side by side, as under `Promise.all`.
import { filterLong } from '../engine/arrays';

// Past this many characters or system calls, the dependencies would take too much memory, so the work counts as
// unverifiable and is simply done again.
const MAX_LENGTH = 16 * 2 ** 20;
const MAX_COST = 50000;
/** These errors last until something on the disk changes. Any other error, such as EIO, may go away by itself. */
const LASTING_ERRORS = ['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM', 'ELOOP', 'ENAMETOOLONG'];
/** A ctime before 2001 is made up by the file system, as it is for the top directory of a FAT volume. */
const EARLIEST_REAL_CTIME = 1e12;

/**
 * One read of the disk: the question that was asked, the path that it was asked about, and the answer. For `stat` and
 * `lstat` the answer is a stamp, for `kind` a `Kind`, and for `real` the path with symlinks resolved. `read`, `enter`
 * and `list` ask for a permission, and are answered with "true" or "false".
 */
export type Dependency =
  | [question: 'stat' | 'lstat' | 'kind' | 'real' | 'read' | 'enter' | 'list', path: string, answer: string]
  /**
   * Many entries of a directory at once. The answer is that of `stampOfSums`. `isUtf8` is false if the directory or a
   * name has invalid bytes, which saves each revalidation from searching for them.
   */
  | [question: 'stat each' | 'lstat each', directory: string, answer: string, names: string, isUtf8: boolean]
  /**
   * Whether a directory has a name, in any letter case. While the directory's `stamp` is the same, so is the answer.
   */
  | [question: 'has', directory: string, answer: boolean, name: string, stamp: string];

/** Separates the `names` of a dependency. A name can be a relative path, so a single slash would not do. */
export const NAME_SEPARATOR = '//';

export interface TrackedDependencies {
  dependencies: Dependency[];
  /** About how many system calls it takes to repeat all reads. */
  cost: number;
  /** The number of characters in all paths and names, which `MAX_LENGTH` limits. */
  length: number;
  /** The latest ctime that was seen. If it is very recent, the result is not reliable yet; see `hasSettled`. */
  latestChange: number;
  /** The file systems that were read from, so that the cache can ask mounts.ts whether their ctimes are reliable. */
  devices: number[];
  /** Whether the result depends on something that is not in the list, so that it cannot be revalidated. */
  isUnverifiable: boolean;
}

/** The fields of a stat result that make up a stamp. */
export interface Stamped {
  dev: number;
  ino: number;
  size: number;
  ctimeMs: number;
}

/**
 * The dependencies of the work that is being tracked now, if any. The top of this file says why this is safe. Lazy
 * functions (see build/lazy.ts) share this variable with the lazy module that calls them.
 */
let current: TrackedDependencies | undefined;

/**
 * Identifies the work that is being tracked. A caller that remembers the results of reads compares this, because a read
 * that was recorded for one piece of work has to be repeated for another.
 */
export function currentTracking(): unknown {
  return current;
}

function noDependencies(): TrackedDependencies {
  return { dependencies: [], cost: 0, length: 0, latestChange: 0, devices: [], isUnverifiable: false };
}

/**
 * Runs `work`, and returns its result with all that it read. If this call is nested in another, the outer work does not
 * get these dependencies unless the caller passes them to `addDependencies`.
 */
export async function trackDependencies<T>(
  work: () => Promise<T> | T,
): Promise<{ result: T; tracked: TrackedDependencies }> {
  const outer = current;
  const tracked = noDependencies();
  current = tracked;
  try {
    const result = await work();
    tracked.dependencies = withoutImplied(tracked.dependencies);
    return { result, tracked };
  } finally {
    current = outer;
  }
}

/**
 * Leaves out what another dependency proves anyway. While the real path of "/a/b/" is "/a/b", each directory on the
 * way is a real directory and is its own real path. Nearly every page asks several such questions.
 */
function withoutImplied(dependencies: Dependency[]): Dependency[] {
  let proof: Dependency | undefined;
  for (const dependency of dependencies) {
    const isDirect = dependency[0] === 'real' && dependency[1] === `${dependency[2]}/` && dependency[2] !== '';
    if (isDirect && dependency[1].length > (proof?.[1].length ?? 0)) proof = dependency;
  }
  if (!proof) return dependencies;
  const directPath = proof[1];
  return filterLong(dependencies, (dependency) => {
    const [question, path, answer] = dependency;
    if (dependency === proof || (question !== 'real' && question !== 'kind')) return true;
    const bare = path.endsWith('/') ? path.slice(0, -1) : path;
    // An answer that disagrees with the proof was given while the disk changed. It stays, and so fails the next check.
    return !directPath.startsWith(`${bare}/`) || answer !== (question === 'real' ? bare : 'directory');
  });
}

/** Does the same as `trackDependencies`, for work that never pauses. */
export function trackDependenciesSync<T>(work: () => T): { result: T; tracked: TrackedDependencies } {
  const outer = current;
  const tracked = noDependencies();
  current = tracked;
  try {
    return { result: work(), tracked };
  } finally {
    current = outer;
  }
}

/** Makes the work that is being tracked depend on all that some earlier work depended on. */
export function addDependencies({ dependencies, cost }: Pick<TrackedDependencies, 'dependencies' | 'cost'>): void {
  dependencies.forEach((dependency, index) => addDependency(dependency, index === 0 ? cost : 0));
}

/**
 * Whether dependencies are being recorded. If not, a caller can skip the system calls that only serve to record one.
 */
export function isTracking(): boolean {
  return current !== undefined && !current.isUnverifiable;
}

/** Runs `read` without recording it. Use this for what the result does not depend on, or another dependency covers. */
export function untracked<T>(read: () => T): T {
  const outer = current;
  current = undefined;
  try {
    return read();
  } finally {
    current = outer;
  }
}

/** Declares that the current work depends on something that cannot be recorded, such as the clock. */
export function markUnverifiable(): void {
  if (current) current.isUnverifiable = true;
}

/** Records one read. `cost` is about how many system calls it takes to repeat it. */
export function addDependency(dependency: Dependency, cost: number): void {
  if (!current || current.isUnverifiable) return;
  const last = current.dependencies[current.dependencies.length - 1] as Dependency | undefined;
  // Callers often stat a file and then read it, which stats it again. One dependency is enough for both.
  if (dependency[0] === 'stat' && last?.[0] === 'stat' && last[1] === dependency[1] && last[2] === dependency[2])
    return;
  current.dependencies.push(dependency);
  current.cost += cost;
  current.length += dependency[1].length + (dependency[3]?.length ?? 0);
  current.isUnverifiable = current.length > MAX_LENGTH || current.cost > MAX_COST;
}

/** Records that a read failed. If the error may go away by itself, the result cannot be revalidated. */
export function trackError(error: unknown): void {
  if (!LASTING_ERRORS.includes((error as { code?: string }).code ?? '')) markUnverifiable();
}

/** Records the ctime of something that was read, for `latestChange`. */
export function trackChangeTime(time: number): void {
  if (current && time > current.latestChange) current.latestChange = time;
}

/** Records the file system of something that was read. A ctime that is made up makes the result unverifiable. */
export function trackDevice({ dev, ctimeMs }: Stamped): void {
  if (current && !current.devices.includes(dev)) current.devices.push(dev);
  if (ctimeMs < EARLIEST_REAL_CTIME) markUnverifiable();
}

/** Returns a text that changes whenever the file changes or is replaced. It is empty for a missing file. */
export function stampOf(stats: Stamped | undefined): string {
  return stats ? `${stats.dev} ${stats.ino} ${stats.ctimeMs} ${stats.size}` : '';
}

/**
 * Returns one stamp for many files. The sums are kept apart, so that a change in one cannot cancel one in another.
 * `identities` is the sum of `identityAt` where symlinks were followed, and 0 otherwise.
 */
export function stampOfSums(ctimes: number, sizes: number, identities: number): string {
  return `${ctimes} ${sizes} ${identities}`;
}

/**
 * Returns a number for the file that the name at `index` leads to. Two symlinks can swap their targets, by way of other
 * symlinks, without a change to any ctime or size in the sums. So the number depends on the index too.
 */
export function identityAt(index: number, { ino }: Stamped): number {
  return (index + 1) * (ino % 1e9);
}

/**
 * Whether a ctime is far enough from now to be relied on. A second change within the same tick of the file system's
 * clock leaves the ctime as it is, and so would go unnoticed. A ctime of whole seconds indicates a coarse clock, whose
 * tick is taken to be two seconds; otherwise it is taken to be 20 ms.
 */
export function hasSettled(changedAt: number, now: number): boolean {
  return Math.abs(now - changedAt) > (changedAt % 1000 === 0 ? 2000 : 20);
}
