// Extracts the small preview that cameras put into the EXIF block at the start of a JPEG. With it, the grid can show a
// photo after downloading a few kilobytes of it.

/** Reads from the file. It may return more bytes than were asked for, and returns fewer only at the end of the file. */
export type Read = (start: number, length: number) => Promise<Uint8Array>;

const MAX_SEGMENTS = 8;
const MAX_FIELDS = 256;
const FIELD_SIZE = 12;
/** These are the TIFF tags of the fields that are needed. */
const [ORIENTATION, PREVIEW_START, PREVIEW_LENGTH] = [0x112, 0x201, 0x202];

const toDataView = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/**
 * Returns the preview as a JPEG that a browser shows upright, or undefined if the file has none. Throws a RangeError if
 * the file is damaged.
 */
export async function exifPreview(read: Read): Promise<Uint8Array | undefined> {
  // After the two bytes that start a JPEG come segments, each with a marker and a length. EXIF is among the application
  // segments (markers FFE0 to FFEF) at the start: it has the marker FFE1 and begins with "Exif".
  for (let at = 2, count = 0; count < MAX_SEGMENTS; count++) {
    const head = toDataView(await read(at, 18));
    if (head.getUint16(0) >> 4 !== 0xffe) return undefined;
    const end = at + 2 + head.getUint16(2);
    const isExif = head.getUint16(0) === 0xffe1 && head.getUint32(4) === 0x45786966;
    if (isExif) return readPreview(read, at + 10, end);
    at = end;
  }
  return undefined;
}

/**
 * An EXIF block is a TIFF file, here from `origin` to `end`, whose offsets count from `origin`. Its first directory of
 * fields describes the photo, and its second one the preview.
 */
async function readPreview(read: Read, origin: number, end: number): Promise<Uint8Array | undefined> {
  const readInBlock = async (offset: number, length: number): Promise<Uint8Array> => {
    if (origin + offset + length > end) throw new RangeError('it points outside its EXIF block');
    return (await read(origin + offset, length)).subarray(0, length);
  };
  const header = toDataView(await readInBlock(0, 8));
  // A TIFF file starts with "II" if it is little-endian, and with "MM" otherwise.
  const isLittleEndian = header.getUint8(0) === 0x49;

  const readDirectory = async (offset: number): Promise<{ fields: Map<number, number>; next: number }> => {
    const count = toDataView(await readInBlock(offset, 2)).getUint16(0, isLittleEndian);
    if (count > MAX_FIELDS) throw new RangeError('its EXIF block has too many fields');
    const table = toDataView(await readInBlock(offset + 2, count * FIELD_SIZE + 4));
    const fields = new Map<number, number>();
    for (let at = 0; at < count * FIELD_SIZE; at += FIELD_SIZE) {
      // A field has its tag at byte 0, its type at byte 2 and its value at byte 8. Type 3 is a 16-bit number.
      const isShort = table.getUint16(at + 2, isLittleEndian) === 3;
      fields.set(
        table.getUint16(at, isLittleEndian),
        table[isShort ? 'getUint16' : 'getUint32'](at + 8, isLittleEndian),
      );
    }
    return { fields, next: table.getUint32(count * FIELD_SIZE, isLittleEndian) };
  };

  const main = await readDirectory(header.getUint32(4, isLittleEndian));
  if (main.next === 0) return undefined;
  const { fields } = await readDirectory(main.next);
  const [start, length] = [fields.get(PREVIEW_START), fields.get(PREVIEW_LENGTH)];
  if (!start || !length) return undefined;
  const preview = await readInBlock(start, length);
  return toDataView(preview).getUint16(0) === 0xffd8
    ? addOrientation(preview, main.fields.get(ORIENTATION) ?? 1)
    : undefined;
}

/**
 * The preview is stored as the sensor saw it, without an orientation of its own. This gives it a minimal EXIF block
 * with the photo's orientation, so that the browser rotates it.
 */
function addOrientation(jpeg: Uint8Array, orientation: number): Uint8Array {
  const block = `\xff\xd8\xff\xe1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0${String.fromCharCode(orientation)}\0\0\0\0\0\0`;
  return Uint8Array.from([...Array.from(block, (byte) => byte.charCodeAt(0)), ...jpeg.subarray(2)]);
}
