// Finds the cached page for a request. This is the core of a cache hit, which hosts/nginx/module.ts drives:
// 1. `withRecordPath` hashes everything in the request that can shape the page, which gives the path of its record.
// 2. `findRecord` reads that record, and stats the directory to see that no entry was added, removed or renamed.
// 3. `pageOf` turns the record into a reply, whose body is a second file beside the record.
//
// So a hit hashes once, stats the directory and reads those two files. It parses no setting. A change that leaves the
// directory itself alone, such as a file that grows, is noticed when the page expires and is revalidated (see
// revalidate.ts). Everything here runs for every request, so it must stay small.
import { knownArguments } from '../../listing/model/arguments';
import { tryStatUntracked } from '../../platform/disk/untracked';
import { sha256OfText } from '../../platform/engine/sha256';
import { preferredFormats } from '../../platform/text/http/accept';
import type { Page } from '../model/reply';
import type { RawRequest } from '../model/request';
import { isIntact, readRecord, type CacheRecord, type RecordFile } from './record';
import { BUNDLE_VERSION } from './version.baked';

/** The record of a cached listing. Its times are in milliseconds. */
export interface PageRecord extends CacheRecord, RecordFile {
  /**
   * These four come from a stat of the directory before the render, and change whenever an entry is added, removed or
   * renamed, or the directory is replaced. If it was still changing then, the ctime is NaN and so matches nothing.
   */
  directoryCtime: number;
  directoryMtime: number;
  directoryInode: number;
  directoryDevice: number;
  /** When the render began. An update compares it, so that it never changes the record of a later render. */
  renderedAt: number;
  /** When the render began, or that of the oldest cached fragment in the page. Revalidation does not renew it. */
  madeAt: number;
  /** When the page was last known to match the disk: the start of its render or of its last revalidation. */
  validAt: number;
  /**
   * When the next revalidation is to begin. A long one begins before the page expires, so that the other requests can
   * use the page meanwhile and need not wait.
   */
  revalidateAt: number;
  /**
   * From this time on, the page has to be revalidated or rendered again before it is sent. Only a request that
   * cannot get the memory for that may still be sent the expired page (see pages.ts).
   */
  expiresAt: number;
  /** The value of `$autols_cache_ttl`, in milliseconds. */
  ttl: number;
  /** The number of system calls that a revalidation takes, or 0 if the page has to be rendered again instead. */
  cost: number;
  /** Identifies the nginx configuration that the page was rendered under. */
  configDigest: string;
  /**
   * The `workerStamp` of the last worker that found `configDigest` to be its own, which need not look again. It is 0 if
   * the page was rendered under a doubt, since a worker's configuration can change when that ends.
   */
  checkedBy: number;
  /** The suffix of the body before this one, or empty. That file is kept, because nginx may be about to send it. */
  previousSuffix: string;
  /** The size of the gzip copy of the body, or 0 if there is none yet (see gzip.ts). */
  gzipSize: number;
  /** The modification time of that copy, even of an unfinished one. */
  gzipMtime: number;
  /** How many more hits nginx is to compress itself before a gzip copy is made. */
  hitsUntilGzip: number;
  metadata: Page['metadata'];
}

/** A record that is about to be written. */
export type NewPageRecord = Omit<PageRecord, keyof RecordFile>;

/**
 * Calls `use` with the path of the record for this request. Taking a callback saves a promise on every cache hit.
 *
 * `dependsOnVariables` is true where the location's `index` or `try_files` uses variables that the key does not cover.
 * Such a page gets a different key, which the cache hit in module.ts never asks for. Its requests therefore always
 * reach `respond`, which looks for a welcome file first.
 */
export function withRecordPath<T>(
  cache: string,
  rawRequest: RawRequest,
  dependsOnVariables: boolean,
  use: (path: string) => T,
): T | Promise<Awaited<T>> {
  const { args, captures } = rawRequest;
  // Different pages must never get the same key, so the separator "\0/" must not occur inside a part. It
  // cannot: nginx accepts no NUL in a request, and the only NUL in our strings is the marker of an invalid byte, which
  // is always followed by a character from 0x80 up, never by a slash (see platform/text/encoding/bytes.ts). The number
  // of captures is included to show where they end and the settings begin.
  const key = [
    BUNDLE_VERSION,
    dependsOnVariables,
    rawRequest.hasOddSlashes,
    rawRequest.server,
    rawRequest.port,
    rawRequest.path,
    rawRequest.uri,
    rawRequest.root,
    preferredFormats(rawRequest.accept),
    rawRequest.languages,
    args && knownArguments(args).join('&'),
    captures?.length,
    captures?.join('\0/'),
    rawRequest.joinedSettings,
  ];
  return sha256OfText(key.join('\0/'), (sum) => use(`${cache}/pages/${sum.slice(0, 40)}`));
}

/**
 * Returns the record at `path`, provided that it describes the directory as it was when the request arrived, or later.
 * Whether the page has expired is for the caller to check.
 */
export function findRecord(path: string, rawRequest: RawRequest): PageRecord | undefined {
  const record = readRecord(path) as PageRecord | undefined;
  if (!record?.metadata) return undefined;
  // A render or revalidation that began after this request arrived is fresh enough for it. So however fast a directory
  // changes, all the requests that were waiting can share one render. But a record from the future was written before
  // the clock was set back, and would not expire in time.
  if (record.validAt > rawRequest.arrivedAt) return record.validAt <= Date.now() ? record : undefined;
  const directory = tryStatUntracked(rawRequest.path);
  const isSame =
    directory?.ctimeMs === record.directoryCtime &&
    directory.mtimeMs === record.directoryMtime &&
    directory.ino === record.directoryInode &&
    directory.dev === record.directoryDevice;
  return isSame ? record : undefined;
}

/**
 * Returns the reply for a record without touching the disk, from the gzip copy if there is one and the request takes
 * it. The file is checked for damage when it is sent.
 */
export function pageOf(path: string, record: NewPageRecord, takesGzip: boolean): Page {
  const { metadata, gzipSize } = record;
  const plain: Page = { kind: 'page', metadata, size: record.size, mtime: record.mtime, file: path + record.suffix };
  if (!takesGzip || gzipSize === 0) return plain;
  return { kind: 'page', metadata, size: gzipSize, mtime: record.gzipMtime, file: gzipFileOf(path, record), plain };
}

export function gzipFileOf(path: string, { suffix }: Pick<PageRecord, 'suffix'>): string {
  return `${path}${suffix}.gz`;
}

export function hasIntactGzip(path: string, record: PageRecord): boolean {
  return isIntact(tryStatUntracked(gzipFileOf(path, record)), { size: record.gzipSize, mtime: record.gzipMtime });
}
