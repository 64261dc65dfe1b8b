// Decides what is hidden. Pages, formats, RULES, search, directory sizes, archives, static builds and the guard
// (`autols.hidden`, which blocks downloads of hidden files) all ask here, so that they cannot disagree. Only the part
// of a path below `job.top`, the directory of the location, can be hidden. Nothing outside `job.root` is read; that is
// nearly always the same directory.
//
// An entry can be hidden by its name (patterns.ts), by a `.autols` file (overridden.ts), by a marker file (markers.ts),
// by `$autols_symlinks` or by `$autols_hide_unreadable`. Because of symlinks, an entry can have two paths: the one by
// which it was reached, and its real one. Both are checked, so that a symlink to a directory does not reveal what is
// hidden in there. The checks return the reason for hiding, or undefined for what is visible.
//
// There are three questions to ask:
// - `visibleContents`: which entries of this directory may be listed?
// - `whyPathIsHidden`: may this path be requested? This checks each segment from the top down.
// - `readablePath`: may autols itself read this file, or enter this directory? This is the strictest of the three.
import { canRead, kindAt, tryRealPath } from '../../platform/disk/tracked';
import { dictionary } from '../../platform/engine/arrays';
import { DONE, inBatches } from '../../platform/scheduler';
import { baseName, directoryOf, withSlash } from '../../platform/text/parsing/paths';
import type { Contents, Directory } from '../model/entries';
import type { Job } from '../model/job';
import type { DirectoryAccess, HiddenReason, Visibility } from '../model/visibility';
import { readChainAhead } from '../overrides/chain';
import { allowOneMorePath, forEachWithPauses } from '../overrides/work-budget';
import { mayContain } from '../scan/entries';
import { subdirectory } from '../scan/scan';
import { BROWSABLE_MARKER, accessOfDirectories, HIDDEN_MARKER, containsMarker } from './markers';
import { overrideTest } from './overridden';
import { hasNamePatterns, nameTest } from './patterns';

/** Returns the job's hiding rules. They are compiled once, however many directories the job reads. */
function visibilityOf(job: Job): Visibility {
  return (job.visibility ??= compileVisibility(job));
}

function compileVisibility(job: Job): Visibility {
  const { symlinks, markers } = job.settings;
  const { top } = job;
  const whyNameIsHidden = nameTest(job.settings);
  const byOverride = job.settings.overrides.includes('hide') ? overrideTest(job) : undefined;
  // This gives the URI that a real path has when no symlink is used, or undefined for a path outside the top.
  const realUriOf = (realPath: string): string | undefined =>
    realPath.startsWith(top.realPath) ? top.uri + realPath.slice(top.realPath.length) : undefined;
  const byMarker = (path: string, access?: DirectoryAccess): HiddenReason =>
    markers && containsMarker(path, HIDDEN_MARKER, access) ? `it holds ${HIDDEN_MARKER}` : undefined;

  // Many symlinks lead into the same few directories, so the result for each is kept. An empty string means visible.
  const reasonByDirectory = dictionary<string>();
  // This checks each directory on the way from the top down to `realPath`.
  const byRealDirectory = (realPath: string): HiddenReason => {
    let reason: HiddenReason;
    for (
      let end = realPath.indexOf('/', top.realPath.length);
      end >= 0 && !reason;
      end = realPath.indexOf('/', end + 1)
    ) {
      const path = realPath.slice(0, end);
      reason = reasonByDirectory[path] ??=
        whyNameIsHidden(realUriOf(directoryOf(path)) ?? '', baseName(path), true) ??
        byOverride?.(directoryOf(path), baseName(path), true) ??
        byMarker(`${path}/`) ??
        '';
    }
    return reason === '' ? undefined : reason;
  };

  // `byName` is called for one entry after another, so the second URI of their directory is worked out only once.
  let last: { directory?: Directory; otherUri?: string } = {};
  return {
    byMarker,
    byName(directory, name, isDirectory) {
      if (last.directory !== directory) {
        const realUri = realUriOf(directory.realPath);
        last = { directory, otherUri: realUri === directory.uri ? undefined : realUri };
      }
      const { otherUri } = last;
      const reason =
        whyNameIsHidden(directory.uri, name, isDirectory) ?? (otherUri && whyNameIsHidden(otherUri, name, isDirectory));
      if (reason || !byOverride) return reason;
      const { path, realPath } = directory;
      return (
        byOverride(path, name, isDirectory) ?? (realPath === path ? undefined : byOverride(realPath, name, isDirectory))
      );
    },
    bySymlinkSetting(path) {
      const isAllowed = symlinks === 'follow' || (symlinks === 'inside' && isInTree(job, tryRealPath(path)));
      return isAllowed ? undefined : `$autols_symlinks ${symlinks}`;
    },
    byTarget(realPath, isDirectory) {
      const directoryPath = isDirectory ? withSlash(realPath) : directoryOf(realPath);
      const uri = realUriOf(directoryPath);
      if (uri === undefined) return undefined;
      if (byOverride) allowOneMorePath(job);
      const reason =
        byRealDirectory(directoryPath) ??
        (isDirectory
          ? undefined
          : (whyNameIsHidden(uri, baseName(realPath), false) ??
            byOverride?.(directoryPath, baseName(realPath), false) ??
            whyUnbrowsable(job, directoryPath)));
      return reason && `it leads to something hidden: ${reason}`;
    },
  };
}

