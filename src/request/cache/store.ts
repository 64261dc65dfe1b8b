import { errorCode, stat, tryStat, type Stats } from '../../platform/disk/read';
import { ensureDirectory, writeAtomically } from '../../platform/disk/write';
import { messageOf } from '../../platform/fault';
import { directoryOf } from '../../platform/text/paths';
import type { CacheRecord } from './find';

/** Makes the cache directory if need be, and the one inside it that `path` is in. */
export function prepareFor(path: string): void {
  const shelf = directoryOf(path).slice(0, -1);
  ensureDirectory(directoryOf(shelf));
  ensureDirectory(shelf);
}

/** Call this once the body is in place. */
export function writeRecord<Details>(path: string, entry: Omit<CacheRecord<Details>, 'size' | 'mtime'>): void {
  const body = stat(path + entry.suffix);
  const line = JSON.stringify(Object.assign({ size: body.size, mtime: body.mtimeMs }, entry));
  writeAtomically(path, Buffer.from(`${line}\n${line}`));
}

/**
 * A second change within the same tick of the file system's clock would leave the directory's times as they
 * are, so what was read during that tick cannot be cached. Whole seconds betray a coarse clock.
 */
export function hasSettled(directory: Stats, now: number): boolean {
  const tick = directory.ctimeMs % 1000 === 0 ? 2000 : 20;
  return Math.abs(now - directory.ctimeMs) > tick;
}

export function cacheTrouble(cache: string, error: unknown): string {
  return `cannot write to the cache ${cache} (${messageOf(error)}); make it writable for nginx's workers, or set $autols_cache`;
}

/** A cache may be emptied at any time, which is no trouble. */
export function wasEmptied(cache: string, error: unknown): boolean {
  return errorCode(error) === 'ENOENT' && tryStat(directoryOf(cache)) !== undefined;
}
