// The one visibility decision. Pages, formats, RULES, search, totals, archives, static builds and the
// download guard all come here. An entry is judged twice: by the URI that it came by, and by where it really is.
import { canRead, kindAt, tryRealPath } from '../../platform/disk/tracked';
import { dictionary } from '../../platform/engine/arrays';
import { DONE, inBatches } from '../../platform/scheduler';
import { baseName, directoryOf, withSlash } from '../../platform/text/parsing/paths';
import type { Contents, Directory } from '../model/entries';
import type { Job } from '../model/job';
import type { DirectoryAccess, Reason, Visibility } from '../model/visibility';
import { readChainAhead } from '../overrides/chain';
import { allowOneMorePath, forEachWithPauses } from '../overrides/effort';
import { mayHold } from '../scan/entries';
import { subdirectory } from '../scan/scan';
import { BROWSABLE_MARKER, accessOfDirectories, HIDDEN_MARKER, holdsMarker } from './markers';
import { overrideTest } from './overridden';
import { nameTest } from './patterns';

/** Compiled once for a job, however many directories it reads. */
function visibilityOf(job: Job): Visibility {
  return (job.visibility ??= compile(job));
}

function compile(job: Job): Visibility {
  const { symlinks, markers } = job.settings;
  const { top } = job;
  const whyNameIsHidden = nameTest(job.settings);
  const byOverride = overrideTest(job);
  const realUriOf = (realPath: string): string | undefined =>
    realPath.startsWith(top.realPath) ? top.uri + realPath.slice(top.realPath.length) : undefined;
  const byMarker = (path: string, access?: DirectoryAccess): Reason =>
    markers && holdsMarker(path, HIDDEN_MARKER, access) ? `it holds ${HIDDEN_MARKER}` : undefined;

  // Many links lead into the same few directories.
  const verdicts = dictionary<string>();
  const byRealDirectory = (realPath: string): Reason => {
    let reason: Reason;
    for (
      let end = realPath.indexOf('/', top.realPath.length);
      end >= 0 && !reason;
      end = realPath.indexOf('/', end + 1)
    ) {
      const path = realPath.slice(0, end);
      reason = verdicts[path] ??=
        whyNameIsHidden(realUriOf(directoryOf(path)) ?? '', baseName(path), true) ??
        byOverride?.(directoryOf(path), baseName(path), true) ??
        byMarker(`${path}/`) ??
        '';
    }
    return reason === '' ? undefined : reason;
  };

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
    byLinkRule(path) {
      const isAllowed = symlinks === 'follow' || (symlinks === 'inside' && isInTree(job, tryRealPath(path)));
      return isAllowed ? undefined : `$autols_symlinks ${symlinks}`;
    },
    byTarget(realPath, isDirectory) {
      const home = isDirectory ? withSlash(realPath) : directoryOf(realPath);
      const uri = realUriOf(home);
      if (uri === undefined) return undefined;
      if (byOverride) allowOneMorePath(job);
      const reason =
        byRealDirectory(home) ??
        (isDirectory
          ? undefined
          : (whyNameIsHidden(uri, baseName(realPath), false) ??
            byOverride?.(home, baseName(realPath), false) ??
            whyUnbrowsable(job, home)));
      return reason && `it leads to something hidden: ${reason}`;
    },
  };
}

export function isInTree(job: Job, realPath: string | undefined): boolean {
  return realPath !== undefined && `${realPath}/`.startsWith(job.root.realPath);
}

export function whyTargetIsHidden(job: Job, realPathOfFile: string): Reason {
  return visibilityOf(job).byTarget(realPathOfFile, false);
}

function whyUnbrowsable(job: Job, directoryPath: string, access?: DirectoryAccess): Reason {
  const lacksMarker = job.settings.browse === 'marked' && !holdsMarker(directoryPath, BROWSABLE_MARKER, access);
  return lacksMarker ? `its directory lacks ${BROWSABLE_MARKER}` : undefined;
}

