import fs from 'fs';
import { dictionary, filterLong } from '../engine/arrays';
import { isNjsBefore } from '../engine/version';
import { fromBytes } from '../text/encoding/bytes';
import { nativePath, tryStatUntracked } from './untracked';
import { hasSettled, isTracking, addDependency, trackDevice, trackError, stampOf, untracked } from './dependencies';
import { tryLstat, tryStat } from './tracked';

/** Names by what the directory itself records, which costs no stat. */
export interface Names {
  directories: string[];
  files: string[];
  /** Links, FIFOs and the like, and everything on a file system that records no types. */
  others: string[];
  /** All of them, each between slashes. */
  haystack: string;
  /** Left out, because this engine cannot spell them: U+FFFD stands for their stray bytes. */
  lost: string[];
}

/**
 * Reads a directory exactly. The default encoding replaces bytes that are not UTF-8, and `buffer`
 * returns corrupt names on every built-in njs version, so the rare directory with such a name is read
 * again in hex.
 */
export function readNames(path: string): Names {
  const names = readAs(path, undefined);
  if (!names.haystack.includes('\ufffd')) return names;
  // From njs 0.8.0 to 0.8.5, any encoding that is named, UTF-8 too, acts as `buffer`.
  const hasEncodings = isNjsBefore(0x000800) || !isNjsBefore(0x000806);
  return hasEncodings ? readAs(path, 'hex') : withoutMisread(path, names);
}

function withoutMisread(path: string, names: Names): Names {
  const seen = dictionary<boolean>();
  const isExact = (name: string): boolean => {
    if (!name.includes('\ufffd')) return true;
    // Several names can be misread as one, which may also be that of a real entry.
    const isReal = !seen[name] && tryLstat(path + name) !== undefined;
    seen[name] = true;
    if (!isReal) names.lost.push(name);
    return isReal;
  };
  const [directories, files, others] = [names.directories, names.files, names.others].map((all) =>
    filterLong(all, isExact),
  );
  return { directories, files, others, haystack: names.haystack, lost: names.lost };
}

function readAs(path: string, encoding: 'hex' | undefined): Names {
  const directories: string[] = [];
  const files: string[] = [];
  const others: string[] = [];
  // njs-types leaves out the hex encoding, which every engine has.
  const entries = trackDirectoryRead(path, () =>
    fs.readdirSync(nativePath(path), { encoding: encoding as 'utf8', withFileTypes: true }),
  );
  if (entries.length > 0) {
    // The built-in engine copies a method into each object that it is looked up on, at 400 bytes apiece.
    // eslint-disable-next-line @typescript-eslint/unbound-method -- they are called with their `this` below
    const { isFile, isDirectory } = entries[0];
    for (const entry of entries) {
      const name = encoding === 'hex' ? fromBytes(Buffer.from(entry.name, 'hex')) : entry.name;
      (isFile.call(entry) ? files : isDirectory.call(entry) ? directories : others).push(name);
    }
  }
  return {
    directories,
    files,
    others,
    haystack: ['', directories.join('/'), files.join('/'), others.join('/'), ''].join('/'),
    lost: [],
  };
}

/** Cheaper than `readNames`, for finding names that are known to be ASCII. */
export function readNamesAsUtf8(path: string): readonly string[] {
  return trackDirectoryRead(path, () => fs.readdirSync(nativePath(path)));
}

/** A directory's stat stands for its names. */
function trackDirectoryRead<T>(path: string, read: () => T): T {
  if (isTracking()) tryStat(path);
  try {
    return read();
  } catch (error) {
    trackError(error);
    throw error;
  }
}

/** In any letter case; `wanted` is in lower case. */
export function includesName(names: readonly string[], wanted: string): boolean {
  const { length } = wanted;
  for (const name of names) if (name.length === length && name.toLowerCase() === wanted) return true;
  return false;
}

/** The same for a directory. Unlike its names, the answer outlives other changes there. Throws if it cannot be read. */
export function hasName(path: string, wanted: string): boolean {
  const stats = isTracking() ? tryStatUntracked(path, true) : undefined;
  const isThere = includesName(
    untracked(() => readNamesAsUtf8(path)),
    wanted,
  );
  if (stats) trackDevice(stats);
  addDependency(
    ['has', path, isThere, wanted, stats && hasSettled(stats.ctimeMs, Date.now()) ? stampOf(stats) : ''],
    1,
  );
  return isThere;
}
