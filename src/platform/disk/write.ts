// Writes files in the cache directory. Only the workers' user may read them, because a cached page can show what only
// one logged-in visitor may see.
import fs from 'fs';
import type { Scheduler } from '../scheduler';
import { errorCode, nativePath, tryStatUntracked, readPart, statOpenFile, type Stats } from './untracked';

const PRIVATE_FILE = 0o600;
const PRIVATE_DIRECTORY = 0o700;
const COPY_CHUNK_SIZE = 256 * 1024;

/** A file that is written under a temporary name, so that no reader ever sees it half finished. */
export interface NewFile {
  /** Writes the first `length` bytes at `position`, or at the end of the file if no position is given. */
  write(bytes: Buffer, length: number, position?: number): void;
  /** Renames the finished file to its real name, atomically. */
  commit(): void;
  /** Removes the file unless it was committed. */
  discard(): void;
}

/** Writes the first `length` bytes at `position`, in as many system calls as that takes. */
export function writeFully(descriptor: number, bytes: Buffer, length: number, position: number): void {
  for (let done = 0; done < length;) done += fs.writeSync(descriptor, bytes, done, length - done, position + done);
}

/**
 * Creates a file under a name that no other has. The name has the time in it, because the first random number of a
 * request is costly on njs. It can still be taken, as by a process with the same ID in another container.
 */
function openTemporaryFile(path: string): { temporary: string | Buffer; descriptor: number } {
  for (let number = Date.now(); ; number++) {
    const temporary = nativePath(`${path}.${process.pid}-${number}.tmp`);
    try {
      return { temporary, descriptor: fs.openSync(temporary, 'wx', PRIVATE_FILE) };
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
    }
  }
}

export function createFile(path: string): NewFile {
  const { temporary, descriptor } = openTemporaryFile(path);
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

/**
 * Copies `length` bytes of an open file into a new file. If the source ends early, it returns false and creates
 * nothing.
 */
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

/**
 * Creates an empty file, or returns false if it exists already. Only one worker can succeed, so this can take a lock.
 */
export function createExclusively(path: string): boolean {
  try {
    fs.closeSync(fs.openSync(nativePath(path), 'wx', PRIVATE_FILE));
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

/**
 * Renews the modification time of a file, if it still exists. njs has no `utimes`, so this overwrites the first byte.
 */
export function touch(path: string): void {
  try {
    fs.writeFileSync(nativePath(path), '.', { flag: 'r+' });
  } catch {
    // The file is gone, or the disk is full. The only consequence is that the file looks older than it is.
  }
}

/**
 * Writes over the start of a file, and creates it if need be. It does not truncate, since ext4 would then flush the
 * file.
 */
export function overwrite(path: string, bytes: Buffer, length: number): void {
  const descriptor = fs.openSync(nativePath(path), tryStatUntracked(path) ? 'r+' : 'w', PRIVATE_FILE);
  try {
    fs.writeSync(descriptor, bytes, 0, length, 0);
  } finally {
    fs.closeSync(descriptor);
  }
}

/**
 * Passes the first `length` bytes of a file to `change`, and overwrites the start of the file with the result, if there
 * is one.
 */
export function updateStartOfFile(path: string, length: number, change: (start: Buffer) => Buffer | undefined): void {
  const descriptor = fs.openSync(nativePath(path), 'r+');
  try {
    const bytes = change(readPart(descriptor, 0, length));
    if (bytes) fs.writeSync(descriptor, bytes, 0, bytes.length, 0);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Renews the modification time of a file and keeps its content, by writing its first byte again. Returns its stats. */
export function touchAndStat(path: string): Stats {
  'use lazy';
  const descriptor = fs.openSync(nativePath(path), 'r+');
  try {
    fs.writeSync(descriptor, readPart(descriptor, 0, 1), 0, 1, 0);
    return statOpenFile(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export function append(path: string, bytes: Buffer): void {
  fs.appendFileSync(nativePath(path), bytes, { mode: PRIVATE_FILE });
}

/** Creates a directory unless it exists. Its parent must exist already. */
export function ensureDirectory(path: string): void {
  if (tryStatUntracked(path)) return;
  try {
    fs.mkdirSync(nativePath(path), PRIVATE_DIRECTORY);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
}

export function rename(from: string, to: string): void {
  fs.renameSync(nativePath(from), nativePath(to));
}

/** Removes a file, and ignores any error. */
export function remove(path: string): void {
  unlinkQuietly(nativePath(path));
}

function unlinkQuietly(path: string | Buffer): void {
  try {
    fs.unlinkSync(path);
  } catch {
    // Usually another worker has removed the file first.
  }
}
