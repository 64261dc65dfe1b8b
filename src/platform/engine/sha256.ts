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

/** In hex. WebCrypto is missing where njs was built without OpenSSL; its built-in engine then has the module. */
export function sha256(data: Buffer): Promise<string> {
  if (!globals.crypto)
    return Promise.resolve(globals.require?.('crypto').createHash('sha256').update(data).digest('hex') ?? '');
  // QuickJS returns the sum itself, not a promise.
  return Promise.resolve(globals.crypto.subtle.digest('SHA-256', data)).then((sum) => Buffer.from(sum).toString('hex'));
}
