interface Njs {
  engine?: string;
  memoryStats?: { size: number };
}

const engineOf = (): Njs => (globalThis as { njs?: Njs }).njs ?? {};

export function collectsGarbage(): boolean {
  return engineOf().engine === 'QuickJS';
}

/** QuickJS gives each request in flight a copy of the whole bundle. */
const QUICKJS_CONTEXT = 7 * 2 ** 20;

/** What a request takes before it has read anything. */
export const BASE_MEMORY = 2 ** 20;

/** What a request holds while its reply is read. On the built-in engine, that is all that it ever `took`. */
export function memoryOfReply(size: number, took: number): number {
  return collectsGarbage() ? QUICKJS_CONTEXT + 2 * size : took;
}

/** What this request holds on the built-in engine. Asking takes about a microsecond for each 100 KB. */
export function memoryHeld(): number {
  return collectsGarbage() ? 0 : (engineOf().memoryStats?.size ?? 0);
}
