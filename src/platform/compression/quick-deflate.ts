// A minimal deflate encoder (RFC 1951) for the few kilobytes in which small pages differ from each other.
//
// A library cannot do this job: on njs 0.7.9, fflate needs 8 ms just to start, which is several times a small render,
// and it is seven times slower for each byte. This encoder gives up some size for that speed. It remembers only the
// last place at which it saw four bytes, takes the first match that it finds, and uses the fixed Huffman codes.
import type { FixedCodes } from './tables';

const SHORTEST_MATCH = 4;
const LONGEST_MATCH = 258;
const LONGEST_DISTANCE = 32768;

/**
 * Compresses `input` into blocks that are not final and that end on a byte boundary, so that other deflate data can
 * follow them. The loop calls no helper, because on the built-in engine a call costs as much as encoding a byte.
 */
export function deflateQuickly(input: Buffer, codes: FixedCodes): Buffer {
  const { literalBits, lengthBits, lengthBitCounts, distanceBits } = codes;
  const end = input.length;
  // A byte never takes more than 9 bits.
  const output = Buffer.alloc(end + (end >> 3) + 16);
  // For each hash of four bytes, which has 12 bits, this is where they were last seen.
  const lastSeenAt = new Int32Array(4096);
  let written = 0;
  // These are the bits that do not fill a byte yet. The first three start a block with fixed codes.
  let pending = 0b010;
  let pendingCount = 3;

  for (let at = 0; at < end;) {
    const byte = input[at];
    // Past the end a byte is undefined, which counts as 0.
    const hash = ((byte << 7) ^ (input[at + 1] << 5) ^ (input[at + 2] << 2) ^ input[at + 3]) & 4095;
    const earlier = lastSeenAt[hash];
    lastSeenAt[hash] = at;
    let length = 0;
    // A 0 means that these bytes have not been seen yet, so the very first ones are never matched.
    if (earlier > 0 && at - earlier <= LONGEST_DISTANCE) {
      const longest = end - at < LONGEST_MATCH ? end - at : LONGEST_MATCH;
      while (length < longest && input[at + length] === input[earlier + length]) length += 1;
    }

    if (length < SHORTEST_MATCH) {
      pending |= literalBits[byte] << pendingCount;
      at += 1;
      // Most codes have 8 bits, and so complete exactly one byte.
      output[written] = pending;
      written += 1;
      pending >>= 8;
      if (byte < 144) continue;
      pendingCount += 1;
    } else {
      pending |= lengthBits[length] << pendingCount;
      pendingCount += lengthBitCounts[length];
      // The length is written out first, since it and the distance together may not fit into 32 bits.
      for (; pendingCount > 7; pendingCount -= 8, pending >>= 8) output[written++] = pending;
      // A distance is written as the code of a range of distances, followed by its offset in that range.
      const distance = at - earlier - 1;
      const extraBits = distance < 4 ? 0 : 30 - Math.clz32(distance);
      const code = distanceBits[2 * extraBits + (distance >> extraBits)];
      pending |= (code | ((distance & ((1 << extraBits) - 1)) << 5)) << pendingCount;
      pendingCount += 5 + extraBits;
      at += length;
    }
    for (; pendingCount > 7; pendingCount -= 8, pending >>= 8) output[written++] = pending;
  }

  // Seven zero bits end the block. Three more start an empty stored block, which is padded to a byte boundary and has
  // the length 0x0000, followed by its complement 0xffff.
  output[written] = pending;
  written += Math.ceil((pendingCount + 10) / 8) + 4;
  output.fill(0xff, written - 2, written);
  return output.slice(0, written);
}
