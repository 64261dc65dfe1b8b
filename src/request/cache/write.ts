// Writes to the cache: creates its directories, writes and updates record files (see record.ts for their format), and
// reports the errors that come of it.
import type { Settings } from '../../config/settings/table';
import { errorCode, tryStatUntracked } from '../../platform/disk/untracked';
import { updateStartOfFile, ensureDirectory, writeAtomically } from '../../platform/disk/write';
import { messageOf } from '../../platform/errors';
import { directoryOf } from '../../platform/text/parsing/paths';
import type { Host } from '../model/host';
import type { Request } from '../model/request';
import type { PageRecord } from './lookup';
import { hasEqualCopies, lengthOfCopy, NUMBER_FIELDS, numbersIn, type CacheRecord, type NumberField } from './record';

/** Creates the cache directory and the subdirectory that is to contain `path`, unless they exist. */
export function ensureCacheDirectories(path: string): void {
  const directory = directoryOf(path).slice(0, -1);
  if (tryStatUntracked(directory)) return;
  ensureDirectory(directoryOf(directory));
  ensureDirectory(directory);
}

/** Returns the fields that every record has, from a stat of the body that was just written. */
export function recordForBody(path: string, suffix: string): CacheRecord {
  const { size = NaN, mtimeMs = NaN } = tryStatUntracked(path + suffix) ?? {};
  return { suffix, size, mtime: mtimeMs };
}

/** Creates or replaces a whole record file in one atomic step. */
export function writeRecord(path: string, record: CacheRecord, dependencies: Buffer): void {
  'use lazy';
  const fields: Record<string, unknown> = {};
  Object.assign(fields, record, { bytes: undefined });
  const numbers = new Float64Array(NUMBER_FIELDS.length);
  NUMBER_FIELDS.forEach((name, index) => {
    numbers[index] = Number(fields[name]);
    fields[name] = undefined;
  });
  const json = Buffer.from(JSON.stringify(fields));
  // The two lengths come first in `NUMBER_FIELDS`, and are known only now.
  numbers.set([json.length, dependencies.length]);
  const numberBytes = Buffer.from(numbers.buffer);
  writeAtomically(path, Buffer.concat([numberBytes, json, numberBytes, json]), dependencies);
}

/** Whether the start of a record file is from the same render as `record`, whatever has been updated since. */
export function isFileOf(record: PageRecord, bytes: Buffer): boolean {
  return numbersIn(bytes)[NUMBER_FIELDS.indexOf('renderedAt')] === record.renderedAt;
}

/** The fields of a page's record that can be changed in place. */
export type RecordChanges = Partial<Pick<PageRecord, NumberField>>;

/**
 * Applies `changes` to `record` and to its file, in a fraction of the time of `writeRecord`. The other fields stay as
 * they are in the file, since another request may have changed them. If the page has been rendered again meanwhile, the
 * file is left alone.
 */
export function updateRecord(path: string, record: PageRecord, changes: RecordChanges): void {
  Object.assign(record, changes);
  const length = lengthOfCopy(record.jsonLength);
  updateStartOfFile(path, 2 * length, (bytes) => {
    if (!hasEqualCopies(bytes, length) || !isFileOf(record, bytes)) return undefined;
    const numbers = numbersIn(bytes);
    for (const name in changes) numbers[NUMBER_FIELDS.indexOf(name as NumberField)] = record[name as NumberField];
    bytes.copyWithin(length, 0, length);
    return bytes;
  });
}

/** Counts a hit that nginx has to compress, because the page has no gzip copy yet (see gzip.ts). */
export function countTowardsGzip(log: Pick<Host, 'error'>, cache: string, path: string, record: PageRecord): void {
  try {
    updateRecord(path, record, { hitsUntilGzip: record.hitsUntilGzip - 1 });
  } catch (error) {
    logCacheError(log, cache, error);
  }
}

/** What the caches of pages and fragments need to know about a request. `cache` is the cache directory. */
export interface CacheContext {
  cache: string;
  request: Request;
  settings: Settings;
  host: Host;
}

export function logCacheError(host: Pick<Host, 'error'>, cache: string, error: unknown): void {
  'use lazy';
  if (!wasEmptied(cache, error)) host.error(describeCacheError(cache, error));
}

export function describeCacheError(cache: string, error: unknown): string {
  return `cannot write to the cache ${cache} (${messageOf(error)}); make it writable for nginx's workers, or set $autols_cache`;
}

/** Whether an error only means that someone has emptied the cache. That is allowed at any time, so it is not logged. */
export function wasEmptied(cache: string, error: unknown): boolean {
  return errorCode(error) === 'ENOENT' && tryStatUntracked(directoryOf(cache)) !== undefined;
}
