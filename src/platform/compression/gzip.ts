// The frame of a gzip file (RFC 1952), and a quick way to make one for a text that largely consists of known parts.
//
// Deflate data is a series of blocks. Pieces that were compressed separately can therefore be joined, as long as each
// ends on a byte boundary and only the last block is marked as final. The checksum at the end covers the whole text.
import { createCrc32 } from './crc32';
import { deflateQuickly } from './quick-deflate';
import { fixedCodes } from './tables';

/** The trailer is the CRC-32 and the length of the text, as four bytes each. */
export const TRAILER_SIZE = 8;

/** Returns a header without a name or a time, so that the same text always gives the same file. */
export function gzipHeader(): Buffer {
  return Buffer.from('1f8b0800000000000003', 'hex');
}

export function gzipTrailer(checksum: number, length: number): Buffer {
  const trailer = Buffer.alloc(TRAILER_SIZE);
  trailer.writeUInt32LE(checksum, 0);
  trailer.writeUInt32LE(length, 4);
  return trailer;
}

/** A text that was compressed during the build. */
export interface KnownPart {
  text: string;
  /** The compressed text in base64. It ends on a byte boundary, and its last block is not final. */
  deflated: string;
  /** The CRC-32 of the text alone. */
  checksum: number;
  /** For each bit of the checksum before the text, the bits that it flips in the checksum after the text. */
  flippedBits: number[];
}

/** A known part is looked for only within this many bytes after the previous one, since a search is not free. */
const LONGEST_GAP = 2048;
/** A piece under this size gains too little from being compressed on its own, and is stored as it is. */
const SHORTEST_COMPRESSED = 256;

/** Returns where `knownParts` are in a text, provided that they come in their order and near its start. */
function findParts(text: Buffer, knownParts: KnownPart[]): { part: KnownPart; start: number; end: number }[] {
  const found = [];
  let at = 0;
  for (const part of knownParts) {
    const bytes = Buffer.from(part.text);
    const gap = text.slice(at, at + LONGEST_GAP + bytes.length).indexOf(bytes);
    if (gap < 0) continue;
    found.push({ part, start: at + gap, end: at + gap + bytes.length });
    at += gap + bytes.length;
  }
  return found;
}

/** Returns how many bytes `gzipQuickly` would have to compress. */
export function sizeWithoutParts(text: Buffer, knownParts: KnownPart[]): number {
  return findParts(text, knownParts).reduce((size, { start, end }) => size - (end - start), text.length);
}

/** Returns the gzip file for a text, in which any of `knownParts` need not be compressed again. */
export function gzipQuickly(text: Buffer, knownParts: KnownPart[]): Buffer {
  const crc32 = createCrc32(text);
  const codes = fixedCodes();
  const pieces = [gzipHeader()];
  let checksum = 0;
  let done = 0;
  const compressUpTo = (end: number): void => {
    if (end === done) return;
    const piece = text.slice(done, end);
    if (piece.length >= SHORTEST_COMPRESSED) pieces.push(deflateQuickly(piece, codes));
    // A stored block starts with its type, its length in two bytes, and the complement of that length.
    else pieces.push(Buffer.from([0, piece.length, 0, 255 - piece.length, 255]), piece);
    checksum = crc32(checksum, done, end);
  };
  for (const { part, start, end } of findParts(text, knownParts)) {
    compressUpTo(start);
    pieces.push(Buffer.from(part.deflated, 'base64'));
    checksum = checksumAfter(part, checksum);
    done = end;
  }
  compressUpTo(text.length);
  const emptyFinalBlock = Buffer.from([3, 0]);
  return Buffer.concat([...pieces, emptyFinalBlock, gzipTrailer(checksum, text.length)]);
}

/** Continues a checksum over a known part without reading it. That works because CRC-32 is linear in each bit. */
function checksumAfter({ checksum, flippedBits }: KnownPart, before: number): number {
  let after = checksum;
  for (let bit = 0; bit < 32; bit++) if ((before >>> bit) & 1) after ^= flippedBits[bit];
  return after >>> 0;
}
