// The only writes into a listed tree.
import fs from 'fs';
import { directoryOf } from '../text/paths';
import { errorCode, nativePath, peek } from './calls';
import { remove, writeFully } from './write';

/** The new content is written here. As it is made exclusively, it is also the lock among workers. */
export const EDIT_LOCK = '.autols-lock';
/** No edit takes this long, so its worker has died. */
const ABANDONED_AFTER = 30000;

/**
 * Replaces a file in one step by what `revise` returns, which runs under the lock. Nothing here follows a link in the
 * last step of a path. Returns false if another edit holds the lock.
 */
export function replaceUnderLock(path: string, revise: () => Buffer): boolean {
  const directory = directoryOf(path);
  const lock = directory + EDIT_LOCK;
  if (Date.now() - (peek(lock, false)?.ctimeMs ?? Infinity) > ABANDONED_AFTER) remove(lock);
  // A new file is open to those who may use the directory, but not writable for all.
  const mode = (peek(path, false)?.mode ?? (peek(directory, true)?.mode ?? 0o644) & 0o664) & 0o666;
  let descriptor: number;
  try {
    descriptor = fs.openSync(nativePath(lock), 'wx', mode);
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  }
  try {
    try {
      const content = revise();
      writeFully(descriptor, content, content.length, 0);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(nativePath(lock), nativePath(path));
    return true;
  } catch (error) {
    remove(lock);
    throw error;
  }
}
