// Computes the CRC-32 that a zip file needs for each member. No engine has a native one.

/** Continues `checksum`, which is 0 at the start of a file, over the first `length` bytes of the shared buffer. */
export type Crc32 = (checksum: number, length: number) => number;

/**
 * Returns a CRC-32 function for whatever the caller has read into `memory`. In an interpreter every operation is
 * costly, so large inputs are processed four bytes at a time, through two tables with 16-bit indexes.
 */
export function createCrc32(memory: ArrayBuffer): Crc32 {
  const byteTable = new Int32Array(256);
  for (let index = 0; index < 256; index++) {
    let value = index;
    for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
    byteTable[index] = value;
  }
  const bytes = new Uint8Array(memory);
  const words = new Int32Array(memory);
  const isLittleEndian = new Uint8Array(new Uint16Array([1]).buffer)[0] === 1;
  let halfWordTables: Int32Array[] | undefined;

  return (checksum, length) => {
    let crc = ~checksum;
    // Building the wide tables takes as long as checksumming a few hundred kilobytes without them, so they are only
    // built once a large input comes.
    if (isLittleEndian && length >= 65536) halfWordTables ??= buildWideTables(byteTable);
    const wordCount = halfWordTables ? length >> 2 : 0;
    if (halfWordTables) {
      const [low, high] = halfWordTables;
      for (let at = 0; at < wordCount; at++) {
        crc ^= words[at];
        crc = low[crc & 0xffff] ^ high[crc >>> 16];
      }
    }
    for (let at = wordCount * 4; at < length; at++) crc = byteTable[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
    return ~crc >>> 0;
  };
}

/** Returns the tables for the low and the high half of a word. They merge the four of "slicing-by-4" in pairs. */
function buildWideTables(byteTable: Int32Array): Int32Array[] {
  const afterZeroByte = (table: Int32Array): Int32Array =>
    table.map((value) => byteTable[value & 0xff] ^ (value >>> 8));
  const combine = (first: Int32Array, second: Int32Array): Int32Array => {
    const table = new Int32Array(65536);
    for (let index = 0; index < 65536; index++) table[index] = first[index & 0xff] ^ second[index >> 8];
    return table;
  };
  const afterOne = afterZeroByte(byteTable);
  const afterTwo = afterZeroByte(afterOne);
  return [combine(afterZeroByte(afterTwo), afterTwo), combine(afterOne, byteTable)];
}
