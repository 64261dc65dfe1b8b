// Locks are files, because nothing else is shared between workers, or even between requests, on every engine.
import { tryLstat } from '../disk/read';
import { createExclusively, remove, touch } from '../disk/write';

/** A holder renews its locks as it works, so one this old belongs to a worker that was killed. */
const STALE_AFTER = 4000;
const RENEW_AFTER = 500;

export interface Locks {
  /** Throws if the file cannot be made at all. */
  tryLock(path: string): boolean;
  unlock(path: string): void;
  renew(): void;
  unlockAll(): void;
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
      const age = Date.now() - (tryLstat(path)?.mtimeMs ?? NaN);
      if (Math.abs(age) <= STALE_AFTER) return false;
      if (!Number.isNaN(age)) remove(path);
      const isTaken = createExclusively(path);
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
