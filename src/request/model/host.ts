import type { LocationConfig } from '../../config/nginx/location-config';
import type { Scheduler } from '../../platform/scheduler';

export interface Locks {
  /** Throws if the file cannot be made at all, or a stale one cannot be removed. */
  tryLock(path: string): boolean;
  unlock(path: string): void;
  renew(): void;
  unlockAll(): void;
}

/** What answering a request needs of the server around it. */
export interface Host {
  scheduler: Scheduler & {
    /** Lets other requests run until `isDone` says so. Returns false if that takes too long, or too many wait. */
    waitUntil(isDone: () => boolean): Promise<boolean>;
    /** Makes `reserveMemory` refuse at once rather than wait, as there is something else to send. */
    setFailFast(failsFast: boolean): void;
  };
  locks: Locks;
  locationConfig: () => LocationConfig;
  /** Tells all that shapes a page besides the request and the disk. */
  configDigest: () => string;
  /** The body of a POST, if it may be taken for an edit. Else it throws. */
  submission: () => string;
  warn: (message: string) => void;
  error: (message: string) => void;
}
