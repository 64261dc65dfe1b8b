// The interface between src/request, which decides on a reply, and the server that it runs in. hosts/nginx/host.ts
// implements it, so that nothing in src/request touches nginx's request object.
import type { LocationConfig } from '../../config/nginx/location-config';
import type { Scheduler } from '../../platform/scheduler';
import type { Page } from './reply';

/** The lock files of one request; cache/locks.ts explains them. */
export interface Locks {
  /**
   * Returns false if another request holds the lock. Throws if the lock file cannot be created at all, or if a stale
   * one cannot be removed.
   */
  tryLock(path: string): boolean;
  /** Does nothing unless this request holds the lock. */
  unlock(path: string): void;
  /** Marks this request's locks as still in use, so that other requests do not take them for stale. */
  renew(): void;
  unlockAll(): void;
}

/** The services that the server provides for one request. */
export interface Host {
  scheduler: Scheduler & {
    /**
     * Lets other requests run until `isDone` returns true. Returns false if that takes too long, if too many requests
     * are waiting already, or if this request may not yield.
     */
    waitUntil(isDone: () => boolean): Promise<boolean>;
    /** Makes `reserveMemory` throw its 503 at once rather than wait, for a caller that has an expired page to send. */
    setFailFast(failsFast: boolean): void;
  };
  locks: Locks;
  locationConfig: () => LocationConfig;
  /** Returns a digest of everything that shapes a page besides the request and the disk. */
  configDigest: () => string;
  /** Whether this request may be answered with the gzip copy of such a page. */
  takesGzip: (metadata: Page['metadata']) => boolean;
  /** Returns the body of a POST. Throws if the request is not acceptable as an edit. */
  submission: () => string;
  warn: (message: string) => void;
  error: (message: string) => void;
}
