// Locks that keep several requests from rendering the same page or building the same archive at once. They are files,
// because nothing else is shared between workers, or even between requests, on every engine.
//
// A request takes a lock by creating its file exclusively, and releases it by removing the file. Taking a lock never
// blocks: a request that has to wait tries again through the scheduler. A killed worker cannot remove its locks, so the
// holder touches them whenever it yields, and anyone may take over a lock that has not been touched for a while.
//
// The locks only save work. Cache files are moved into place atomically, so a page stays correct even if two requests
// both believe that they hold its lock.
import { tryLstatUntracked } from '../../platform/disk/untracked';
import { createExclusively, remove, touch } from '../../platform/disk/write';
import type { Locks } from '../model/host';

/** A lock that has not been renewed for this many milliseconds is taken to belong to a worker that was killed. */
const STALE_AFTER = 4000;
/** The holder touches its locks at most this often, in milliseconds. */
const RENEW_AFTER = 500;

/**
 * Returns the age of a lock file, or NaN if there is none. A time in the future counts as age too, because the clock
 * may have been set back.
 */
function ageOf(path: string): number {
  return Math.abs(Date.now() - (tryLstatUntracked(path)?.mtimeMs ?? NaN));
}

/** Returns the locks of one request. It remembers which ones it holds, and never releases those of another request. */
export function createLocks(): Locks {
  let held: string[] = [];
  let renewedAt = Date.now();
  const unlock = (path: string): void => {
    if (held.includes(path)) remove(path);
    held = held.filter((other) => other !== path);
  };
  return {
    tryLock(path) {
      const age = ageOf(path);
      if (age <= STALE_AFTER) return false;
      if (!Number.isNaN(age)) remove(path);
      const isTaken = createExclusively(path);
      if (!isTaken && ageOf(path) > STALE_AFTER) throw new Error(`the stale lock ${path} cannot be removed`);
      if (isTaken) held.push(path);
      return isTaken;
    },
    unlock,
    renew() {
      if (Date.now() - renewedAt < RENEW_AFTER) return;
      renewedAt = Date.now();
      held.forEach(touch);
    },
    unlockAll() {
      held.forEach(unlock);
    },
  };
}
