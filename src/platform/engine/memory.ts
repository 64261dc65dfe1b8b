// Estimates how much memory a request holds, for the worker's memory budget. The engines differ: the built-in one frees
// nothing until the request ends, while QuickJS collects garbage but has a large fixed cost.

interface Njs {
  engine?: string;
  memoryStats?: { size: number };
}

const njsGlobal = (): Njs => (globalThis as { njs?: Njs }).njs ?? {};

export function collectsGarbage(): boolean {
  return njsGlobal().engine === 'QuickJS';
}

/**
 * QuickJS gives each request in flight a copy of the whole bundle. A new copy takes 4 MB, and one that has rendered a
 * page about this many bytes.
 */
const QUICKJS_CONTEXT = 5 * 2 ** 20;

/** A request takes about this many bytes before it has read anything. */
export const BASE_MEMORY = 2 ** 20;

/**
 * Returns what a request holds while the client reads a reply of `size` bytes. On the built-in engine, that is all that
 * the request has ever `allocated`.
 */
export function memoryOfReply(size: number, allocated: number): number {
  return collectsGarbage() ? QUICKJS_CONTEXT + 2 * size : allocated;
}

/**
 * Returns what this request holds on the built-in engine, and 0 elsewhere. Asking takes 10 to 40 microseconds for each
 * megabyte that is held.
 */
export function memoryHeld(): number {
  return collectsGarbage() ? 0 : (njsGlobal().memoryStats?.size ?? 0);
}
