/** Continues `checksum` over the first `length` bytes of the buffer. */
export type Crc32 = (checksum: number, length: number) => number;

/**
 * No engine has a native CRC-32. An interpreter pays by the operation, so this takes four bytes in
 * each step, through two tables of 16 bits.
 */
export function crc32Over(memory: ArrayBuffer): Crc32 {
  const byByte = new Int32Array(256);
  for (let index = 0; index < 256; index++) {
    let value = index;
    for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
    byByte[index] = value;
  }
  const bytes = new Uint8Array(memory);
  const words = new Int32Array(memory);
  const isLittleEndian = new Uint8Array(new Uint16Array([1]).buffer)[0] === 1;
  let halves: Int32Array[] | undefined;

  return (checksum, length) => {
    let crc = ~checksum;
    // Making the wide tables takes as long as a few hundred kilobytes do without them.
    if (isLittleEndian && length >= 65536) halves ??= wideTables(byByte);
    const wordCount = halves ? length >> 2 : 0;
    if (halves) {
      const [low, high] = halves;
      for (let at = 0; at < wordCount; at++) {
        crc ^= words[at];
        crc = low[crc & 0xffff] ^ high[crc >>> 16];
      }
    }
    for (let at = wordCount * 4; at < length; at++) crc = byByte[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
    return ~crc >>> 0;
  };
}

function wideTables(byByte: Int32Array): Int32Array[] {
  const afterZeroByte = (table: Int32Array): Int32Array => table.map((value) => byByte[value & 0xff] ^ (value >>> 8));
  const combine = (first: Int32Array, second: Int32Array): Int32Array => {
    const table = new Int32Array(65536);
    for (let index = 0; index < 65536; index++) table[index] = first[index & 0xff] ^ second[index >> 8];
    return table;
  };
  const afterOne = afterZeroByte(byByte);
  const afterTwo = afterZeroByte(afterOne);
  return [combine(afterZeroByte(afterTwo), afterTwo), combine(afterOne, byByte)];
}
