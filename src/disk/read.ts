// With write.ts, the only code in the nginx module that touches the file system.
import fs from 'fs';
import { fromBytes, hasStrays, STRAY, toBytes } from '../text/bytes';

export interface Stats {
  dev: number;
  ino: number;
  mode: number;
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

export function tryStat(path: string): Stats | undefined {
  try {
    return fs.statSync(nativePath(path), QUIETLY);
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
export function statEach(directory: string, names: string[]): (Stats | undefined)[] {
  if (!hasStrays(directory + names.join(''))) {
    try {
      return names.map((name) => fs.statSync(directory + name));
    } catch {
      // One of them failed; the slower way below finds out which.
    }
  }
  return names.map((name) => tryStat(directory + name));
}

export function tryRealPath(path: string): string | undefined {
  try {
    return fromBytes(fs.realpathSync(nativePath(path), { encoding: 'buffer' }));
  } catch {
    return undefined;
  }
}

export function canRead(path: string, purpose: 'read' | 'enter' | 'list'): boolean {
  const { R_OK, X_OK } = fs.constants;
  try {
    fs.accessSync(nativePath(path), (purpose === 'enter' ? 0 : R_OK) | (purpose === 'read' ? 0 : X_OK));
    return true;
  } catch {
    return false;
  }
}

/** For files that autols wrote itself. */
export function tryReadFile(path: string): Buffer | undefined {
  try {
    return fs.readFileSync(nativePath(path));
  } catch {
    return undefined;
  }
}

export interface OpenFile {
  stats(): Stats;
  /** Fills `buffer` from `offset` with up to `length` bytes, and returns how many; 0 at the end. */
  read(buffer: Buffer, offset: number, length: number): number;
  close(): void;
}

/** Opens the very file that `expected` describes, and throws if something else has taken its place. */
export function openRegularFile(path: string, expected: Stats): OpenFile {
  // Opening a FIFO would block the worker, and njs has no O_NONBLOCK.
  if (!expected.isFile()) throw new Error('not a regular file');
  const descriptor = fs.openSync(nativePath(path), 'r');
  const file: OpenFile = {
    stats: () => fs.fstatSync(descriptor),
    read: (buffer, offset, length) => fs.readSync(descriptor, buffer, offset, length, null),
    close: () => {
      fs.closeSync(descriptor);
    },
  };
  const opened = file.stats();
  if (opened.ino === expected.ino && opened.dev === expected.dev) return file;
  file.close();
  throw new Error('replaced while it was being opened');
}

/** The first `limit` bytes of a regular file. */
export function readStart(path: string, limit: number): Buffer {
  const stats = stat(path);
  const file = openRegularFile(path, stats);
  try {
    const bytes = Buffer.alloc(Math.min(stats.size, limit));
    let filled = 0;
    for (let count = 1; count > 0 && filled < bytes.length; filled += count) {
      count = file.read(bytes, filled, bytes.length - filled);
    }
    return bytes.slice(0, filled);
  } finally {
    file.close();
  }
}
