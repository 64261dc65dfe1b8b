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
import { endOfRecord, parseRecord, type CacheRecord } from './record';

/** Creates the cache directory and the subdirectory that is to contain `path`, unless they exist. */
export function ensureCacheDirectories(path: string): void {
  const directory = directoryOf(path).slice(0, -1);
  if (tryStatUntracked(directory)) return;
  ensureDirectory(directoryOf(directory));
  ensureDirectory(directory);
}

/** A record is padded with this many spaces, so that an update in place can make its JSON a little longer. */
const PADDING = 32;

/** Pads the JSON to `length` bytes and writes it twice. The two dots are placeholders for the length. */
function encodeRecord(json: string, length: number): Buffer {
  const line = json + ' '.repeat(length - Buffer.byteLength(json));
  const bytes = Buffer.from(`..${line}${line}`);
  bytes[0] = length >> 8;
  bytes[1] = length & 255;
  return bytes;
}

/** Returns the fields that every record has, from a stat of the body that was just written. */
export function recordForBody(path: string, suffix: string): CacheRecord {
  const { size = NaN, mtimeMs = NaN } = tryStatUntracked(path + suffix) ?? {};
  return { suffix, size, mtime: mtimeMs };
}

/** Creates or replaces a whole record file in one atomic step. */
export function writeRecord(path: string, record: CacheRecord, dependencies: Buffer): void {
  const json = JSON.stringify(record);
  writeAtomically(path, encodeRecord(json, Buffer.byteLength(json) + PADDING), dependencies);
}

/**
 * Applies `changes` to `record` and to the start of its file, which takes a tenth of the time of `writeRecord`. The
 * file is left alone if the page has been rendered again meanwhile, or if the new JSON does not fit.
 */
export function updateRecord(path: string, record: PageRecord, changes: Partial<PageRecord>): void {
  const json = JSON.stringify(Object.assign(record, changes));
  updateStartOfFile(path, 2 * (Buffer.byteLength(json) + 4 * PADDING), (bytes) => {
    const stored = parseRecord(bytes) as PageRecord | undefined;
    if (stored?.renderedAt !== record.renderedAt || stored.suffix !== record.suffix) return undefined;
    // The other fields are kept as they are stored, since another request may have changed them.
    const merged = JSON.stringify(Object.assign(stored, changes));
    const length = endOfRecord(bytes) / 2 - 1;
    return Buffer.byteLength(merged) <= length ? encodeRecord(merged, length) : undefined;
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
  if (!wasEmptied(cache, error)) host.error(describeCacheError(cache, error));
}

export function describeCacheError(cache: string, error: unknown): string {
  return `cannot write to the cache ${cache} (${messageOf(error)}); make it writable for nginx's workers, or set $autols_cache`;
}

/** Whether an error only means that someone has emptied the cache. That is allowed at any time, so it is not logged. */
export function wasEmptied(cache: string, error: unknown): boolean {
  return errorCode(error) === 'ENOENT' && tryStatUntracked(directoryOf(cache)) !== undefined;
}
