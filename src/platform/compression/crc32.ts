// Computes the CRC-32 that zip and gzip need. No engine has a native one.
import { crcTables, isLittleEndian } from './tables';

/** Continues `checksum`, which is 0 at the start of a file, over the bytes from `start` up to `end`. */
export type Crc32 = (checksum: number, start: number, end: number) => number;

/** Building the wide tables takes as long as they save on about this many bytes. */
const WIDE_TABLES_FROM = 2 ** 20;

/**
 * Returns a CRC-32 function for whatever `bytes` holds when it is called. In an interpreter every operation is costly,
 * so it takes four bytes at a time. Once it has seen much input, it also merges its four tables into two wide ones.
 */
export function createCrc32(bytes: Buffer): Crc32 {
  const [fourth, third, second, first] = crcTables();
  // An Int32Array has to start at a multiple of four in the memory that `bytes` is a part of.
  const { buffer, byteOffset } = bytes;
  const words = new Int32Array(buffer, 0, buffer.byteLength >> 2);
  const takesWords = isLittleEndian();
  let wideTables: Int32Array[] | undefined;
  let total = 0;

  const addBytes = (initial: number, start: number, end: number): number => {
    let crc = initial;
    for (let at = start; at < end; at += 1) crc = fourth[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
    return crc;
  };
  const addWords = (initial: number, start: number, end: number): number => {
    let crc = initial;
    if (wideTables) {
      const [low, high] = wideTables;
      for (let at = start; at < end; at += 1) {
        crc ^= words[at];
        crc = low[crc & 0xffff] ^ high[crc >>> 16];
      }
    } else {
      for (let at = start; at < end; at += 1) {
        crc ^= words[at];
        crc = first[crc & 0xff] ^ second[(crc >> 8) & 0xff] ^ third[(crc >> 16) & 0xff] ^ fourth[crc >>> 24];
      }
    }
    return crc;
  };

  return (checksum, start, end) => {
    const firstWord = (byteOffset + start + 3) >> 2;
    const endWord = (byteOffset + end) >> 2;
    if (!takesWords || firstWord >= endWord) return ~addBytes(~checksum, start, end) >>> 0;
    total += end - start;
    if (total >= WIDE_TABLES_FROM) wideTables ??= [mergeTables(first, second), mergeTables(third, fourth)];
    const afterHead = addBytes(~checksum, start, 4 * firstWord - byteOffset);
    return ~addBytes(addWords(afterHead, firstWord, endWord), 4 * endWord - byteOffset, end) >>> 0;
  };
}

/** Returns the table for two bytes in a row, given the table of each. */
function mergeTables(first: Int32Array, second: Int32Array): Int32Array {
  const table = new Int32Array(65536);
  for (let index = 0; index < 65536; index++) table[index] = first[index & 0xff] ^ second[index >> 8];
  return table;
}
