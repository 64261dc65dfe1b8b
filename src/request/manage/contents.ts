// Checks everything inside a directory before the directory is deleted or moved, because the dav module takes all of it
// along: hidden files, the files of other locations, and when deleting, whatever a symbolic link leads to.
import { realDirectory } from '../../config/nginx/served';
import type { Directory } from '../../listing/model/entries';
import { allowOneMorePath } from '../../listing/overrides/work-budget';
import { subdirectory } from '../../listing/scan/scan';
import { whyEntryIsHidden } from '../../listing/visibility/decision';
import { readNames } from '../../platform/disk/directory';
import { mountOf, readMounts, type Mount } from '../../platform/disk/mounts';
import { mayAccess, tryLstatUntracked, tryStatUntracked } from '../../platform/disk/untracked';
import { flatMap } from '../../platform/engine/arrays';
import { isAscii } from '../../platform/text/encoding/bytes';
import { refusal, type Share, type Target } from './model';
import { pathOf, requireOwnerIfSticky, requireWritable, whyUntouchable, withRealUri } from './targets';

/** Checking an entry for a move takes 6.5 KB on njs 0.7.9, which frees nothing until the request ends. */
const MEMORY_PER_ENTRY = 8192;
/** A path beyond ASCII takes more, because its spelling has to be simplified before it is compared. */
const MEMORY_PER_NON_ASCII_ENTRY = 12288;

/** `cause` goes only to the log. */
function contentsRefusal(cause: string): Error {
  return refusal('contents', 'The directory holds something that may not be changed.', cause);
}

export function requireRemovable(share: Share, target: Target): void {
  requireOwnFiles(share, target, readMounts());
  // nginx goes on deleting after an error, and then fails with half of the files gone.
  checkEachEntry(share, [target], (directory, names) => {
    requireWritable({ parent: directory });
    requireOwnerIfSticky(directory, names);
  });
}

export function requireMovable(share: Share, source: Target, destination: Target): void {
  if (`${pathOf(destination)}/`.startsWith(`${pathOf(source)}/`))
    throw refusal('invalid', 'A directory cannot be moved into itself.');
  // If nginx cannot rename a directory, it copies it, ignores the files that fail, and deletes the original.
  const mounts = readMounts();
  const isSameDevice = source.stats?.dev === tryStatUntracked(destination.parent.realPath)?.dev;
  if (!isSameDevice || mountOf(source.parent.realPath, mounts) !== mountOf(destination.parent.realPath, mounts))
    throw refusal('other-disk', 'A directory cannot be moved to another disk.');
  requireWritable({ parent: directoryOfTarget(source) });
  requireOwnFiles(share, source, mounts);
  requireOwnFiles(share, destination, mounts);
  checkEachEntry(share, [source, destination], () => undefined);
}

function directoryOfTarget({ parent, name }: Target): Directory {
  return subdirectory(parent, name, false);
}

/** Refuses a directory in which the files of another location begin, or another file system. */
function requireOwnFiles({ location }: Share, target: Target, mounts: Mount[]): void {
  const isInside = (path: string): boolean => path.startsWith(`${pathOf(target)}/`);
  const root = location.otherRoots().find((path) => isInside(realDirectory(path)));
  if (root !== undefined) throw contentsRefusal(`another location serves ${root}`);
  const mount = mounts.find(({ point }) => isInside(point));
  if (mount !== undefined) throw contentsRefusal(`${mount.point} is a mount point`);
}

/**
 * Walks the first of `places`, and checks each entry as if it were in each of them: where it is, and where it will be
 * after a move. `onDirectory` is called for each directory that has entries.
 */
function checkEachEntry(share: Share, places: Target[], onDirectory: (one: Directory, names: string[]) => void): void {
  const { maxEntries, maxDirectories, maxDepth, maxMemory, maxTime } = share.job.settings;
  const deadline = Date.now() + maxTime;
  const requireWithin = (isWithin: boolean, setting: string): void => {
    if (!isWithin)
      throw refusal('too-many', 'The directory is too large to check at once.', `it is over $autols_${setting}`);
  };
  const pending = [{ directories: places.map(directoryOfTarget), depth: 0 }];
  let entryCount = 0;
  let memory = 0;
  for (let next = 0; next < pending.length; next++) {
    const { directories, depth } = pending[next];
    const [directory] = directories;
    requireWithin(next <= maxDirectories, 'max_directories');
    requireWithin(depth <= maxDepth, 'max_depth');
    if (!mayAccess(directory.realPath, 'list')) throw contentsRefusal(`workers cannot read ${directory.path}`);
    const { files, directories: subdirectories, others, lost, joinedNames } = readNames(directory.realPath);
    if (lost.length > 0) throw contentsRefusal(`this version of njs cannot read a name in ${directory.path}`);
    const count = files.length + subdirectories.length + others.length;
    entryCount += count;
    requireWithin(entryCount <= maxEntries, 'max_entries');
    const isPlain = isAscii(joinedNames) && directories.every(({ realPath }) => isAscii(realPath));
    memory += count * (isPlain ? MEMORY_PER_ENTRY : MEMORY_PER_NON_ASCII_ENTRY);
    requireWithin(memory <= maxMemory, 'max_memory');
    if (count > 0) onDirectory(directory, files.concat(subdirectories, others));
    const views = flatMap(directories, (each) => withRealUri(share, each));

    const check = (name: string, isDirectory: boolean): void => {
      requireWithin(Date.now() <= deadline, 'max_time');
      const cause = whyProtected(share, views, name, isDirectory);
      if (cause) throw contentsRefusal(`${directory.uri}${name}: ${cause}`);
      if (isDirectory)
        pending.push({ directories: directories.map((each) => subdirectory(each, name, false)), depth: depth + 1 });
    };
    for (const name of files) check(name, false);
    for (const name of subdirectories) check(name, true);
    // Some file systems do not record what an entry is.
    for (const name of others) {
      const stats = tryLstatUntracked(directory.realPath + name);
      if (!stats?.isFile() && !stats?.isDirectory())
        throw contentsRefusal(`${directory.uri}${name} is a symbolic link or a special file`);
      check(name, stats.isDirectory());
    }
  }
}

/** The first of `directories` is the one that has the entry now. */
function whyProtected(share: Share, directories: Directory[], name: string, isDirectory: boolean): string | undefined {
  const { job, location } = share;
  for (const directory of directories) {
    if (!location.contains(directory.uri + name + (isDirectory ? '/' : ''))) return 'it belongs to another location';
    allowOneMorePath(job);
    const cause =
      whyEntryIsHidden(job, directory, name, isDirectory) ?? share.whyTrusted(directory.realPath + name, false);
    if (cause) return cause;
  }
  const stats = job.settings.hideUnreadable ? tryLstatUntracked(directories[0].realPath + name) : undefined;
  // RULES need no check. A RULES file in here is trusted, and with one for all directories, no directory is listed.
  return stats && whyUntouchable(share, directories[0].realPath + name, stats);
}
