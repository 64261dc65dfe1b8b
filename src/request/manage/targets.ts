// Checks an entry that a request names, whether or not it exists: it has to lie in the location, on the disk as well as
// by its URI, and must be neither hidden nor trusted. The answer for a hidden name is the same whether or not such an
// entry exists.
import { hasRules } from '../../features/rules/named-files';
import type { Directory } from '../../listing/model/entries';
import { directoryAt } from '../../listing/scan/scan';
import { whyPathIsHidden } from '../../listing/visibility/decision';
import { readNames } from '../../platform/disk/directory';
import { isOnWindowsDisk } from '../../platform/disk/mounts';
import { mayAccess, ownUid, tryLstatUntracked, tryStatUntracked, type Stats } from '../../platform/disk/untracked';
import { hasInvalidBytes, toBytes } from '../../platform/text/encoding/bytes';
import { segmentsOf } from '../../platform/text/parsing/paths';
import { refusal, type Share, type Target } from './model';

/** File systems allow 255 bytes, and nginx adds 11 while it copies an upload from another disk. */
const MAX_NAME_BYTES = 244;
/** Deeper entries could not be reached by the walks that search and archives make at their highest limit. */
const MAX_DEPTH = 256;

const STICKY_BIT = 0o1000;

export function pathOf({ parent, name }: Target): string {
  return parent.realPath + name;
}

/** `cause` goes only to the log. */
function nameRefusal(cause: string): Error {
  return refusal('name', 'This name is not allowed here.', cause);
}

/** `kind` is what the request takes the entry for. With `either`, the disk decides. */
export function resolveTarget(share: Share, uri: string, kind: 'file' | 'directory' | 'either'): Target {
  const { top } = share;
  const segments = uri
    .slice(top.uri.length)
    .replace(/\/(?![\s\S])/, '')
    .split('/');
  if (!uri.startsWith(top.uri)) throw nameRefusal(`${uri} lies outside the location`);
  if (segments.some((segment) => ['', '.', '..'].includes(segment)) || segments.length > MAX_DEPTH)
    throw refusal('invalid', `A path must consist of up to ${MAX_DEPTH} names, without ".", ".." or doubled slashes.`);
  const name = segments[segments.length - 1];
  const above = segments
    .slice(0, -1)
    .map((segment) => `${segment}/`)
    .join('');
  const parent = directoryAt(top.path + above, top.uri + above);
  const isDirectory = tryStatUntracked(parent.path + name)?.isDirectory() === true;
  const stats = tryLstatUntracked(parent.path + name);
  const hasParent = tryStatUntracked(parent.path)?.isDirectory() === true;

  if (hasParent && !parent.realPath.startsWith(top.realPath))
    throw nameRefusal('a symbolic link leads out of the location');
  for (const { uri: parentUri } of hasParent ? withRealUri(share, parent) : [parent]) {
    // The entry is judged both as what it is and as what it is to become.
    if (isDirectory || kind === 'directory') requireOpen(share, parentUri, parent, name, true);
    if (kind === 'file' || !isDirectory) requireOpen(share, parentUri, parent, name, kind === 'directory' && !stats);
  }
  if (!hasParent) throw refusal(kind === 'either' ? 'missing' : 'no-parent', 'The directory does not exist.');
  requireExactSpelling(top.path, segments);
  const cause = stats && whyUntouchable(share, parent.realPath + name, stats);
  if (cause) throw nameRefusal(cause);
  return { parent, name, stats };
}

/** Through a symbolic link a directory has a second URI, and the rules for that one hold too. */
export function withRealUri({ top }: Share, directory: Directory): Directory[] {
  const { path, realPath } = directory;
  const uri = top.uri + realPath.slice(top.realPath.length);
  return uri === directory.uri ? [directory] : [directory, { path, realPath, uri }];
}

