// Replaces a file that a visitor has edited in the browser. This is the module's only way of writing into a listed
// tree.
import fs from 'fs';
import { directoryOf } from '../text/parsing/paths';
import { errorCode, nativePath, tryLstatUntracked, tryStatUntracked, statOpenFile, type Stats } from './untracked';
import { remove, writeFully } from './write';

/**
 * The new content is written to a file of this name, which is then renamed. Only one worker can create that file, so it
 * is also the lock for its directory.
 */
export const EDIT_LOCK = '.autols-lock';
/** The lock is only held to compare a file and write it. If it is older than this, its worker has died. */
const ABANDONED_AFTER = 3000;

/**
 * Replaces a file atomically. `confirm` runs under the lock just before that, and throws if the file must stay as it
 * is. If the file or the lock is a symlink, it is not followed. Returns false if another edit holds the lock.
 */
export function replaceUnderLock(path: string, content: Buffer, confirm: () => void): boolean {
  const directory = directoryOf(path);
  const lock = directory + EDIT_LOCK;
  const lockedAt = tryLstatUntracked(lock)?.ctimeMs;
  // A lock from the future was made before the clock was set back.
  if (lockedAt !== undefined && Math.abs(Date.now() - lockedAt) > ABANDONED_AFTER) remove(lock);
  // An existing file keeps its mode. A new file takes that of the directory, but is not writable by others. Neither is
  // made executable.
  const mode = (tryLstatUntracked(path)?.mode ?? (tryStatUntracked(directory)?.mode ?? 0o644) & 0o664) & 0o666;
  let descriptor: number;
  try {
    descriptor = fs.openSync(nativePath(lock), 'wx', mode);
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  }
  let written: Stats | undefined;
  // A worker that was held up for long may have lost its lock to another, and must then leave the other's lock alone.
  // The new lock file may have been given the same inode number, so the ctime is compared too.
  const holdsLock = (): boolean => {
    const now = tryLstatUntracked(lock);
    return now !== undefined && now.ino === written?.ino && Math.abs(now.ctimeMs - written.ctimeMs) < ABANDONED_AFTER;
  };
  try {
    try {
      writeFully(descriptor, content, content.length, 0);
    } finally {
      written = statOpenFile(descriptor);
      fs.closeSync(descriptor);
    }
    confirm();
    if (!holdsLock()) return false;
    fs.renameSync(nativePath(lock), nativePath(path));
    return true;
  } catch (error) {
    if (holdsLock()) remove(lock);
    throw error;
  }
}
