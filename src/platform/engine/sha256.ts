// The "crypto" module is not imported: njs 0.9.7 and QuickJS before 0.8.10 lack it, and a failed import would
// keep nginx from starting.

interface Globals {
  crypto?: { subtle: { digest(name: string, data: Buffer): Promise<ArrayBuffer> } };
  require?(name: 'crypto'): { createHash(name: string): { update(data: Buffer): { digest(as: 'hex'): string } } };
}

const globals = globalThis as Globals;

export function canHash(): boolean {
  return globals.crypto !== undefined || globals.require !== undefined;
}

/**
 * Gives `use` the sum in hex, which spares a promise. WebCrypto is missing where njs was built without OpenSSL; its
 * built-in engine then has the module.
 */
export function sha256<T>(data: Buffer, use: (sum: string) => T): Promise<Awaited<T>> {
  const { crypto } = globals;
  const result = crypto
    ? // QuickJS returns the sum itself, not a promise.
      Promise.resolve(crypto.subtle.digest('SHA-256', data)).then((sum) => use(Buffer.from(sum).toString('hex')))
    : Promise.resolve(globals.require?.('crypto').createHash('sha256').update(data).digest('hex') ?? '').then(use);
  return result as Promise<Awaited<T>>;
}
