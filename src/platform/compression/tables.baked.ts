// The lookup tables of CRC-32 and of deflate's fixed Huffman codes (RFC 1951, sections 3.2.5 and 3.2.6). They are
// computed during the build, since a request would spend longer on them than on compressing a small page. They
// are stored in base64, because njs builds an array from a literal one item at a time; tables.ts unpacks them.

const numbersBelow = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

/** Joins lists of numbers, as 32-bit little-endian integers. */
function pack(lists: number[][]): string {
  const numbers = ([] as number[]).concat(...lists);
  const bytes = Buffer.alloc(4 * numbers.length);
  numbers.forEach((number, index) => bytes.writeInt32LE(number | 0, 4 * index));
  return bytes.toString('base64');
}

function crcTables(): number[][] {
  const afterBits = (count: number): number[] =>
    numbersBelow(256).map((byte) =>
      numbersBelow(count).reduce((value) => (value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1), byte),
    );
  return [8, 16, 24, 32].map(afterBits);
}

/** Deflate writes a Huffman code from its highest bit on, but everything else from the lowest. */
function reversed(code: number, bitCount: number): number {
  return numbersBelow(bitCount).reduce((result, bit) => (result << 1) | ((code >> bit) & 1), 0);
}

/** The bits to write for something, lowest bit first, and their number. */
type Code = [bits: number, count: number];

function codeOfSymbol(symbol: number): Code {
  if (symbol < 144) return [reversed(0x30 + symbol, 8), 8];
  if (symbol < 256) return [reversed(0x190 + symbol - 144, 9), 9];
  if (symbol < 280) return [reversed(symbol - 256, 7), 7];
  return [reversed(0xc0 + symbol - 280, 8), 8];
}

/** A length is written as the symbol of a range of lengths, followed by its offset in that range. */
function codeOfLength(length: number): Code {
  if (length === 258) return codeOfSymbol(285);
  const value = Math.max(length - 3, 0);
  const extraBits = Math.max(29 - Math.clz32(value), 0);
  const [bits, count] = codeOfSymbol(257 + 4 * extraBits + (value >> extraBits));
  return [bits | ((value & ((1 << extraBits) - 1)) << count), count + extraBits];
}

const lengthCodes = numbersBelow(259).map(codeOfLength);

export const PACKED_CRC_TABLES = pack(crcTables());
export const PACKED_FIXED_CODES = pack([
  numbersBelow(256).map((byte) => codeOfSymbol(byte)[0]),
  lengthCodes.map(([bits]) => bits),
  lengthCodes.map(([, count]) => count),
  numbersBelow(30).map((symbol) => reversed(symbol, 5)),
]);
