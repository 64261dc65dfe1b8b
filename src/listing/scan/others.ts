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
    // A symlink without a target is stat'ed again by itself, which finds out why and records its dependencies.
    const entry = !isLink[at] ? toEntry(name, own) : target ? linkEntry(name, target) : statEntry(path, name);
    if (!entry) continue;
    (entry.kind === 'directory' ? directories : files).push(name);
    entryByName[name] = entry;
    // Without a target, the symlink's own stat must not pass for that of a directory that has only just appeared.
    if (statsByName && isLink[at]) statsByName[name] = target;
  }
}

/**
 * Stats a single entry, following a symlink. As in nginx's autoindex, a broken symlink is listed with its own size and
 * time, and one whose target may not be accessed is left out.
 */
export function statEntry(path: string, name: string): Entry | undefined {
  const own = tryLstat(path + name);
  if (!own?.isSymbolicLink()) return own && toEntry(name, own);
  let target: Stats | undefined;
  try {
    target = statIfAny(path + name);
  } catch (error) {
    if (errorCode(error) === 'EACCES') return undefined;
  }
  const entry = linkEntry(name, target ?? own);
  if (!target) entry.isBroken = true;
  return entry;
}

function linkEntry(name: string, stats: Stats): Entry {
  const entry = toEntry(name, stats);
  entry.isLink = true;
  return entry;
}

function toEntry(name: string, stats: Stats): Entry {
  const mtime = Math.floor(stats.mtimeMs);
  const type = stats.mode & TYPE_BITS;
  if (type === DIRECTORY) return { name, kind: 'directory', size: NaN, mtime };
  return { name, kind: type === REGULAR_FILE ? 'file' : 'other', size: stats.size, mtime };
}
