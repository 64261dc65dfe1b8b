interface Njs {
  engine?: string;
  memoryStats?: { size: number };
}

const engineOf = (): Njs => (globalThis as { njs?: Njs }).njs ?? {};

export function collectsGarbage(): boolean {
  return engineOf().engine === 'QuickJS';
}

/** QuickJS gives each request in flight a copy of the whole bundle. */
export const QUICKJS_CONTEXT = 6 * 2 ** 20;

/** What this request holds on the built-in engine. Asking takes about a microsecond for each 100 KB. */
export function memoryHeld(): number {
  return collectsGarbage() ? 0 : (engineOf().memoryStats?.size ?? 0);
}
