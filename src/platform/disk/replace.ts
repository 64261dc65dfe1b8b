// The only writes into a listed tree.
import fs from 'fs';
import { directoryOf } from '../text/parsing/paths';
import { errorCode, nativePath, tryStatUntracked, statOpenFile, type Stats } from './untracked';
import { remove, writeFully } from './write';

/** The new content is written here. As it is made exclusively, it is also the lock among workers. */
export const EDIT_LOCK = '.autols-lock';
/** The lock is only held to compare a file and write it. If it is older than this, its worker has died. */
const ABANDONED_AFTER = 3000;

/**
 * Replaces a file in one step. `confirm` runs under the lock just before that, and throws if the file must stay.
 * Nothing here follows a link in the last step of a path. Returns false if another edit holds the lock.
 */
export function replaceUnderLock(path: string, content: Buffer, confirm: () => void): boolean {
  const directory = directoryOf(path);
  const lock = directory + EDIT_LOCK;
  const lockedAt = tryStatUntracked(lock, false)?.ctimeMs;
  // A lock from the future was made before the clock was set back.
  if (lockedAt !== undefined && Math.abs(Date.now() - lockedAt) > ABANDONED_AFTER) remove(lock);
  // A new file is open to those who may use the directory, but not writable for all.
  const mode =
    (tryStatUntracked(path, false)?.mode ?? (tryStatUntracked(directory, true)?.mode ?? 0o644) & 0o664) & 0o666;
  let descriptor: number;
  try {
    descriptor = fs.openSync(nativePath(lock), 'wx', mode);
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  }
  let written: Stats | undefined;
  // A worker that was held up for long can have lost its lock, and must then leave the next one's alone. That one can
  // have been given the same inode number, but it is younger.
  const holdsLock = (): boolean => {
    const now = tryStatUntracked(lock, false);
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
