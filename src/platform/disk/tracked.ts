// Tracked reads of the disk. Each function records its answer as a dependency of the result that is being made (see
// dependencies.ts), so that the cache notices when the answer changes. Read everything that can affect a listing
// through this file or directory.ts. If untracked.ts is used for that, a cached page stays in use after it is outdated.
import fs from 'fs';
import { arrayOfLength } from '../engine/arrays';
import { hasInvalidBytes } from '../text/encoding/bytes';
import { SYMLINK, TYPE_BITS } from './modes';
import {
  closeFile,
  isRegularFile,
  kindOf,
  mayAccess,
  mayAccessQuietly,
  nativePath,
  openFile,
  tryLstatUntracked,
  tryStatUntracked,
  NO_THROW_IF_MISSING,
  readInto,
  resolveLinks,
  statOpenFile,
  statIfAnyUntracked,
  type Kind,
  type Purpose,
  type Stats,
} from './untracked';
import {
  identityAt,
  isTracking,
  NAME_SEPARATOR,
  addDependency,
  trackChangeTime,
  trackDevice,
  trackError,
  markUnverifiable,
  stampOf,
  stampOfSums,
} from './dependencies';

function trackedStat(path: string, followsLinks: boolean): Stats | undefined {
  let stats: Stats | undefined;
  try {
    stats = statIfAnyUntracked(path, followsLinks);
    return stats;
  } catch (error) {
    trackError(error);
    throw error;
  } finally {
    if (isTracking()) trackStat(path, followsLinks, stats);
  }
}

function trackStat(path: string, followsLinks: boolean, stats: Stats | undefined): void {
  addDependency([followsLinks ? 'stat' : 'lstat', path, stampOf(stats)], 1);
  if (!stats) return;
  trackDevice(stats);
  trackChangeTime(stats.ctimeMs);
}

/** Stats a path and follows symlinks. If nothing is there, the second call is made only to throw the usual error. */
export function stat(path: string): Stats {
  return trackedStat(path, true) ?? fs.statSync(nativePath(path));
}

/** Like `stat`, but returns undefined if nothing is there. Other errors are still thrown. */
export function statIfAny(path: string): Stats | undefined {
  return trackedStat(path, true);
}

/** Like `stat`, but returns undefined for any error. */
export function tryStat(path: string): Stats | undefined {
  try {
    return trackedStat(path, true);
  } catch {
    return undefined;
  }
}

/** Like `tryStat`, but describes a symlink itself instead of its target. */
export function tryLstat(path: string): Stats | undefined {
  try {
    return trackedStat(path, false);
  } catch {
    return undefined;
  }
}

/**
 * Returns what is at a path, without following a symlink. Only the kind becomes a dependency, so unlike with a stat,
 * changes inside a directory do not invalidate the result.
 */
export function kindAt(path: string): Kind {
  const kind = kindOf(tryLstatUntracked(path));
  addDependency(['kind', path, kind], 1);
  return kind;
}

/**
 * Stats many entries of one directory, and records a single dependency for all of them. An entry that has vanished or
 * cannot be reached gives `undefined`.
 *
 * Without `followsLinks`, symlinks are left out of the dependency. A symlink cannot be changed, only replaced, which
 * changes its directory. So the caller must have read that directory, and needs `tryLstat` to show a symlink's time.
 */
export function statEach(directory: string, names: string[], followsLinks = true): (Stats | undefined)[] {
  const isUtf8 = !hasInvalidBytes(directory + names.join(''));
  const found = statEachUntracked(directory, names, followsLinks, isUtf8, undefined);
  // The sums cannot express that an entry is missing.
  if (found.includes(undefined)) markUnverifiable();
  else trackEach(directory, names, found as Stats[], followsLinks, isUtf8);
  return found;
}

/**
 * Stats what the symlinks in one directory lead to, and records a single dependency for those that lead somewhere. The
 * others give `undefined` and are not recorded, so the caller has to ask about each of them with `statIfAny`.
 */
