// Reads record files. Each cached page or archive is two files: a record, which is named by the digest of its key, and
// the body, whose name is that of the record plus a suffix. A record file contains, in this order:
// 1. The fields in `NUMBER_FIELDS`, as 64-bit floats. Every hit reads them and every revalidation changes some, and njs
//    0.7.9 is slow to decode, parse and write JSON.
// 2. The other fields, as JSON. They never change.
// 3. Both of these again. A reader that finds the two copies different has met damage or a half-written update, and
//    treats the record as missing. This is much cheaper than computing a checksum in JavaScript.
// 4. For a page, its dependencies as JSON. They can be long, so they come last and only revalidation parses them.
//
// The code that writes records is in a file of its own, because a cache hit does not need it.
import { tryStatUntracked, tryReadPart, type Stats } from '../../platform/disk/untracked';
import { decodePart } from '../../platform/engine/strings';
import { isNjsBefore } from '../../platform/engine/version';

/** Reading this many bytes gets both copies of nearly every record, and the dependencies of a small page. */
const USUAL_LENGTH = 3072;
/** The JSON of a record is at most this long, which is far more than nginx allows for the headers in it. */
const LONGEST_JSON = 2 ** 20;

/** The numbers of all kinds of record. Those that a record does not have are stored as NaN. */
export const NUMBER_FIELDS = [
  'jsonLength',
  'dependenciesLength',
  'size',
  'mtime',
  'madeAt',
  'renderedAt',
  'validAt',
  'revalidateAt',
  'expiresAt',
  'ttl',
  'cost',
  'checkedBy',
  'directoryCtime',
  'directoryMtime',
  'directoryInode',
  'directoryDevice',
  'gzipSize',
  'gzipMtime',
  'hitsUntilGzip',
] as const;

export type NumberField = (typeof NUMBER_FIELDS)[number];

export interface CacheRecord {
  /** The path of the body is the path of the record followed by this suffix. */
  suffix: string;
  /** The size of the body when it was stored. With `mtime`, it shows whether the file is still the same. */
  size: number;
  mtime: number;
}

/** What a record that was read from a file knows about that file. */
export interface RecordFile {
  /** The lengths of the second and the fourth part of the file, in bytes. */
  jsonLength: number;
  dependenciesLength: number;
  /** The start of the file, as far as it was read. */
  bytes: Buffer;
}

/** Returns a view of the numbers at the start of `bytes`, through which they can also be changed. */
export function numbersIn(bytes: Buffer): Float64Array {
  return new Float64Array(bytes.buffer, bytes.byteOffset, NUMBER_FIELDS.length);
}

/** Returns the length of one copy of the record, given that of its JSON. */
export function lengthOfCopy(jsonLength: number): number {
  return 8 * NUMBER_FIELDS.length + jsonLength;
}

/** Whether `bytes` starts with two equal copies of this length. */
export function hasEqualCopies(bytes: Buffer, length: number): boolean {
  return bytes.length >= 2 * length && bytes.slice(0, length).equals(bytes.slice(length, 2 * length));
}

/** Returns the record at `path` without parsing its dependencies, or undefined if it is missing or damaged. */
export function readRecord(path: string): unknown {
  // On njs 0.7.9, failing to open a file takes far longer than a stat.
  if (isNjsBefore(0x000800) && !tryStatUntracked(path)) return undefined;
  let bytes = tryReadPart(path, 0, USUAL_LENGTH);
  const start = lengthOfCopy(0);
  if (!bytes || bytes.length < start) return undefined;
  let numbers = numbersIn(bytes);
  // `jsonLength` comes first in `NUMBER_FIELDS`.
  const jsonLength = numbers[0];
  // The length is checked this far before it is trusted, since the copies can only be compared with its help.
  if (!(jsonLength > 1 && jsonLength <= LONGEST_JSON && jsonLength % 1 === 0)) return undefined;
  const length = start + jsonLength;
  if (2 * length > USUAL_LENGTH) {
    bytes = tryReadPart(path, 0, 2 * length);
    if (!bytes || bytes.length < start) return undefined;
    numbers = numbersIn(bytes);
  }
  if (!hasEqualCopies(bytes, length)) return undefined;
  let record: Record<string, unknown>;
  try {
    record = JSON.parse(decodePart(bytes, start, length)) as Record<string, unknown>;
  } catch {
    // Both copies are damaged alike. The render that follows replaces the file.
    return undefined;
  }
  for (let index = 0; index < NUMBER_FIELDS.length; index++) record[NUMBER_FIELDS[index]] = numbers[index];
  record.bytes = bytes;
  return record;
}

/** Whether the file with the body exists and has the expected size and, if one is given, modification time. */
export function isIntact(body: Stats | undefined, { size, mtime }: { size: number; mtime?: number }): boolean {
  return body?.size === size && (mtime === undefined || body.mtimeMs === mtime);
}
