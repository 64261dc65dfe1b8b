// Makes the directory in which nginx keeps uploads until they are complete, for `autols serve` and the container image.
// It lies in the served tree, where nginx finishes an upload by renaming it. From /tmp, which is often small or in
// memory, nginx would have to copy the file, and its worker would serve nobody meanwhile.
import { readNames } from '../../platform/disk/directory';
import { mayAccess, tryLstatUntracked } from '../../platform/disk/untracked';
import { ensureDirectory, remove } from '../../platform/disk/write';
import { withSlash } from '../../platform/text/parsing/paths';

export const UPLOAD_DIRECTORY_PREFIX = '.autols-uploads-';

/** nginx gives an upload up after a minute without data, so a file that has rested for an hour belongs to none. */
const ABANDONED_AFTER = 3600 * 1000;

/** Returns the directories directly in `root` that this process can write in, without those that start with a dot. */
export function writableSubdirectories(root: string): string[] {
  const top = withSlash(root);
  const names = mayAccess(top, 'list') ? readNames(top).directories : [];
  return names
    .filter((name) => !name.startsWith('.') && mayAccess(top + name, 'write in'))
    .sort()
    .map((name) => top + name);
}

/** Returns the path of a new directory in `parent`. Its name is random, so that several servers can share a tree. */
export function createUploadDirectory(parent: string): string {
  const top = withSlash(parent);
  if (mayAccess(top, 'list')) removeAbandonedUploads(top);
  const random = new Uint8Array(8);
  crypto.getRandomValues(random);
  const path = top + UPLOAD_DIRECTORY_PREFIX + Buffer.from(random).toString('hex');
  ensureDirectory(path);
  return path;
}

/**
 * Removes the unfinished uploads of a server that was killed. Their directory stays, because it cannot be told from
 * that of a server which is running but idle.
 */
function removeAbandonedUploads(top: string): void {
  for (const name of readNames(top).directories) {
    const directory = `${top}${name}/`;
    if (!name.startsWith(UPLOAD_DIRECTORY_PREFIX) || !mayAccess(directory, 'list')) continue;
    // nginx names its temporary files with ten digits.
    for (const file of readNames(directory).files.filter((candidate) => /^\d{10}$/.test(candidate))) {
      const stats = tryLstatUntracked(directory + file);
      if (stats && Date.now() - stats.mtimeMs > ABANDONED_AFTER) remove(directory + file);
    }
  }
}