export function statTargets(directory: string, links: string[]): (Stats | undefined)[] {
  const isUtf8 = !hasInvalidBytes(directory + links.join(''));
  const found = statEachUntracked(directory, links, true, isUtf8, NO_THROW_IF_MISSING);
  if (!isTracking()) return found;
  const targets = found.filter(Boolean) as Stats[];
  for (const target of targets) trackDevice(target);
  const names = links.filter((_, index) => found[index]);
  trackEach(directory, names, targets, true, isUtf8);
  return found;
}

function trackEach(directory: string, names: string[], found: Stats[], followsLinks: boolean, isUtf8: boolean): void {
  if (!isTracking() || found.length === 0) return;
  let ctimes = 0;
  let sizes = 0;
  let identities = 0;
  let latest = 0;
  let hasLinks = false;
  for (let index = 0, count = found.length; index < count; index++) {
    const stats = found[index];
    if ((stats.mode & TYPE_BITS) === SYMLINK) {
      hasLinks = true;
      continue;
    }
    const time = stats.ctimeMs;
    ctimes += time;
    sizes += stats.size;
    if (followsLinks) identities += identityAt(index, stats);
    if (time > latest) latest = time;
  }
  const recorded = hasLinks ? names.filter((_, index) => (found[index].mode & TYPE_BITS) !== SYMLINK) : names;
  if (recorded.length === 0) return;
  const stamp = stampOfSums(ctimes, sizes, identities);
  const question = followsLinks ? 'stat each' : 'lstat each';
  addDependency([question, directory, stamp, recorded.join(NAME_SEPARATOR), isUtf8], recorded.length);
  trackChangeTime(latest);
}

/** Reading the `options` slows each stat down, so they are given only where missing files are common. */
function statEachUntracked(
  directory: string,
  names: string[],
  followsLinks: boolean,
  isUtf8: boolean,
  options: typeof NO_THROW_IF_MISSING | undefined,
): (Stats | undefined)[] {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- they have no use for `this`
  const statOf = followsLinks ? fs.statSync : fs.lstatSync;
  const count = names.length;
  const found = arrayOfLength<Stats | undefined>(count);
  let index = 0;
  try {
    if (isUtf8) for (; index < count; index++) found[index] = statOf(directory + names[index], options);
  } catch {
    // One of them failed. The slower loop below goes on from there.
  }
  const tryStatOf = followsLinks ? tryStatUntracked : tryLstatUntracked;
  for (; index < count; index++) found[index] = tryStatOf(directory + names[index]);
  return found;
}

/** Returns the path with all symlinks resolved, or undefined if that fails. */
export function tryRealPath(path: string): string | undefined {
  const realPath = resolveLinks(path);
  addDependency(['real', path, realPath ?? ''], 4);
  return realPath;
}

/** Whether this process has the permissions that the purpose needs. */
export function canRead(path: string, purpose: Purpose): boolean {
  return trackAccess(path, purpose, mayAccess(path, purpose));
}

/** Like `canRead`, but without the exception for which njs 0.7.9 logs a notice when the answer is no. */
export function canReadQuietly(path: string, purpose: Purpose): Promise<boolean> {
  return mayAccessQuietly(path, purpose).then((isAllowed) => trackAccess(path, purpose, isAllowed));
}

function trackAccess(path: string, purpose: Purpose, isAllowed: boolean): boolean {
  addDependency([purpose, path, String(isAllowed)], 1);
  return isAllowed;
}

/**
 * Returns the first `limit` bytes of a regular file. If another file is renamed over it meanwhile, the bytes come from
 * one of the two and are never a mix.
 */
export function readStart(path: string, limit: number): Buffer {
  // This stat records the dependency, and also keeps a FIFO from being opened, which would block the worker.
  if (!isRegularFile(stat(path))) throw new Error('not a regular file');
  let descriptor: number | undefined;
  try {
    descriptor = openFile(path);
    const stats = statOpenFile(descriptor);
    if (!isRegularFile(stats)) throw new Error('not a regular file');
    const bytes = Buffer.alloc(Math.min(stats.size, limit));
    let filled = 0;
    for (let count = 1; count > 0 && filled < bytes.length; filled += count) {
      count = readInto(descriptor, bytes, filled, bytes.length - filled);
    }
    return bytes.slice(0, filled);
  } catch (error) {
    trackError(error);
    throw error;
  } finally {
    if (descriptor !== undefined) closeFile(descriptor);
  }
}
