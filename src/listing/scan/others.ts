// Stats the entries that are neither regular files nor directories. Nearly all of them are symlinks, which need a stat
// of their target to tell whether they count as directories.
import { DIRECTORY, REGULAR_FILE, SYMLINK, TYPE_BITS } from '../../platform/disk/modes';
import { statEach, statIfAny, statTargets, tryLstat } from '../../platform/disk/tracked';
import { errorCode, type Stats } from '../../platform/disk/untracked';
import type { Contents, Entry } from '../model/entries';

/** Adds a batch of such entries of the directory at `path` to `contents`, each with an `Entry` object. */
export function addOthers(contents: Contents, path: string, names: string[]): void {
  const { directories, files, entryByName } = contents;
  const statsByName = contents.sizesAndTimes?.statsByName;
  const ownStats = statsByName ? names.map((name) => statsByName[name]) : statEach(path, names, false);
  const isLink = ownStats.map((own) => own !== undefined && (own.mode & TYPE_BITS) === SYMLINK);
  const targets = statTargets(
    path,
    names.filter((_, at) => isLink[at]),
  );
  let nextTarget = 0;
  for (let at = 0; at < names.length; at++) {
    const name = names[at];
    const own = ownStats[at];
    if (!own) continue;
    const target = isLink[at] ? targets[nextTarget++] : undefined;
    const entry = isLink[at] ? linkEntry(path, name, own, target) : toEntry(name, own);
    if (!entry) continue;
    (entry.kind === 'directory' ? directories : files).push(name);
    entryByName[name] = entry;
    // Without a target, the symlink's own stat must not pass for that of a directory that has only just appeared.
    if (statsByName && isLink[at]) statsByName[name] = target;
  }
}

/** Stats a single entry, following a symlink. */
export function statEntry(path: string, name: string): Entry | undefined {
  const own = tryLstat(path + name);
  return own && (own.isSymbolicLink() ? linkEntry(path, name, own, undefined) : toEntry(name, own));
}

/**
 * Makes the entry of a symlink, and stats its target unless that is given. As in nginx's autoindex, a broken symlink is
 * listed with its own size and time, and one whose target may not be accessed is left out.
 */
function linkEntry(path: string, name: string, own: Stats, knownTarget: Stats | undefined): Entry | undefined {
  let target = knownTarget;
  try {
    target ??= statIfAny(path + name);
  } catch (error) {
    if (errorCode(error) === 'EACCES') return undefined;
  }
  const entry = toEntry(name, target ?? own);
  entry.isLink = true;
  if (!target) entry.isBroken = true;
  return entry;
}

function toEntry(name: string, stats: Stats): Entry {
  const mtime = Math.floor(stats.mtimeMs);
  const type = stats.mode & TYPE_BITS;
  if (type === DIRECTORY) return { name, kind: 'directory', size: NaN, mtime };
  return { name, kind: type === REGULAR_FILE ? 'file' : 'other', size: stats.size, mtime };
}