/** Whether a real path is the job's root or lies below it. */
export function isInTree(job: Job, realPath: string | undefined): boolean {
  return realPath !== undefined && `${realPath}/`.startsWith(job.root.realPath);
}

/** Returns why the file that a symlink leads to is hidden, or undefined if it is not. */
export function whyTargetIsHidden(job: Job, realPathOfFile: string): HiddenReason {
  return visibilityOf(job).byTarget(realPathOfFile, false);
}

/** Under `$autols_browse marked`, a directory and its files are hidden unless it has the marker file. */
function whyUnbrowsable(job: Job, directoryPath: string, access?: DirectoryAccess): HiddenReason {
  const lacksMarker = job.settings.browse === 'marked' && !containsMarker(directoryPath, BROWSABLE_MARKER, access);
  return lacksMarker ? `its directory lacks ${BROWSABLE_MARKER}` : undefined;
}

/** Returns the entries of a directory that may be shown. It does not check whether the directory itself is hidden. */
export async function visibleContents(job: Job, directory: Directory, all: Contents): Promise<Contents> {
  const { settings, trace, isGuarded } = job;
  const { byName, byMarker, bySymlinkSetting, byTarget } = visibilityOf(job);
  const whySymlinkIsHidden = (path: string, isDirectory: boolean): HiddenReason => {
    // Mirrors keep files in a hidden pool and publish symlinks to them. Without the guard, nginx serves such a symlink,
    // so it stays listed. The target is therefore checked only for directories, or if the guard is on.
    const target = isDirectory || isGuarded ? tryRealPath(path) : undefined;
    return bySymlinkSetting(path) ?? (target && byTarget(target, isDirectory));
  };
  // `access` is given for directories, and only for those.
  const whyHidden = (name: string, access: DirectoryAccess | undefined): HiddenReason => {
    const isDirectory = access !== undefined;
    const entry = all.entryByName[name];
    const reason =
      byName(directory, name, isDirectory) ??
      (entry?.isLink ? whySymlinkIsHidden(directory.path + name, isDirectory) : undefined);
    if (reason) return reason;
    if (settings.hideUnreadable) {
      const isReadable = access
        ? !access.limitedTo && canRead(directory.path + name, 'list')
        : entry?.kind !== 'other' && canRead(directory.path + name, 'read');
      if (!isReadable) return '$autols_hide_unreadable';
    }
    if (!access) return undefined;
    const path = `${directory.path}${name}/`;
    return whyUnbrowsable(job, path, access) ?? byMarker(path, access);
  };
  const keepIfVisible = (name: string, into: string[], access?: DirectoryAccess): void => {
    const reason = whyHidden(name, access);
    if (reason === undefined) into.push(name);
    else trace?.push(`hidden: ${directory.uri}${name} (${reason})`);
  };
  const keepVisible = (names: string[], into: string[], accesses?: DirectoryAccess[]): void => {
    for (let at = 0; at < names.length; at++) keepIfVisible(names[at], into, accesses?.[at]);
  };
  // Patterns from `.autols` files can be slow, so where they are allowed, the work can pause after each entry.
  const overridesMayHide = settings.overrides.includes('hide');
  const reading = overridesMayHide ? readChainAhead(job, directory) : DONE;
  // `DONE` is a promise that is already resolved. Not awaiting it saves the built-in engine some memory.
  if (reading !== DONE) await reading;

  const visible: Contents = {
    directories: [],
    files: [],
    entryByName: all.entryByName,
    sizesAndTimes: all.sizesAndTimes,
    joinedNames: all.joinedNames,
  };
  // Each subdirectory has to be searched for marker files, so their batches are smaller than those of files.
  for (let start = 0; start < all.directories.length; start += 64) {
    const batch = all.directories.slice(start, start + 64);
    const accesses = await accessOfDirectories(directory.path, batch, all.sizesAndTimes?.statsByName);
    if (overridesMayHide)
      await forEachWithPauses(job, batch, (name, at) => keepIfVisible(name, visible.directories, accesses[at]));
    else keepVisible(batch, visible.directories, accesses);
    if (job.scheduler.isYieldDue()) await job.scheduler.yieldIfDue();
  }
  // With the default settings only dotfiles are hidden. If no name starts with a dot, the files need no loop at all.
  // `mayContain` searches all names at once, each with a slash before it.
  const onlyDotsHide =
    !hasNamePatterns(settings) &&
    !overridesMayHide &&
    settings.symlinks === 'follow' &&
    !settings.hideUnreadable &&
    !isGuarded;
  if (all.files.length === 0 || (onlyDotsHide && !mayContain(all, ['/.']))) visible.files = all.files;
  else if (overridesMayHide) await forEachWithPauses(job, all.files, (name) => keepIfVisible(name, visible.files));
  else await inBatches(job.scheduler, all.files, (batch) => keepVisible(batch, visible.files));
  return visible;
}

