// Defines how long work shares its process. An nginx worker serves all of its connections on one thread, so a large
// listing has to yield now and then, and to stay within the worker's memory budget. hosts/nginx/scheduler.ts implements
// that. The command line has its process to itself, and uses `NO_SCHEDULER`.
import { sliceLong } from './engine/arrays';

export interface Scheduler {
  /** Whether this request has run long enough to yield. Asking this first saves a tight loop the cost of a promise. */
  isYieldDue(): boolean;
  /** Lets other requests run, if this one has run long enough. */
  yieldIfDue(): Promise<void>;
  /** Lets other requests run now. Call this before a long step that cannot yield. */
  pause(): Promise<void>;
  /**
   * Call this before work that will bring the request to about this many bytes on the built-in engine. It waits until
   * the worker's memory budget allows that, or else refuses the request with a 503.
   */
  reserveMemory(bytes: number): Promise<void>;
}

/** A resolved promise for all to share, since each new promise takes a kilobyte on the built-in engine. */
export const DONE = Promise.resolve();

export const NO_SCHEDULER: Scheduler = {
  isYieldDue: () => false,
  yieldIfDue: () => DONE,
  pause: () => DONE,
  reserveMemory: () => DONE,
};

/**
 * Calls `work` with up to `size` items at a time, and yields between the batches when that is due. It is not async
 * itself, so that a list which fits into one batch costs no new promise.
 */
export function inBatches<T>(scheduler: Scheduler, items: T[], work: (batch: T[]) => void, size = 1024): Promise<void> {
  if (items.length > size) return inSeveralBatches(scheduler, items, work, size);
  if (items.length > 0) work(items);
  return scheduler.yieldIfDue();
}

async function inSeveralBatches<T>(
  scheduler: Scheduler,
  items: T[],
  work: (batch: T[]) => void,
  size: number,
): Promise<void> {
  for (let start = 0; start < items.length; start += size) {
    work(sliceLong(items, start, start + size));
    if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
  }
}
