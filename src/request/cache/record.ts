// Reads record files. Each cached page or archive is two files: a record, which is named by the digest of its key, and
// the body, whose name is that of the record plus a suffix. A record file contains, in this order:
// 1. The length of the JSON in bytes, as two bytes, big-endian.
// 2. The record as JSON, padded with spaces so that it can be updated in place.
// 3. The same JSON again. A reader that finds the two copies different has met damage or a half-written update, and
//    treats the record as missing. This is much cheaper than computing a checksum in JavaScript.
// 4. For a page, its dependencies as JSON. They can be long, so they come last and only revalidation reads them.
//
// The code that writes records is in a file of its own, because a cache hit does not need it.
import { tryStatUntracked, tryReadPart, type Stats } from '../../platform/disk/untracked';
import { decodePart } from '../../platform/engine/strings';
import { isNjsBefore } from '../../platform/engine/version';

/** Reading this many bytes gets both copies of nearly every record in one call. */
const USUAL_LENGTH = 1536;

export interface CacheRecord {
  /** The path of the body is the path of the record followed by this suffix. */
  suffix: string;
  /** The size of the body when it was stored. With `mtime`, it shows whether the file is still the same. */
  size: number;
  mtime: number;
}

/** Parses the start of a record file. Returns undefined if the record is damaged or half written. */
export function parseRecord(bytes: Buffer): unknown {
  const length = bytes[0] * 256 + bytes[1];
  const text = decodePart(bytes, 2, 2 + 2 * length);
  const json = text.slice(0, text.length / 2);
  try {
    return length > 0 && text === json + json ? JSON.parse(json) : undefined;
  } catch {
    return undefined;
  }
}

/** Returns the record at `path` without its dependencies, or undefined if it is missing or damaged. */
export function readRecord(path: string): unknown {
  // On njs 0.7.9, failing to open a file takes far longer than a stat.
  if (isNjsBefore(0x000800) && !tryStatUntracked(path)) return undefined;
  let bytes = tryReadPart(path, 0, USUAL_LENGTH);
  if (bytes && endOfRecord(bytes) > USUAL_LENGTH) bytes = tryReadPart(path, 0, endOfRecord(bytes));
  return bytes && parseRecord(bytes);
}

/** Returns the offset at which the second copy of the JSON ends, and the dependencies begin. */
export function endOfRecord(bytes: Buffer): number {
  return 2 + 2 * (bytes[0] * 256 + bytes[1]);
}

/** Whether the file with the body exists and has the expected size and, if one is given, modification time. */
export function isIntact(body: Stats | undefined, { size, mtime }: { size: number; mtime?: number }): boolean {
  return body?.size === size && (mtime === undefined || body.mtimeMs === mtime);
}
