// Writes to the cache directory, which is the worker's alone: pages can show what only one login may see.
import fs from 'fs';
import type { Scheduler } from '../scheduler';
import { errorCode, nativePath, tryStatUntracked, readPart, statOpenFile, type Stats } from './untracked';

const PRIVATE_FILE = 0o600;
const PRIVATE_DIRECTORY = 0o700;
const COPY_CHUNK_SIZE = 256 * 1024;

export interface NewFile {
  /** Appends the first `length` bytes, or writes them at `position`. */
  write(bytes: Buffer, length: number, position?: number): void;
  /** Moves the finished file into place in one step. */
  commit(): void;
  /** Removes the file unless it was committed. */
  discard(): void;
}

export function writeFully(descriptor: number, bytes: Buffer, length: number, position: number): void {
  for (let done = 0; done < length;) done += fs.writeSync(descriptor, bytes, done, length - done, position + done);
}

export function createFile(path: string): NewFile {
  const temporary = nativePath(`${path}.${process.pid}-${Math.floor(Math.random() * 1e9)}.tmp`);
  const descriptor = fs.openSync(temporary, 'wx', PRIVATE_FILE);
  let end = 0;
  let isOpen = true;
  let isCommitted = false;
  const close = (): void => {
    if (!isOpen) return;
    isOpen = false;
    fs.closeSync(descriptor);
  };
  return {
    write(bytes, length, position = end) {
      writeFully(descriptor, bytes, length, position);
      end = Math.max(end, position + length);
    },
    commit() {
      close();
      fs.renameSync(temporary, nativePath(path));
      isCommitted = true;
    },
    discard() {
      close();
      if (!isCommitted) unlinkQuietly(temporary);
    },
  };
}

export function writeAtomically(path: string, ...contents: Buffer[]): void {
  const file = createFile(path);
  try {
    for (const content of contents) file.write(content, content.length);
    file.commit();
  } catch (error) {
    file.discard();
    throw error;
  }
}

/** Copies `length` bytes of an open file into a new one. Returns false, and leaves nothing, if it has fewer. */
export async function copyPart(
  source: number,
  start: number,
  length: number,
  path: string,
  scheduler: Scheduler,
): Promise<boolean> {
  const chunk = Buffer.allocUnsafe(Math.min(length, COPY_CHUNK_SIZE));
  const file = createFile(path);
  try {
    for (let done = 0; done < length;) {
      const count = fs.readSync(source, chunk, 0, Math.min(length - done, chunk.length), start + done);
      if (count === 0) return false;
      file.write(chunk, count);
      done += count;
      if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
    }
    file.commit();
    return true;
  } finally {
    file.discard();
  }
}

/** Returns false if the file exists already. */
export function createExclusively(path: string): boolean {
  try {
    fs.closeSync(fs.openSync(nativePath(path), 'wx', PRIVATE_FILE));
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

/** Renews the modification time of a file, if it still exists. njs has no `utimes`. */
export function touch(path: string): void {
  try {
    fs.writeFileSync(nativePath(path), '.', { flag: 'r+' });
  } catch {
    // It is gone, or the disk is full; either way it will simply look old.
  }
}

/** Writes over the start of a file. Truncating it first would make ext4 flush it. */
export function overwrite(path: string, bytes: Buffer, length: number): void {
  const descriptor = fs.openSync(nativePath(path), tryStatUntracked(path, true) ? 'r+' : 'w', PRIVATE_FILE);
  try {
    fs.writeSync(descriptor, bytes, 0, length, 0);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Shows the start of a file to `change`, and writes what that returns over it. Returns the file as it is then. */
export function amend(path: string, length: number, change: (start: Buffer) => Buffer | undefined): Stats {
  const descriptor = fs.openSync(nativePath(path), 'r+');
  try {
    const bytes = change(readPart(descriptor, 0, length));
    if (bytes) fs.writeSync(descriptor, bytes, 0, bytes.length, 0);
    return statOpenFile(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export function append(path: string, bytes: Buffer): void {
  fs.appendFileSync(nativePath(path), bytes, { mode: PRIVATE_FILE });
}

export function ensureDirectory(path: string): void {
  if (tryStatUntracked(path, true)) return;
  try {
    fs.mkdirSync(nativePath(path), PRIVATE_DIRECTORY);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
}

export function rename(from: string, to: string): void {
  fs.renameSync(nativePath(from), nativePath(to));
}

export function remove(path: string): void {
  unlinkQuietly(nativePath(path));
}

function unlinkQuietly(path: string | Buffer): void {
  try {
    fs.unlinkSync(path);
  } catch {
    // Another worker was quicker.
  }
}
