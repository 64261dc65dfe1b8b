// Checks that the container's user can read the served directory and write the cache. Wrong ownership is the commonest
// mistake with a container that runs without root, and nginx would only answer 403 or 500.
import { realDirectory } from '../../config/nginx/served';
import { writableSubdirectories } from '../../config/nginx/upload-directory';
import { USUAL_CACHE } from '../../config/settings/switches';
import { readNamesAsUtf8 } from '../../platform/disk/directory';
import { mountOf, readMounts } from '../../platform/disk/mounts';
import { errorCode, mayAccess, ownUid, statIfAnyUntracked, tryStatUntracked } from '../../platform/disk/untracked';
import { appError } from '../../platform/errors';
import { directoryOf, withSlash } from '../../platform/text/parsing/paths';

const SERVED_DIRECTORY = '/srv';

/** The Dockerfile makes `USUAL_CACHE` for the image's own user. Any other user gets this directory instead. */
const TEMPORARY_CACHE = '/tmp/autols-cache';

/** Names the user of this worker for a message. */
function currentUser(): string {
  return `user ${ownUid() ?? 'of nginx'}`;
}

function isMissing(path: string): boolean {
  try {
    return statIfAnyUntracked(path, true) === undefined;
  } catch (error) {
    return errorCode(error) !== 'EACCES';
  }
}

/** Returns the cause and the fix for a path that this worker cannot read. */
export function whyUnreadable(path: string): string {
  return isMissing(path)
    ? 'it does not exist in the container; mount it with -v'
    : `${currentUser()} may not read it; change its permissions, or run the container as its owner with --user`;
}

/** Whether visitors could download what is at this path. */
export function isServed(path: string): boolean {
  return realDirectory(path).startsWith(realDirectory(SERVED_DIRECTORY));
}

function isMounted(path: string): boolean {
  return readMounts().some(({ point }) => point === withSlash(path));
}

export function checkServedDirectory(warn: (message: string) => void): void {
  const path = SERVED_DIRECTORY;
  if (tryStatUntracked(path)?.isDirectory() === false) throw appError(`${path} is a file; mount a directory there`);
  if (!mayAccess(path, 'enter')) throw appError(`cannot serve ${path}: ${whyUnreadable(path)}`);
  // Subdirectories can still be served from a directory that may only be entered.
  if (!mayAccess(path, 'list')) warn(`cannot list ${path}: ${whyUnreadable(path)}`);
  else if (!isMounted(path) && readNamesAsUtf8(path).length === 0)
    warn(`nothing is mounted at ${path}, so the listing is empty; add -v /your/files:${path}:ro`);
}

/** Returns a directory at the top of the served tree in which workers can write, or throws with the fix. */
export function findWritableDirectory(warn: (message: string) => void): string {
  const path = SERVED_DIRECTORY;
  const isWritable = mayAccess(path, 'write in');
  if (isWritable && isMounted(path)) return path;
  // Volumes may be mounted side by side, as /srv/music and /srv/photos.
  const subdirectories = writableSubdirectories(path);
  const volume = subdirectories.find(isMounted);
  if (volume !== undefined) return volume;
  if (isWritable) {
    warn(`no writable volume is mounted at ${path}, so all changes are lost when the container is removed`);
    return path;
  }
  const problem = `${currentUser()} cannot write in ${path}: ${whyUnwritable(path)}`;
  if (subdirectories.length === 0) throw appError(`AUTOLS_MANAGE is set, but ${problem}`);
  warn(`only some directories can be changed, since ${problem}`);
  return subdirectories[0];
}

function whyUnwritable(path: string): string {
  if (!isMounted(path)) return `no volume is mounted there; add -v /your/files:${path}`;
  if (mountOf(withSlash(path), readMounts())?.isReadOnly) return 'the volume is read-only; mount it without ":ro"';
  const stats = tryStatUntracked(path);
  // Workers never run as root, so --user does not help with a volume of root's.
  return stats?.uid
    ? `it belongs to user ${stats.uid}; run the container with --user ${stats.uid}, or change its permissions`
    : 'it belongs to root; give it to that user with chown, or under rootless Podman add --userns keep-id --user "$(id -u)"';
}

/** Throws unless workers can use the directory that `$autols_cache` names, or create it. */
export function checkCache(path: string): void {
  const real = realDirectory(path);
  if (isServed(path)) throw appError(`$autols_cache "${path}": expected a directory outside ${SERVED_DIRECTORY}`);
  if (!mayAccess(tryStatUntracked(path) ? real : directoryOf(real.slice(0, -1)), 'write in'))
    throw appError(`$autols_cache "${path}": ${currentUser()} cannot write there`);
}

/** Returns a cache directory for a container that cannot write the usual one, as under `--user` or `--read-only`. */
export function defaultCache(warn: (message: string) => void): string | undefined {
  if (mayAccess(USUAL_CACHE, 'write in')) return undefined;
  if (isMounted(USUAL_CACHE))
    warn(`${currentUser()} cannot write to the volume at ${USUAL_CACHE}, so the cache is in ${TEMPORARY_CACHE}`);
  return TEMPORARY_CACHE;
}
