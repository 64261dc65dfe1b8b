// Unpacks the lookup tables that tables.baked.ts has computed.
import { PACKED_CRC_TABLES, PACKED_FIXED_CODES } from './tables.baked';

export function isLittleEndian(): boolean {
  return new Uint8Array(new Uint16Array([1]).buffer)[0] === 1;
}

/** Returns the lists of these lengths that were packed one after another. */
function unpack(packed: string, lengths: number[]): Int32Array[] {
  const bytes = Buffer.from(packed, 'base64');
  if (!isLittleEndian()) bytes.swap32();
  let offset = bytes.byteOffset;
  return lengths.map((length) => {
    const list = new Int32Array(bytes.buffer, offset, length);
    offset += 4 * length;
    return list;
  });
}

/** Table n gives the effect on the checksum of a byte that is followed by n more, so four bytes take one step. */
export function crcTables(): Int32Array[] {
  return unpack(PACKED_CRC_TABLES, [256, 256, 256, 256]);
}

/** The bits to write for each part of a block with fixed codes, lowest bit first. */
export interface FixedCodes {
  /** The code of each byte. It has 8 bits for a byte below 144, and 9 for the others. */
  literalBits: Int32Array;
  /** The code of each length of a match, up to 258. */
  lengthBits: Int32Array;
  lengthBitCounts: Int32Array;
  /** The code of each range of distances. It has 5 bits. */
  distanceBits: Int32Array;
}

export function fixedCodes(): FixedCodes {
  const [literalBits, lengthBits, lengthBitCounts, distanceBits] = unpack(PACKED_FIXED_CODES, [256, 259, 259, 30]);
  return { literalBits, lengthBits, lengthBitCounts, distanceBits };
}
