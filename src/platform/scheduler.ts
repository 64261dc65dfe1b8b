import { sliceLong } from './engine/arrays';

/** How long work shares the process with others. Under nginx it yields; the command line just runs. */
export interface Scheduler {
  /** Whether this request has run for a while. Asking first spares a tight loop the cost of a promise. */
  isYieldDue(): boolean;
  /** Lets other requests in, if that is due. */
  yieldIfDue(): Promise<void>;
  /** Lets them in now, before a long step that cannot pause. */
  pause(): Promise<void>;
  /**
   * Called before work that will bring the request to about this much memory on the built-in engine. It waits for
   * room in the worker's budget, or else refuses the request.
   */
  reserveMemory(bytes: number): Promise<void>;
}

/** Shared, since each new promise takes a kilobyte on the built-in engine. */
export const DONE = Promise.resolve();

export const NO_SCHEDULER: Scheduler = {
  isYieldDue: () => false,
  yieldIfDue: () => DONE,
  pause: () => DONE,
  reserveMemory: () => DONE,
};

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
