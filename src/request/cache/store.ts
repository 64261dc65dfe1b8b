import type { Settings } from '../../config/settings/table';
import { errorCode, tryStatUntracked } from '../../platform/disk/untracked';
import { amend, ensureDirectory, writeAtomically } from '../../platform/disk/write';
import { messageOf } from '../../platform/errors';
import { directoryOf } from '../../platform/text/parsing/paths';
import type { Host } from '../model/host';
import type { Request } from '../model/request';
import type { PageRecord } from './lookup';
import { endOfRecord, parseRecord, type CacheRecord } from './record';

/** Makes the cache directory if need be, and the one inside it that `path` is in. */
export function prepareFor(path: string): void {
  const directory = directoryOf(path).slice(0, -1);
  ensureDirectory(directoryOf(directory));
  ensureDirectory(directory);
}

/** Spare room, so that a record can be changed in place. */
const SLACK = 16;

function encodeRecord(json: string, length: number): Buffer {
  const line = json + ' '.repeat(length - Buffer.byteLength(json));
  const bytes = Buffer.from(`..${line}${line}`);
  bytes[0] = length >> 8;
  bytes[1] = length & 255;
  return bytes;
}

export function describeBody(path: string, suffix: string): CacheRecord {
  const { size = NaN, mtimeMs = NaN } = tryStatUntracked(path + suffix, true) ?? {};
  return { suffix, size, mtime: mtimeMs };
}

export function writeRecord(path: string, record: CacheRecord, dependencies: Buffer): void {
  const json = JSON.stringify(record);
  writeAtomically(path, encodeRecord(json, Buffer.byteLength(json) + SLACK), dependencies);
}

/** In place, which takes a tenth of the time. It leaves alone a record that someone else has changed meanwhile. */
export function amendRecord(path: string, record: PageRecord, changes: Partial<PageRecord>): void {
  const { since, suffix } = record;
  const json = JSON.stringify(Object.assign(record, changes));
  amend(path, 2 * (Buffer.byteLength(json) + 4 * SLACK), (bytes) => {
    const stored = parseRecord(bytes) as PageRecord | undefined;
    const length = endOfRecord(bytes) / 2 - 1;
    const isSame = stored?.since === since && stored.suffix === suffix;
    return isSame && Buffer.byteLength(json) <= length ? encodeRecord(json, length) : undefined;
  });
}

export interface Caching {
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

/** A cache may be emptied at any time, which is no trouble. */
export function wasEmptied(cache: string, error: unknown): boolean {
  return errorCode(error) === 'ENOENT' && tryStatUntracked(directoryOf(cache), true) !== undefined;
}