function requireOpen(share: Share, parentUri: string, parent: Directory, name: string, isDirectory: boolean): void {
  const { job, location } = share;
  const uri = parentUri + name;
  if (!location.contains(uri) || (isDirectory && !location.contains(`${uri}/`)))
    throw nameRefusal(`${uri} belongs to another location`);
  const cause =
    whyPathIsHidden(job, segmentsOf(uri.slice(job.top.uri.length)), isDirectory ? 'directory' : 'file') ??
    (isDirectory && job.settings.browse === 'marked' ? 'only marked directories are shown' : undefined) ??
    whyLeftOut(share, parent, name, isDirectory) ??
    share.whyTrusted(parent.realPath + name, true);
  if (cause) throw nameRefusal(cause);
}

function whyLeftOut({ job }: Share, parent: Directory, name: string, isDirectory: boolean): string | undefined {
  if (job.settings.rules === '' || !tryStatUntracked(parent.realPath)) return undefined;
  const isLeftOut = isDirectory
    ? hasRules(job, parent)
    : job.features.some((feature) => feature.leavesOut?.(job, parent.realPath + name));
  return isLeftOut ? 'the RULES do not list it' : undefined;
}

/** Checks what only the stat of an existing entry shows. */
export function whyUntouchable({ job }: Share, path: string, stats: Stats): string | undefined {
  if (!stats.isFile() && !stats.isDirectory() && !stats.isSymbolicLink()) return 'it is a socket, a FIFO or a device';
  const isHidden = job.settings.hideUnreadable && !mayAccess(path, stats.isDirectory() ? 'list' : 'read');
  return isHidden ? '$autols_hide_unreadable' : undefined;
}

/**
 * Some file systems, such as those of macOS and Windows, ignore letter case, accents' encoding or a final dot. There,
 * a visible spelling could name a hidden entry, so each name that exists has to be spelt as its directory has it.
 */
function requireExactSpelling(top: string, segments: string[]): void {
  let directory = top;
  for (const name of segments) {
    if (!tryLstatUntracked(directory + name)) return;
    // Reading a large directory for each request would be slow, so that is done only if another spelling works too.
    const others = [name.toLowerCase(), name.toUpperCase()].filter((other) => other !== name);
    if (/[^ -~]|[ .]$|~/.test(name) || others.some((other) => tryLstatUntracked(directory + other))) {
      const names = readNames(directory);
      if (![names.files, names.directories, names.others].some((all) => all.includes(name)))
        throw refusal('name', 'Something has this name already, in another spelling.');
    }
    directory += `${name}/`;
  }
}

/** Checks the name of an entry that is to be created. An existing entry may have any name. */
export function requireNewName({ parent, name }: Target): void {
  if (toBytes(name).length > MAX_NAME_BYTES) throw refusal('name', `A name can have up to ${MAX_NAME_BYTES} bytes.`);
  if (hasInvalidBytes(name) || /[\x00-\x1f\x7f]/.test(name))
    throw refusal('name', 'A name must be UTF-8, without control characters.');
  // nginx would fail with a status that says nothing about the name.
  if (/["*:<>?\\|]/.test(name) && isOnWindowsDisk(parent.realPath))
    throw refusal('name', 'On this disk, a name cannot contain any of " * : < > ? \\ |');
}

export function requireWritable({ parent }: Pick<Target, 'parent'>): void {
  if (!mayAccess(parent.realPath, 'write in'))
    throw refusal(
      'not-writable',
      'The server may not write in this directory.',
      `workers cannot write in ${parent.path}`,
    );
}

/**
 * In a sticky directory, as /tmp is one, only the owner may remove or replace an entry. nginx must not be left to find
 * that out, because it copies a directory that it fails to rename, and deletes as much of it as it can.
 */
export function requireOwnerIfSticky(directory: Directory, names: string[]): void {
  const stats = tryStatUntracked(directory.realPath);
  if (!stats || (stats.mode & STICKY_BIT) === 0) return;
  // A user that is unknown owns nothing.
  const user = ownUid();
  if (user === 0 || user === stats.uid) return;
  const foreign = names.find((name) => tryLstatUntracked(directory.realPath + name)?.uid !== user);
  if (foreign !== undefined)
    throw refusal(
      'not-writable',
      'The server may not change this.',
      `${directory.path} is sticky, and workers do not own ${foreign}`,
    );
}
