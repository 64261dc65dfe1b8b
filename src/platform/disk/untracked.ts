// Untracked reads of the disk: thin wrappers around `fs` that record no dependencies. They are for files that the
// content of a listing does not depend on, such as the cache's own files and /proc. Anything that can affect a listing
// must be read through tracked.ts, which builds on these functions.
import fs from 'fs';
import { fromBytes, INVALID_BYTE_MARKER, toBytes } from '../text/encoding/bytes';
import { REGULAR_FILE, TYPE_BITS } from './modes';

/** The part of a stat result that autols uses, and that both njs and Node provide. */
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

/**
 * With this option, a stat of a missing file returns undefined instead of throwing. That matters on njs 0.7.9, which
 * searches every built-in object to write the stack trace of an exception.
 */
export const NO_THROW_IF_MISSING = { throwIfNoEntry: false };

/** Converts a path for `fs`. One with invalid bytes (see text/encoding/bytes.ts) has to be passed as a Buffer. */
export function nativePath(path: string): string | Buffer {
  return path.includes(INVALID_BYTE_MARKER) ? toBytes(path) : path;
}

/** Returns the code of a file system error, such as "ENOENT", or '' for any other error. */
export function errorCode(error: unknown): string {
  return (error as { code?: string }).code ?? '';
}

/** Returns undefined if nothing is at the path, and throws for other errors. */
export function statIfAnyUntracked(path: string, followsLinks: boolean): Stats | undefined {
  return followsLinks
    ? fs.statSync(nativePath(path), NO_THROW_IF_MISSING)
    : fs.lstatSync(nativePath(path), NO_THROW_IF_MISSING);
}

/** Stats what a path leads to, without making it a dependency of a cached page. Returns undefined for any error. */
export function tryStatUntracked(path: string): Stats | undefined {
  try {
    return statIfAnyUntracked(path, true);
  } catch {
    return undefined;
  }
}

/** The same as `tryStatUntracked`, but it stats a symlink itself and not its target. */
export function tryLstatUntracked(path: string): Stats | undefined {
  try {
    return statIfAnyUntracked(path, false);
  } catch {
    return undefined;
  }
}

/** What is at a path. `link` is a symlink, `other` includes regular files, and the empty string means nothing. */
export type Kind = 'directory' | 'link' | 'other' | '';

export function kindOf(stats: Stats | undefined): Kind {
  return !stats ? '' : stats.isDirectory() ? 'directory' : stats.isSymbolicLink() ? 'link' : 'other';
}

/** Returns the path with all symlinks resolved, or undefined if that fails. */
export function resolveLinks(path: string): string | undefined {
  try {
    // Node's `realpathSync` loses bytes that are not UTF-8, but its `native` variant keeps them. njs has no such
    // variant.
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only looked into
    const node = fs.realpathSync as unknown as { native?: (path: string | Buffer, options: object) => Buffer };
    const options = { encoding: 'buffer' } as const;
    return fromBytes(node.native?.(nativePath(path), options) ?? fs.realpathSync(nativePath(path), options));
  } catch {
    return undefined;
  }
}

/** Returns the number of the user that this process runs as. njs has no `getuid`, so outside Linux it is unknown. */
export function ownUid(): number | undefined {
  return tryStatUntracked('/proc/self')?.uid;
}

/** What a permission is needed for: to read a file, to enter a directory, or to both list and enter a directory. */
export type Purpose = 'read' | 'enter' | 'list';

function accessModeFor(purpose: Purpose | 'write in'): number {
  const { R_OK, W_OK, X_OK } = fs.constants;
  if (purpose === 'write in') return W_OK | X_OK;
  return (purpose === 'enter' ? 0 : R_OK) | (purpose === 'read' ? 0 : X_OK);
}

export function mayAccess(path: string, purpose: Purpose | 'write in'): boolean {
  try {
    fs.accessSync(nativePath(path), accessModeFor(purpose));
    return true;
  } catch {
    return false;
  }
}

/** Like `mayAccess`, but no exception is thrown on the way, for which njs 0.7.9 would log a notice. */
export function mayAccessQuietly(path: string, purpose: Purpose): Promise<boolean> {
  return fs.promises.access(nativePath(path), accessModeFor(purpose)).then(
    () => true,
    () => false,
  );
}

/** Throws if the file cannot be read. The caller must have made sure that it is a regular file, and not too large. */
export function readWholeFile(path: string): Buffer {
  return fs.readFileSync(nativePath(path));
}

/** Returns undefined for any error. There is no limit on the size, so this is for autols's own files and for /proc. */
export function tryReadFile(path: string): Buffer | undefined {
  try {
    return readWholeFile(path);
  } catch {
    return undefined;
  }
}

/** Reads `length` bytes of an open file from offset `start`. The result is shorter if the file ends before that. */
export function readPart(descriptor: number, start: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  const count = fs.readSync(descriptor, bytes, 0, length, start);
  return count === length ? bytes : bytes.slice(0, count);
}

/**
 * Reads a range of a file. Returns undefined for any error, or if `isExpectedFile` rejects the file that was opened.
 */
export function tryReadPart(
  path: string,
  start: number,
  length: number,
  isExpectedFile?: (stats: Stats) => boolean,
): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openFile(path);
    return !isExpectedFile || isExpectedFile(fs.fstatSync(descriptor))
      ? readPart(descriptor, start, length)
      : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeFile(descriptor);
  }
}

/** Tests the mode, because the built-in engine would copy the method `isFile` into each object that it is called on. */
export function isRegularFile(stats: Stats): boolean {
  return (stats.mode & TYPE_BITS) === REGULAR_FILE;
}

/** Open only what is known to be a regular file: a FIFO would block the worker, and njs has no O_NONBLOCK. */
export function openFile(path: string): number {
  return fs.openSync(nativePath(path), 'r');
}

export function statOpenFile(descriptor: number): Stats {
  return fs.fstatSync(descriptor);
}

/** Reads on from the current offset of the file. Returns the number of bytes that it read, which is 0 at the end. */
export function readInto(descriptor: number, buffer: Buffer, offset: number, length: number): number {
  return fs.readSync(descriptor, buffer, offset, length, null);
}

export function closeFile(descriptor: number): void {
  fs.closeSync(descriptor);
}
