// Detects whether a configuration file may differ from the one that nginx loaded. Its own ctime is not enough for that:
// a deployment can also swap a symlink or rename a directory above it, which puts another old file at the same path.
import { resolveLinks, tryLstatUntracked, tryStatUntracked, type Stats } from '../../platform/disk/untracked';
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { directoryOf } from '../../platform/text/parsing/paths';

export interface ChangeDetector {
  /** Whether this file or directory itself has changed since the load. */
  isNewer: (path: string, stats: Stats) => boolean;
  /** Returns what has changed since the load: the path itself, or a symlink or directory above it, or else ''. */
  findChange: (path: string, stats: Stats) => string;
}

/** Identifies the content of a file. It leaves the ctime out, so that it stays the same after a chmod. */
export const contentStamp = ({ ino, size, mtimeMs }: Stats): string => `${ino} ${size} ${mtimeMs}`;

/** `unchanged` holds the content stamps of paths that are known to be as nginx loaded them, whatever their ctime is. */
export function createChangeDetector(loadedAt: number, unchanged: Dictionary<string>): ChangeDetector {
  const replacedParents = dictionary<string>();

  const isNewer = (path: string, stats: Stats): boolean =>
    stats.ctimeMs > loadedAt && unchanged[path] !== contentStamp(stats);

  /** Returns the symlink or directory above `path` that has been swapped for another since the load, or else ''. */
  const replacedParent = (path: string): string => {
    const parent = directoryOf(path).slice(0, -1);
    if (parent === '') return '';
    const known = replacedParents[parent];
    if (known !== undefined) return known;
    const stats = tryLstatUntracked(parent);
    // Adding or removing an entry changes both the ctime and the mtime of a directory, and is harmless here. Renaming
    // the directory changes its ctime but not its mtime, and also changes the mtime of the directory above it.
    const isReplaced =
      stats !== undefined &&
      isNewer(`${parent}/`, stats) &&
      (stats.isSymbolicLink() ||
        (stats.ctimeMs > stats.mtimeMs && (tryStatUntracked(`${parent}/..`)?.mtimeMs ?? 0) > loadedAt));
    return (replacedParents[parent] = isReplaced ? parent : replacedParent(parent));
  };

  const findChange = (path: string, stats: Stats): string => {
    const link = tryLstatUntracked(path);
    if (isNewer(path, stats) || (link?.isSymbolicLink() && isNewer(path, link))) return path;
    return replacedParent(path) || (link?.isSymbolicLink() ? replacedParent(resolveLinks(path) ?? '') : '');
  };

  return { isNewer, findChange };
}
