// Computes the CRC-32 that a zip stores for each file. It takes eight bytes at a step ("slicing by 8"), which keeps up
// with a fast network. The server's version is shaped for njs, and needs its Buffer and baked tables.

/** Table `n`, at `256 * n`, has the checksum of each byte when `n` zeros follow it. */
const TABLES = new Int32Array(8 * 256);
for (let index = 0; index < TABLES.length; index++) {
  let value = index < 256 ? index : TABLES[index - 256];
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  TABLES[index] = value;
}

/** Continues `checksum`, which is 0 at the start of a file, with more bytes. */
export function crc32(bytes: Uint8Array, checksum: number): number {
  let state = ~checksum;
  let at = 0;
  for (const end = bytes.length - 7; at < end; at += 8) {
    state =
      TABLES[1792 + ((state ^ bytes[at]) & 255)] ^
      TABLES[1536 + (((state >>> 8) ^ bytes[at + 1]) & 255)] ^
      TABLES[1280 + (((state >>> 16) ^ bytes[at + 2]) & 255)] ^
      TABLES[1024 + ((state >>> 24) ^ bytes[at + 3])] ^
      TABLES[768 + bytes[at + 4]] ^
      TABLES[512 + bytes[at + 5]] ^
      TABLES[256 + bytes[at + 6]] ^
      TABLES[bytes[at + 7]];
  }
  for (; at < bytes.length; at++) state = (state >>> 8) ^ TABLES[(state ^ bytes[at]) & 255];
  return ~state >>> 0;
}
