// A record describes one cached body. Its file holds the length of its JSON in two bytes; the JSON twice over, which
// shows up any damage and any half-written change; and then the facts that the body was made from.
import { tryStatUntracked, tryReadPart, type Stats } from '../../platform/disk/untracked';
import { decodePart } from '../../platform/engine/strings';
import { isNjsBefore } from '../../platform/engine/version';

/** Holds nearly every record, twice. */
const USUAL_LENGTH = 1536;

export interface CacheRecord {
  /** What the name of the body adds to that of the record. */
  suffix: string;
  size: number;
  mtime: number;
}

export function parseRecord(bytes: Buffer): unknown {
  const length = bytes[0] * 256 + bytes[1];
  const text = decodePart(bytes, 2, 2 + 2 * length);
  const line = text.slice(0, text.length / 2);
  try {
    return length > 0 && text === line + line ? JSON.parse(line) : undefined;
  } catch {
    return undefined;
  }
}

export function readRecord(path: string): unknown {
  // On njs 0.7.9, failing to open a file takes far longer than a stat.
  if (isNjsBefore(0x000800) && !tryStatUntracked(path, true)) return undefined;
  let bytes = tryReadPart(path, 0, USUAL_LENGTH);
  if (bytes && endOfRecord(bytes) > USUAL_LENGTH) bytes = tryReadPart(path, 0, endOfRecord(bytes));
  return bytes && parseRecord(bytes);
}

export function endOfRecord(bytes: Buffer): number {
  return 2 + 2 * (bytes[0] * 256 + bytes[1]);
}

export function isIntact(body: Stats | undefined, { size, mtime }: { size: number; mtime?: number }): boolean {
  return body?.size === size && (mtime === undefined || body.mtimeMs === mtime);
}
