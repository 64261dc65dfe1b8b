// Walks a directory tree, for the commands that look for RULES, `.autols` or `.htaccess` files, or for thumbnails.
import { readNames } from '../../platform/disk/directory';
import { canRead, tryRealPath, tryStat } from '../../platform/disk/tracked';
import { appError } from '../../platform/errors';

const MAX_DIRECTORIES = 1e6;

export interface FoundDirectory {
  /** The path of the directory, with a slash at the end. */
  path: string;
  /** The names of its entries other than subdirectories, or undefined if the directory cannot be read. */
  names?: string[];
}

/**
 * Yields `top`, which must end in a slash, and all directories below it, including hidden ones. Symbolic links are
 * followed only if `followsSymlinks` is set, and never back into a directory that the walk is already inside.
 */
export function* directoriesUnder(top: string, followsSymlinks: boolean): Generator<FoundDirectory> {
  const pending = [{ path: top, ancestors: [] as string[] }];
  for (let count = 0, next = pending.pop(); next; next = pending.pop()) {
    if (++count > MAX_DIRECTORIES) throw appError(`${top} holds more than the limit of ${MAX_DIRECTORIES} directories`);
    const { path, ancestors } = next;
    const real = followsSymlinks ? (tryRealPath(path) ?? path) : path;
    if (ancestors.includes(real)) continue;
    if (!canRead(path, 'list')) {
      yield { path };
      continue;
    }
    const { directories, files, others } = readNames(path);
    yield { path, names: [...files, ...others] };
    const symlinkedDirectories = followsSymlinks ? others.filter((name) => tryStat(path + name)?.isDirectory()) : [];
    for (const name of [...directories, ...symlinkedDirectories].sort().reverse())
      pending.push({ path: `${path}${name}/`, ancestors: [...ancestors, real] });
  }
}
