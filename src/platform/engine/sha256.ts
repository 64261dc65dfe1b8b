// Computes SHA-256 by whichever means the engine has. The "crypto" module is not imported, because njs 0.9.7 and
// QuickJS before njs 0.8.10 lack it, and a failed import would keep nginx from starting.
import { isNjsBefore } from './version';

interface Globals {
  crypto?: { subtle: { digest(name: string, data: Buffer): Promise<ArrayBuffer> } };
  require?(name: 'crypto'): {
    createHash(name: string): { update(data: Buffer | string): { digest(as: 'hex'): string } };
  };
}

const globals = globalThis as Globals;

/** Whether this engine has either means of hashing. Without one, `sha256` gives an empty sum. */
export function canHash(): boolean {
  return globals.crypto !== undefined || globals.require !== undefined;
}

/**
 * Passes the sum in hex to `use`, and resolves to what that returns. This takes one promise fewer than a `then` would.
 * WebCrypto is missing if njs was built without OpenSSL; the built-in engine can then `require` the crypto module.
 */
export function sha256<T>(data: Buffer, use: (sum: string) => T): Promise<Awaited<T>> {
  const { crypto } = globals;
  const result = crypto
    ? // QuickJS returns the sum itself, not a promise.
      Promise.resolve(crypto.subtle.digest('SHA-256', data)).then((sum) => use(Buffer.from(sum).toString('hex')))
    : Promise.resolve(globals.require?.('crypto').createHash('sha256').update(data).digest('hex') ?? '').then(use);
  return result as Promise<Awaited<T>>;
}

/**
 * Does the same for a short text, and without a promise where the engine can. The crypto module of the built-in engine
 * is slower than WebCrypto for each byte, but starts in a third of the time.
 */
export function sha256OfText<T>(text: string, use: (sum: string) => T): T | Promise<Awaited<T>> {
  if (globals.require && isNjsBefore(0x000907))
    return use(globals.require('crypto').createHash('sha256').update(text).digest('hex'));
  return sha256(Buffer.from(text), use);
}
