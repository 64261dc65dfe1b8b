// While something is worked out, every answer that the disk gives is noted. As long as it would give the same ones,
// the result still holds, whatever the work was. A file is represented by its ctime and its size. The ctime moves with
// a change to its content, times, mode or, for a directory, its names. The size is needed too, because a write() sets
// the ctime only when it starts, and the file goes on growing until it ends.

/** Past this many characters or questions, the facts would take too much memory, and the work is simply done again. */
const MAX_LENGTH = 16 * 2 ** 20;
const MAX_COST = 50000;
/** Any other error may pass by itself. */
const LASTING_ERRORS = ['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM', 'ELOOP', 'ENAMETOOLONG'];
/** A ctime before 2001 is made up, as for the top of a FAT volume. */
const EARLIEST_CHANGE = 1e12;

/** A question, the path that it was asked of, and the answer. */
export type Dependency =
  | [question: 'stat' | 'lstat' | 'kind' | 'real' | 'read' | 'enter' | 'list', path: string, answer: string]
  /** The ctimes and sizes of some entries, as `stampOfSums` writes them. */
  | [question: 'stat each' | 'lstat each', directory: string, answer: string, names: string]
  /** Whether a directory has a name, in any case. While its stamp is the same, that need not be looked up. */
  | [question: 'has', directory: string, answer: boolean, name: string, stamp: string];

/** Between names, which can be paths. */
export const NAME_SEPARATOR = '//';

export interface TrackedDependencies {
  dependencies: Dependency[];
  /** In system calls, to ask again. */
  cost: number;
  length: number;
  latestChange: number;
  devices: number[];
  /** Something that the result depends on is not among the facts. */
  isUnverifiable: boolean;
}

export interface Stamped {
  dev: number;
  ino: number;
  size: number;
  ctimeMs: number;
}

let current: TrackedDependencies | undefined;

/** Only to tell whether it is still the same. */
export function currentTracking(): unknown {
  return current;
}

function noDependencies(): TrackedDependencies {
  return { dependencies: [], cost: 0, length: 0, latestChange: 0, devices: [], isUnverifiable: false };
}

export async function trackDependencies<T>(
  work: () => Promise<T> | T,
): Promise<{ result: T; tracked: TrackedDependencies }> {
  const outer = current;
  const tracked = noDependencies();
  current = tracked;
  try {
    const result = await work();
    return { result, tracked };
  } finally {
    current = outer;
  }
}

/** The same for work that never pauses. */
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

export function isTracking(): boolean {
  return current !== undefined && !current.isUnverifiable;
}

/** For what is no input of the work, or is covered by another fact. */
export function untracked<T>(read: () => T): T {
  const outer = current;
  current = undefined;
  try {
    return read();
  } finally {
    current = outer;
  }
}

export function markUnverifiable(): void {
  if (current) current.isUnverifiable = true;
}

export function addDependency(dependency: Dependency, cost: number): void {
  if (!current || current.isUnverifiable) return;
  const last = current.dependencies[current.dependencies.length - 1] as Dependency | undefined;
  // A stat is often followed by a read, which takes its own.
  if (dependency[0] === 'stat' && last?.[0] === 'stat' && last[1] === dependency[1] && last[2] === dependency[2])
    return;
  current.dependencies.push(dependency);
  current.cost += cost;
  current.length += dependency[1].length + (dependency[3]?.length ?? 0);
  current.isUnverifiable = current.length > MAX_LENGTH || current.cost > MAX_COST;
}

export function trackError(error: unknown): void {
  if (!LASTING_ERRORS.includes((error as { code?: string }).code ?? '')) markUnverifiable();
}

export function trackChangeTime(time: number): void {
  if (current && time > current.latestChange) current.latestChange = time;
}

export function trackDevice({ dev, ctimeMs }: Stamped): void {
  if (current && !current.devices.includes(dev)) current.devices.push(dev);
  if (ctimeMs < EARLIEST_CHANGE) markUnverifiable();
}

export function stampOf(stats: Stamped | undefined): string {
  return stats ? `${stats.dev} ${stats.ino} ${stats.ctimeMs} ${stats.size}` : '';
}

/** The sums are kept apart, so that a change in one cannot cancel a change in the other. */
export function stampOfSums(ctimes: number, sizes: number): string {
  return `${ctimes} ${sizes}`;
}

/**
 * A second change within the same tick of the file system's clock would leave a ctime as it is, so nothing that
 * was read during that tick can be relied on. Whole seconds betray a coarse clock.
 */
export function hasSettled(changedAt: number, now: number): boolean {
  return Math.abs(now - changedAt) > (changedAt % 1000 === 0 ? 2000 : 20);
}