/**
 * Returns why a path is hidden, or undefined if it is not. `segments` lead from the job's top to a file or directory,
 * and a hidden directory or symlink on the way hides all below it. `last` says what the last segment is. `scanned` is a
 * directory that the caller is about to scan; the caller will see its marker file then, so that is not looked for here.
 */
export function whyPathIsHidden(job: Job, segments: string[], last: 'file' | 'directory' | 'scanned'): HiddenReason {
  const { byName, byMarker, bySymlinkSetting, byTarget } = visibilityOf(job);
  // Unless hidden directories are `absent`, they only lose their row in the parent and can still be listed. Whatever
  // such a listing shows must be possible to download, so the directories on the way are not checked then.
  const hidesDirectories = job.settings.hiddenDirectories === 'absent';
  let directory = job.top;
  allowOneMorePath(job);
  for (let index = 0; index < segments.length; index++) {
    const name = segments[index];
    const role = index < segments.length - 1 ? 'directory' : last;
    const path = directory.path + name;
    const kind = kindAt(path);
    const isLink = kind === 'link';
    const target = isLink ? tryRealPath(path) : undefined;
    let reason = isLink ? bySymlinkSetting(path) : undefined;
    if (role === 'file' || hidesDirectories) {
      reason ??= byName(directory, name, role !== 'file') ?? (target && byTarget(target, role !== 'file'));
      reason ??= role === 'directory' && (isLink ? target : kind) ? byMarker(`${path}/`) : undefined;
    }
    if (role === 'file') return reason ?? whyUnbrowsable(job, directory.path);
    if (reason) return reason;
    directory = subdirectory(directory, name, isLink);
  }
  return undefined;
}

/** Returns why an entry is hidden by its name or by a `.autols` file. The entry need not exist. */
export function whyEntryIsHidden(job: Job, directory: Directory, name: string, isDirectory: boolean): HiddenReason {
  return visibilityOf(job).byName(directory, name, isDirectory);
}

/**
 * Returns the real path of an entry if autols may read its content or descend into it, and otherwise undefined. That
 * takes more than being listed: the entry must lie in the tree, and a symlink must not lead to anything hidden. The
 * entry's own name is not checked here.
 */
export function readablePath(
  job: Job,
  directory: Directory,
  name: string,
  kind: 'file' | 'directory',
): string | undefined {
  const realPath = tryRealPath(directory.path + name);
  if (realPath === undefined || !isInTree(job, realPath)) return undefined;
  if (realPath === directory.realPath + name) return realPath;
  const isHidden = job.settings.symlinks === 'hide' || visibilityOf(job).byTarget(realPath, kind === 'directory');
  // A symlink must not expose a file that the RULES of another directory leave out. Within one directory it may,
  // because the same RULES chose to show the symlink, as with `latest.zip`.
  const isInOtherDirectory = kind === 'file' && directoryOf(realPath) !== directory.realPath;
  return isHidden || (isInOtherDirectory && job.features.some((feature) => feature.leavesOut?.(job, realPath)))
    ? undefined
    : realPath;
}

/** The explanation to log when `readablePath` returns undefined. */
export const OUT_OF_REACH = 'it lies outside the tree, or is a link to something hidden';

/** Does what `readablePath` does for a file, but throws an error with the explanation if it may not be read. */
export function requireReadable(job: Job, directory: Directory, name: string): string {
  const path = readablePath(job, directory, name, 'file');
  if (path === undefined) throw new Error(OUT_OF_REACH);
  return path;
}
