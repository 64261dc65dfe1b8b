// Plain calls, for the cache and the like. What a listing is made from is read through read.ts, which notes it.
import fs from 'fs';
import { fromBytes, INVALID_BYTE_MARKER, toBytes } from '../text/encoding/bytes';

export interface Stats {
  dev: number;
  ino: number;
  mode: number;
  nlink: number;
  uid: number;
  size: number;
  mtimeMs: number;
  ctimeMs: number;
  birthtimeMs: number;
  isFile(): boolean;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
}

// A missing file is told without an exception: njs 0.7.9 searches every built-in object to word its stack.
export const QUIETLY = { throwIfNoEntry: false };

export function nativePath(path: string): string | Buffer {
  return path.includes(INVALID_BYTE_MARKER) ? toBytes(path) : path;
}

export function errorCode(error: unknown): string {
  return (error as { code?: string }).code ?? '';
}

export function statQuietly(path: string, followsLinks: boolean): Stats | undefined {
  return followsLinks ? fs.statSync(nativePath(path), QUIETLY) : fs.lstatSync(nativePath(path), QUIETLY);
}

/** Undefined for any error. */
export function tryStatUntracked(path: string, followsLinks: boolean): Stats | undefined {
  try {
    return statQuietly(path, followsLinks);
  } catch {
    return undefined;
  }
}

export type Kind = 'directory' | 'link' | 'other' | '';

export function kindOf(stats: Stats | undefined): Kind {
  return !stats ? '' : stats.isDirectory() ? 'directory' : stats.isSymbolicLink() ? 'link' : 'other';
}

export function resolveLinks(path: string): string | undefined {
  try {
    // Node's own walk, unlike the native one, loses bytes that are not UTF-8.
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only looked into
    const node = fs.realpathSync as unknown as { native?: (path: string | Buffer, options: object) => Buffer };
    const options = { encoding: 'buffer' } as const;
    return fromBytes(node.native?.(nativePath(path), options) ?? fs.realpathSync(nativePath(path), options));
  } catch {
    return undefined;
  }
}

export type Purpose = 'read' | 'enter' | 'list';

function accessFor(purpose: Purpose | 'write in'): number {
  const { R_OK, W_OK, X_OK } = fs.constants;
  if (purpose === 'write in') return W_OK | X_OK;
  return (purpose === 'enter' ? 0 : R_OK) | (purpose === 'read' ? 0 : X_OK);
}

export function mayAccess(path: string, purpose: Purpose | 'write in'): boolean {
  try {
    fs.accessSync(nativePath(path), accessFor(purpose));
    return true;
  } catch {
    return false;
  }
}

/** The same without an exception on the way, which njs 0.7.9 would log a notice for. */
export function mayAccessQuietly(path: string, purpose: Purpose): Promise<boolean> {
  return fs.promises.access(nativePath(path), accessFor(purpose)).then(
    () => true,
    () => false,
  );
}

/** Throws if it cannot be read. The caller has made sure that it is a regular file of a bearable size. */
export function readWholeFile(path: string): Buffer {
  return fs.readFileSync(nativePath(path));
}

/** For files that autols wrote itself. */
export function tryReadFile(path: string): Buffer | undefined {
  try {
    return readWholeFile(path);
  } catch {
    return undefined;
  }
}

export function readPart(descriptor: number, start: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  const count = fs.readSync(descriptor, bytes, 0, length, start);
  return count === length ? bytes : bytes.slice(0, count);
}

export function tryReadPart(
  path: string,
  start: number,
  length: number,
  isRight?: (stats: Stats) => boolean,
): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openFile(path);
    return !isRight || isRight(fs.fstatSync(descriptor)) ? readPart(descriptor, start, length) : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeFile(descriptor);
  }
}

/** By the mode: the built-in engine would copy the method `isFile` into each object that it is called on. */
export function isRegularFile(stats: Stats): boolean {
  return (stats.mode & 0o170000) === 0o100000;
}

/** Only for what is known to be a regular file: a FIFO would block the worker, and njs has no O_NONBLOCK. */
export function openFile(path: string): number {
  return fs.openSync(nativePath(path), 'r');
}

export function statOpenFile(descriptor: number): Stats {
  return fs.fstatSync(descriptor);
}

/** Returns how many bytes it read; 0 at the end. */
export function readInto(descriptor: number, buffer: Buffer, offset: number, length: number): number {
  return fs.readSync(descriptor, buffer, offset, length, null);
}

export function closeFile(descriptor: number): void {
  fs.closeSync(descriptor);
}
