// The one visibility decision. Pages, formats, RULES, search, totals, archives, static builds and the
// download guard all come here.
import { canRead, tryLstat, tryRealPath } from '../disk/read';
import type { Job } from '../job';
import { inBatches } from '../pace';
import { mayHold } from '../scan/entries';
import type { Contents, Directory } from '../scan/model';
import { segmentsOf } from '../text/paths';
import { BROWSABLE_MARKER, doorsOf, HIDDEN_MARKER, holdsMarker, type Door } from './markers';
import { nameTest } from './patterns';

/** Only the path and the URI matter for a decision. */
export type Spot = Pick<Directory, 'path' | 'uri'>;

export interface Visibility {
  /** By name, or because it is a link that may not be followed. */
  whyExcluded: (spot: Spot, name: string, isDirectory: boolean, isLink: boolean) => string | undefined;
  /** By its marker. */
  whyMarked: (directoryPath: string, door?: Door) => string | undefined;
  whyLinkIsBarred: (path: string) => string | undefined;
}

/** Compiled once for a job, however many directories it reads. */
function visibilityOf(job: Job): Visibility {
  return (job.visibility ??= compile(job));
}

function compile(job: Job): Visibility {
  const { symlinks, markers } = job.settings;
  const whyNameIsHidden = nameTest(job.settings);
  const whyLinkIsBarred = (path: string): string | undefined => {
    const isAllowed = symlinks === 'follow' || (symlinks === 'inside' && isInTree(job, tryRealPath(path)));
    return isAllowed ? undefined : `$autols_symlinks ${symlinks}`;
  };
  return {
    whyLinkIsBarred,
    whyExcluded: (spot, name, isDirectory, isLink) =>
      whyNameIsHidden(spot.uri, name, isDirectory) ?? (isLink ? whyLinkIsBarred(spot.path + name) : undefined),
    whyMarked: (path, door) =>
      markers && holdsMarker(path, HIDDEN_MARKER, door) ? `it holds ${HIDDEN_MARKER}` : undefined,
  };
}

export function isInTree(job: Job, realPath: string | undefined): boolean {
  return realPath !== undefined && `${realPath}/`.startsWith(job.root.realPath);
}

/** The entries of a directory that may be shown. */
export async function visibleContents(job: Job, directory: Directory, all: Contents): Promise<Contents> {
  const { settings, trace } = job;
  const { whyExcluded, whyMarked } = visibilityOf(job);
  const whyHidden = (name: string, isDirectory: boolean, door: Door | undefined): string | undefined => {
    const excluded = whyExcluded(directory, name, isDirectory, all.known[name]?.isLink === true);
    if (excluded) return excluded;
    if (settings.hideUnreadable) {
      const isReadable =
        !door?.allows &&
        all.known[name]?.kind !== 'other' &&
        canRead(directory.path + name, isDirectory ? 'list' : 'read');
      if (!isReadable) return '$autols_hide_unreadable';
    }
    if (!isDirectory) return undefined;
    const path = `${directory.path}${name}/`;
    const lacksMarker = settings.browse === 'marked' && !holdsMarker(path, BROWSABLE_MARKER, door);
    return lacksMarker ? `it lacks ${BROWSABLE_MARKER}` : whyMarked(path, door);
  };
  const keepVisible = (names: string[], isDirectory: boolean, into: string[], doors?: Door[]): void => {
    for (let at = 0; at < names.length; at++) {
      const name = names[at];
      const reason = whyHidden(name, isDirectory, doors?.[at]);
      if (reason === undefined) into.push(name);
      else trace?.push(`hidden: ${directory.uri}${name} (${reason})`);
    }
  };

  const visible: Contents = { directories: [], files: [], known: all.known, haystack: all.haystack };
  // Each costs a look for markers, so these yield more often than files do.
  for (let start = 0; start < all.directories.length; start += 64) {
    const batch = all.directories.slice(start, start + 64);
    const doors = await doorsOf(directory.path, batch);
    keepVisible(batch, true, visible.directories, doors);
    if (job.pace.isDue()) await job.pace.breathe();
  }
  const onlyDotsHide =
    settings.hide.length + settings.ignores.length === 0 && settings.symlinks === 'follow' && !settings.hideUnreadable;
  if (all.files.length === 0 || (onlyDotsHide && !mayHold(all, /\/\./))) visible.files = all.files;
  else await inBatches(job.pace, all.files, (batch) => keepVisible(batch, false, visible.files));
  return visible;
}

/** Why the last of `steps`, taken down from `top`, is hidden: for its own sake, or that of a directory above it. */
export function whyPathIsHidden(
  job: Job,
  top: Spot,
  steps: string[],
  last: 'file' | 'directory' | 'scanned',
): string | undefined {
  const { whyExcluded, whyMarked } = visibilityOf(job);
  let spot = top;
  for (let index = 0; index < steps.length; index++) {
    const name = steps[index];
    const role = index < steps.length - 1 ? 'directory' : last;
    const excluded = whyExcluded(spot, name, role !== 'file', false);
    spot = { path: `${spot.path}${name}/`, uri: `${spot.uri}${name}/` };
    const reason = excluded ?? (role === 'directory' ? whyMarked(spot.path) : undefined);
    if (reason) return reason;
  }
  return undefined;
}

/** Why one of `steps` is a link that `$autols_symlinks` bars. */
export function whyPathIsBarred(job: Job, top: Spot, steps: string[]): string | undefined {
  if (job.settings.symlinks === 'follow') return undefined;
  const { whyLinkIsBarred } = visibilityOf(job);
  for (let count = 1; count <= steps.length; count++) {
    const path = top.path + steps.slice(0, count).join('/');
    const reason = tryLstat(path)?.isSymbolicLink() ? whyLinkIsBarred(path) : undefined;
    if (reason) return reason;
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
  if (job.settings.symlinks === 'hide') return undefined;
  const steps = segmentsOf(realPath.slice(job.root.realPath.length));
  return whyPathIsHidden(job, job.root, steps, kind) ? undefined : realPath;
}
