import { range } from './engine/arrays';

/** How long work shares the process with others. Under nginx it yields; the command line just runs. */
export interface Pace {
  /** Whether this request has run for a while. Asking first spares a tight loop the cost of a promise. */
  isDue(): boolean;
  /** Lets other requests in, if that is due. */
  breathe(): Promise<void>;
  /** Called before work that takes a lot of memory, so that such requests go one at a time. */
  takeTurn(): Promise<void>;
}

export const UNPACED: Pace = {
  isDue: () => false,
  breathe: () => Promise.resolve(),
  takeTurn: () => Promise.resolve(),
};

export async function inBatches<T>(
  pace: Pace,
  items: T[],
  work: (batch: T[], start: number) => void,
  size = 1024,
): Promise<void> {
  for (let start = 0; start < items.length; start += size) {
    work(range(items, start, start + size), start);
    if (pace.isDue()) await pace.breathe();
  }
}
