// Detects UTF-32, which autols does not read. Such a file would pass for UTF-16 full of NULs, so it has to be
// recognised and refused.

const SAMPLE_SIZE = 256;
/**
 * The upper half of a UTF-32 character is its Unicode plane, which is at most 3 in ordinary text. In UTF-16, so low a
 * number would be a control character that no text has.
 */
const HIGHEST_PLANE = 3;

export function isUtf32(bytes: Buffer): boolean {
  let mayBeLittleEndian = bytes.length >= 4;
  let mayBeBigEndian = mayBeLittleEndian;
  for (let at = 0; at + 4 <= Math.min(bytes.length, SAMPLE_SIZE); at += 4) {
    mayBeLittleEndian &&= bytes[at + 3] === 0 && bytes[at + 2] <= HIGHEST_PLANE;
    mayBeBigEndian &&= bytes[at] === 0 && bytes[at + 1] <= HIGHEST_PLANE;
  }
  return mayBeLittleEndian || mayBeBigEndian;
}
