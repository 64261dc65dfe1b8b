// With write.ts, the only code in the nginx module that touches the file system.
import fs from 'fs';
import { fromBytes, hasStrays, STRAY, toBytes } from '../text/bytes';

export interface Stats {
  dev: number;
  ino: number;
  mode: number;
  uid: number;
  size: number;
  mtimeMs: number;
  ctimeMs: number;
  isFile(): boolean;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
}

// A missing file is told without an exception: njs 0.7.9 searches every built-in object to word its stack.
const QUIETLY = { throwIfNoEntry: false };

export function nativePath(path: string): string | Buffer {
  return path.includes(STRAY) ? toBytes(path) : path;
}

export function errorCode(error: unknown): string {
  return (error as { code?: string }).code ?? '';
}

/** Follows links, and throws. */
export function stat(path: string): Stats {
  return fs.statSync(nativePath(path));
}

/** The same, but undefined where nothing is there. */
export function statIfAny(path: string): Stats | undefined {
  return fs.statSync(nativePath(path), QUIETLY);
}

export function tryStat(path: string): Stats | undefined {
  try {
    return statIfAny(path);
  } catch {
    return undefined;
  }
}

export function tryLstat(path: string): Stats | undefined {
  try {
    return fs.lstatSync(nativePath(path), QUIETLY);
  } catch {
    return undefined;
  }
}

/** Stats many entries of one directory. Those that vanished or are out of reach give `undefined`. */
export function statEach(directory: string, names: string[], followsLinks = true): (Stats | undefined)[] {
  if (!hasStrays(directory) && !hasStrays(names.join(''))) {
    try {
      return followsLinks
        ? names.map((name) => fs.statSync(directory + name, QUIETLY))
        : names.map((name) => fs.lstatSync(directory + name, QUIETLY));
    } catch {
      // One of them failed; the slower way below finds out which.
    }
  }
  return names.map((name) => (followsLinks ? tryStat : tryLstat)(directory + name));
}

export function tryRealPath(path: string): string | undefined {
  try {
    return fromBytes(fs.realpathSync(nativePath(path), { encoding: 'buffer' }));
  } catch {
    return undefined;
  }
}

export type Purpose = 'read' | 'enter' | 'list';

function accessFor(purpose: Purpose): number {
  const { R_OK, X_OK } = fs.constants;
  return (purpose === 'enter' ? 0 : R_OK) | (purpose === 'read' ? 0 : X_OK);
}

export function canRead(path: string, purpose: Purpose): boolean {
  try {
    fs.accessSync(nativePath(path), accessFor(purpose));
    return true;
  } catch {
    return false;
  }
}

/** The same without an exception on the way, which njs 0.7.9 would log a notice for. */
export function canReadQuietly(path: string, purpose: Purpose): Promise<boolean> {
  return fs.promises.access(nativePath(path), accessFor(purpose)).then(
    () => true,
    () => false,
  );
}

/** For files that autols wrote itself. */
export function tryReadFile(path: string): Buffer | undefined {
  try {
    return fs.readFileSync(nativePath(path));
  } catch {
    return undefined;
  }
}

export function tryReadPart(path: string, start: number, length: number): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openFile(path);
    const bytes = Buffer.alloc(length);
    return bytes.slice(0, fs.readSync(descriptor, bytes, 0, length, start));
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

/** The first `limit` bytes of a regular file. */
export function readStart(path: string, limit: number): Buffer {
  const stats = stat(path);
  if (!isRegularFile(stats)) throw new Error('not a regular file');
  const descriptor = openFile(path);
  try {
    if (statOpenFile(descriptor).ino !== stats.ino) throw new Error('replaced while it was being opened');
    const bytes = Buffer.alloc(Math.min(stats.size, limit));
    let filled = 0;
    for (let count = 1; count > 0 && filled < bytes.length; filled += count) {
      count = readInto(descriptor, bytes, filled, bytes.length - filled);
    }
    return bytes.slice(0, filled);
  } finally {
    closeFile(descriptor);
  }
}
