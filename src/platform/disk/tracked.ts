// Reads that a listing depends on. Each answer goes into the evidence.
import fs from 'fs';
import { hasInvalidBytes } from '../text/encoding/bytes';
import {
  closeFile,
  isRegularFile,
  kindOf,
  mayAccess,
  mayAccessQuietly,
  nativePath,
  openFile,
  tryStatUntracked,
  QUIETLY,
  readInto,
  resolveLinks,
  statOpenFile,
  statQuietly,
  type Kind,
  type Purpose,
  type Stats,
} from './untracked';
import {
  isTracking,
  NAME_SEPARATOR,
  addDependency,
  trackChangeTime,
  trackDevice,
  trackError,
  markUnverifiable,
  stampOf,
  stampOfSums,
  untracked,
} from './dependencies';

function trackedStat(path: string, followsLinks: boolean): Stats | undefined {
  let stats: Stats | undefined;
  try {
    stats = statQuietly(path, followsLinks);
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

/** Follows links, and throws. */
export function stat(path: string): Stats {
  return trackedStat(path, true) ?? fs.statSync(nativePath(path));
}

/** The same, but undefined where nothing is there. */
export function statIfAny(path: string): Stats | undefined {
  return trackedStat(path, true);
}

export function tryStat(path: string): Stats | undefined {
  try {
    return trackedStat(path, true);
  } catch {
    return undefined;
  }
}

export function tryLstat(path: string): Stats | undefined {
  try {
    return trackedStat(path, false);
  } catch {
    return undefined;
  }
}

/** Without following a link. Unlike a stat, the answer for a directory outlives changes inside it. */
export function kindAt(path: string): Kind {
  const kind = kindOf(tryStatUntracked(path, false));
  addDependency(['kind', path, kind], 1);
  return kind;
}

/** Stats many entries of one directory. Those that vanished or are out of reach give `undefined`. */
export function statEach(directory: string, names: string[], followsLinks = true): (Stats | undefined)[] {
  const joined = names.join(NAME_SEPARATOR);
  const found = untracked(() =>
    statAll(directory, names, followsLinks, hasInvalidBytes(directory) || hasInvalidBytes(joined)),
  );
  if (!isTracking() || names.length === 0) return found;
  let ctimes = 0;
  let sizes = 0;
  let latest = 0;
  for (const stats of found) {
    const time = stats ? stats.ctimeMs : NaN;
    ctimes += time;
    if (stats) sizes += stats.size;
    if (time > latest) latest = time;
  }
  if (Number.isNaN(ctimes)) markUnverifiable();
  addDependency(
    [followsLinks ? 'stat each' : 'lstat each', directory, stampOfSums(ctimes, sizes), joined],
    names.length,
  );
  trackChangeTime(latest);
  return found;
}

function statAll(directory: string, names: string[], followsLinks: boolean, isOdd: boolean): (Stats | undefined)[] {
  if (!isOdd) {
    try {
      return followsLinks
        ? names.map((name) => fs.statSync(directory + name, QUIETLY))
        : names.map((name) => fs.lstatSync(directory + name, QUIETLY));
    } catch {
      // One of them failed; the slower way below finds out which.
    }
  }
  return names.map((name) => tryStatUntracked(directory + name, followsLinks));
}

export function tryRealPath(path: string): string | undefined {
  const realPath = resolveLinks(path);
  addDependency(['real', path, realPath ?? ''], 4);
  return realPath;
}

export function canRead(path: string, purpose: Purpose): boolean {
  return trackAccess(path, purpose, mayAccess(path, purpose));
}

export function canReadQuietly(path: string, purpose: Purpose): Promise<boolean> {
  return mayAccessQuietly(path, purpose).then((isAllowed) => trackAccess(path, purpose, isAllowed));
}

function trackAccess(path: string, purpose: Purpose, isAllowed: boolean): boolean {
  addDependency([purpose, path, String(isAllowed)], 1);
  return isAllowed;
}

/** The first `limit` bytes of a regular file. If another is renamed over it meanwhile, either one is read, never a mix. */
export function readStart(path: string, limit: number): Buffer {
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
