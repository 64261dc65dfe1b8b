// autols does not read UTF-32. Such a file looks like UTF-16 full of NULs, so it has to be told apart and refused.

const SAMPLE_SIZE = 256;
/** As the second half of a pair in UTF-16, so low a number would be a control character that no text has. */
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