/** The entries of a directory that may be shown. */
export async function visibleContents(job: Job, directory: Directory, all: Contents): Promise<Contents> {
  const { settings, trace, isGuarded } = job;
  const { byName, byMarker, byLinkRule, byTarget } = visibilityOf(job);
  const whyLinkIsHidden = (path: string, isDirectory: boolean): Reason => {
    // Mirrors keep files in a hidden pool and link to them. While nginx serves such a link, it keeps its row.
    const target = isDirectory || isGuarded ? tryRealPath(path) : undefined;
    return byLinkRule(path) ?? (target && byTarget(target, isDirectory));
  };
  const whyHidden = (name: string, access: DirectoryAccess | undefined): Reason => {
    const isDirectory = access !== undefined;
    const known = all.known[name];
    const reason =
      byName(directory, name, isDirectory) ??
      (known?.isLink ? whyLinkIsHidden(directory.path + name, isDirectory) : undefined);
    if (reason) return reason;
    if (settings.hideUnreadable) {
      const isReadable = access
        ? !access.allows && canRead(directory.path + name, 'list')
        : known?.kind !== 'other' && canRead(directory.path + name, 'read');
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
  const treeMayHide = settings.overrides.includes('hide');
  const reading = treeMayHide ? readChainAhead(job, directory) : DONE;
  if (reading !== DONE) await reading;

  const visible: Contents = {
    directories: [],
    files: [],
    known: all.known,
    measures: all.measures,
    haystack: all.haystack,
  };
  // Each costs a look for markers, so these yield more often than files do.
  for (let start = 0; start < all.directories.length; start += 64) {
    const batch = all.directories.slice(start, start + 64);
    const accesses = await accessOfDirectories(directory.path, batch, all.measures !== undefined);
    if (treeMayHide)
      await forEachWithPauses(job, batch, (name, at) => keepIfVisible(name, visible.directories, accesses[at]));
    else keepVisible(batch, visible.directories, accesses);
    if (job.scheduler.isYieldDue()) await job.scheduler.yieldIfDue();
  }
  const onlyDotsHide =
    settings.hide.length + settings.ignores.length === 0 &&
    !treeMayHide &&
    settings.symlinks === 'follow' &&
    !settings.hideUnreadable &&
    !isGuarded;
  if (all.files.length === 0 || (onlyDotsHide && !mayHold(all, /\/\./))) visible.files = all.files;
  else if (treeMayHide) await forEachWithPauses(job, all.files, (name) => keepIfVisible(name, visible.files));
  else await inBatches(job.scheduler, all.files, (batch) => keepVisible(batch, visible.files));
  return visible;
}

/**
 * Why the last of `segments`, taken down from the top, is hidden: for its own sake, or that of a directory or link on
 * the way. A directory that is to be `scanned` is spared the look for its own marker.
 */
export function whyPathIsHidden(job: Job, segments: string[], last: 'file' | 'directory' | 'scanned'): Reason {
  const { byName, byMarker, byLinkRule, byTarget } = visibilityOf(job);
  // An unlinked directory still lists, so all that its listing shows can be fetched.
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
    let reason = isLink ? byLinkRule(path) : undefined;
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

/**
 * The real path of an entry whose content may be read, or that may be descended into. That takes more
 * than being listed: it must lie in the tree, and a link must not lead to anything hidden.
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
  const isBarred = job.settings.symlinks === 'hide' || visibilityOf(job).byTarget(realPath, kind === 'directory');
  // Within one directory, a link is the RULES' own choice, as in `latest.zip`.
  const isForeign = kind === 'file' && directoryOf(realPath) !== directory.realPath;
  return isBarred || (isForeign && job.features.some((feature) => feature.leavesOut?.(job, realPath)))
    ? undefined
    : realPath;
}

export const OUT_OF_REACH = 'it lies outside the tree, or is a link to something hidden';

/** `readablePath` of a file, for those who report why it is not read. */
export function requireReadable(job: Job, directory: Directory, name: string): string {
  const path = readablePath(job, directory, name, 'file');
  if (path === undefined) throw new Error(OUT_OF_REACH);
  return path;
}
