// Locks are files, because nothing else is shared between workers, or even between requests, on every engine.
import { tryStatUntracked } from '../../platform/disk/untracked';
import { createExclusively, remove, touch } from '../../platform/disk/write';
import type { Locks } from '../model/host';

/** A holder renews its locks as it works, so one this old belongs to a worker that was killed. */
const STALE_AFTER = 4000;
const RENEW_AFTER = 500;

/** NaN if it is not there. A time in the future counts too, as a clock may have been set back. */
function ageOf(path: string): number {
  return Math.abs(Date.now() - (tryStatUntracked(path, false)?.mtimeMs ?? NaN));
}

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
