// Reads the names in a directory, including those that are not UTF-8. These reads are tracked; see dependencies.ts.
import fs from 'fs';
import { dictionary, filterLong } from '../engine/arrays';
import { includesAny } from '../engine/includes';
import { isNjsBefore } from '../engine/version';
import { fromBytes } from '../text/encoding/bytes';
import { nativePath, tryStatUntracked } from './untracked';
import { hasSettled, isTracking, addDependency, trackDevice, trackError, stampOf, untracked } from './dependencies';
import { tryLstat, tryStat } from './tracked';

/** The names in a directory, grouped by the types that the directory itself records, which takes no stat. */
export interface Names {
  directories: string[];
  files: string[];
  /** Symlinks, FIFOs and the like. On a file system that records no types, all names are here. */
  others: string[];
  /** All names as `joinNames` joins them. */
  joinedNames: string;
  /**
   * The names that are left out because this version of njs cannot read them. U+FFFD stands for their invalid bytes.
   */
  lost: string[];
}

/**
 * Reads the exact names in a directory, whose path ends in a slash. The default encoding replaces bytes that are not
 * UTF-8 with U+FFFD, and the `buffer` encoding returns corrupt names on every version of the built-in engine. So the
 * rare directory that has such a name is read a second time, in hex.
 */
export function readNames(path: string): Names {
  const names = readWithEncoding(path, undefined);
  if (!mayBeMisread(names.joinedNames)) return names;
  // From njs 0.8.0 to 0.8.5, naming any encoding, even UTF-8, has the effect of `buffer`.
  const canReadHex = isNjsBefore(0x000800) || !isNjsBefore(0x000806);
  return canReadHex ? readWithEncoding(path, 'hex') : dropMisreadNames(path, names);
}

/** Puts all names into one string, in lower case and between slashes, so that one search shows whether any matches. */
export function joinNames(lists: (readonly string[])[]): string {
  return '/'.concat(lists.map((names) => names.join('/')).join('/'), '/').toLowerCase();
}

/** Whether any of these names has U+FFFD, which may stand for bytes that are not UTF-8. */
export function mayBeMisread(joinedNames: string): boolean {
  return includesAny(joinedNames, ['\ufffd']);
}

/** Moves each name whose invalid bytes were replaced to `lost`. A name that really has U+FFFD in it stays. */
function dropMisreadNames(path: string, names: Names): Names {
  const seen = dictionary<boolean>();
  const isExact = (name: string): boolean => {
    if (!name.includes('\ufffd')) return true;
    // Several names can be misread as the same text, and that text may also be the real name of one entry.
    const isReal = !seen[name] && tryLstat(path + name) !== undefined;
    seen[name] = true;
    if (!isReal) names.lost.push(name);
    return isReal;
  };
  const [directories, files, others] = [names.directories, names.files, names.others].map((all) =>
    filterLong(all, isExact),
  );
  return { directories, files, others, joinedNames: names.joinedNames, lost: names.lost };
}

function readWithEncoding(path: string, encoding: 'hex' | undefined): Names {
  const directories: string[] = [];
  const files: string[] = [];
  const others: string[] = [];
  // njs-types leaves out the hex encoding, which every engine has.
  const entries = trackDirectoryRead(path, () =>
    fs.readdirSync(nativePath(path), { encoding: encoding as 'utf8', withFileTypes: true }),
  );
  if (entries.length > 0) {
    // The built-in engine copies a method into each object that it is looked up on, at 400 bytes apiece. So the methods
    // are looked up only once.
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
    joinedNames: joinNames([directories, files, others]),
    lost: [],
  };
}

/**
 * Reads the names with any invalid bytes replaced. This is cheaper than `readNames`, and enough to find ASCII names.
 */
export function readNamesAsUtf8(path: string): readonly string[] {
  return trackDirectoryRead(path, () => fs.readdirSync(nativePath(path)));
}

/** Records the directory's stamp instead of its names, since its ctime changes whenever they do. */
function trackDirectoryRead<T>(path: string, read: () => T): T {
  if (isTracking()) tryStat(path);
  try {
    return read();
  } catch (error) {
    trackError(error);
    throw error;
  }
}

/** Whether the list has this name in any letter case. `wanted` must be in lower case. */
export function includesName(names: readonly string[], wanted: string): boolean {
  const { length } = wanted;
  for (const name of names) if (name.length === length && name.toLowerCase() === wanted) return true;
  return false;
}

/**
 * Whether a directory has this name in any letter case; `wanted` must be in lower case. Only the answer becomes a
 * dependency, so other changes in the directory do not invalidate the result. Throws if the directory cannot be read.
 */
export function hasName(path: string, wanted: string): boolean {
  if (!isTracking()) return includesName(readNamesAsUtf8(path), wanted);
  const stats = tryStatUntracked(path);
  const isThere = includesName(
    untracked(() => readNamesAsUtf8(path)),
    wanted,
  );
  if (stats) trackDevice(stats);
  // A stamp that has not settled is left empty, which makes the next revalidation read the names again.
  addDependency(
    ['has', path, isThere, wanted, stats && hasSettled(stats.ctimeMs, Date.now()) ? stampOf(stats) : ''],
    1,
  );
  return isThere;
}
