interface Njs {
  engine?: string;
  memoryStats?: { size: number };
}

const engineOf = (): Njs => (globalThis as { njs?: Njs }).njs ?? {};

export function collectsGarbage(): boolean {
  return engineOf().engine === 'QuickJS';
}

/** What this request holds on the built-in engine. Asking takes about a microsecond for each 100 KB. */
export function memoryHeld(): number {
  return collectsGarbage() ? 0 : (engineOf().memoryStats?.size ?? 0);
}
