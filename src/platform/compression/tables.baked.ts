// The lookup tables of CRC-32 and of deflate's fixed Huffman codes (RFC 1951, sections 3.2.5 and 3.2.6). They are
// computed during the build, since a request would spend longer on them than on compressing a small page.

const numbersBelow = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

/** Table n gives the effect on the checksum of a byte that is followed by n more, so four bytes take one step. */
export function crcTables(): number[][] {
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

interface FixedCodes {
  /** The code of each byte. It has 8 bits for a byte below 144, and 9 for the others. */
  literalBits: number[];
  /** The code of each length of a match, up to 258. */
  lengthBits: number[];
  lengthBitCounts: number[];
  /** The code of each range of distances. It has 5 bits. */
  distanceBits: number[];
}

export function fixedCodes(): FixedCodes {
  const lengths = numbersBelow(259).map(codeOfLength);
  return {
    literalBits: numbersBelow(256).map((byte) => codeOfSymbol(byte)[0]),
    lengthBits: lengths.map(([bits]) => bits),
    lengthBitCounts: lengths.map(([, count]) => count),
    distanceBits: numbersBelow(30).map((symbol) => reversed(symbol, 5)),
  };
}
