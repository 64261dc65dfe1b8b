// Reaches njs's native zlib where that is possible. The module cannot be imported, because njs 0.7.9 lacks it and a
// failed import would keep nginx from starting. The built-in engine can `require` it, but QuickJS has no `require`.
import { isNjsBefore } from './version';

interface Zlib {
  deflateRawSync(data: Buffer, options: { level: number }): Buffer;
}

/** Returns undefined on QuickJS, before njs 0.7.12, and if njs was built without zlib. */
export function nativeZlib(): Zlib | undefined {
  const globals = globalThis as { require?(name: 'zlib'): Zlib };
  if (isNjsBefore(0x00070c)) return undefined;
  try {
    return globals.require?.('zlib');
  } catch {
    // The only error is that this build has no such module, and the caller has another way to compress.
    return undefined;
  }
}
