// Extracts the small preview that cameras put into the EXIF block at the start of a JPEG. With it, the grid can show a
// photo after downloading a few kilobytes of it.

/** Reads from the file. It may return more bytes than were asked for, and returns fewer only at the end of the file. */
export type Read = (start: number, length: number) => Promise<Uint8Array>;

const MAX_SEGMENTS = 48;
const MAX_FIELDS = 256;
const FIELD_SIZE = 12;
/** These are the TIFF tags of the fields that are needed. */
const [ORIENTATION, PREVIEW_START, PREVIEW_LENGTH, DETAILS, WIDTH] = [0x112, 0x201, 0x202, 0x8769, 0xa002];
/** The size of the photo usually follows within this many bytes of the preview, so one request fetches both. */
const BYTES_AFTER_PREVIEW = 1024;

const toDataView = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

interface Size {
  width: number;
  height: number;
}

interface Preview {
  jpeg: Uint8Array;
  /** The orientation of the photo, as EXIF numbers it. */
  orientation: number;
  /** The width that the photo had when its EXIF block was written, if the block tells. */
  statedWidth?: number;
}

/**
 * Returns the preview as a JPEG that a browser shows upright, or undefined if the file has none that fits the photo.
 * Throws a RangeError if the file is damaged.
 */
export async function exifPreview(read: Read): Promise<Uint8Array | undefined> {
  let preview: Preview | undefined;
  const photo = await readSegments(read, async (start, end) => {
    preview ??= await readPreview(read, start, end);
    return preview !== undefined;
  });
  if (!preview || !photo) return undefined;
  const { jpeg, orientation, statedWidth } = preview;
  // Many editors copy the EXIF block unchanged, so that its preview shows the photo as it was before the edit.
  if (statedWidth && statedWidth !== photo.width && statedWidth !== photo.height) return undefined;
  const small = await readSegments((start) => Promise.resolve(jpeg.subarray(start)));
  if (!small) return undefined;
  if (hasShapeOf(small, photo)) return addOrientation(jpeg, orientation);
  // Orientations from 5 on swap width and height. Some programs store the preview with that done already.
  const isUpright =
    orientation >= 5 && small.height > small.width && hasShapeOf(small, { width: photo.height, height: photo.width });
  return isUpright ? addOrientation(jpeg, 1) : undefined;
}

/** Whether a preview has the proportions of a photo. Cameras pad photos of up to 16:9 to a preview of 4:3. */
function hasShapeOf(preview: Size, photo: Size): boolean {
  const ratio = preview.width / preview.height;
  const widening = photo.width / photo.height / ratio;
  return widening > 0.95 && widening < (Math.abs(ratio - 4 / 3) < 0.01 ? 1.35 : 1.05);
}

/**
 * Reads the segments at the start of a JPEG, and returns the size of the image. `onExif` gets the position of an EXIF
 * block, and returns whether to read on. If it is given, a file without such a block is not read to the size either.
 */
async function readSegments(
  read: Read,
  onExif?: (start: number, end: number) => Promise<boolean>,
): Promise<Size | undefined> {
  // After the two bytes that start a JPEG come segments, each with a marker and a length. EXIF is among the application
  // segments (markers FFE0 to FFEF) at the start: it has the marker FFE1 and begins with "Exif". The size follows in a
  // segment with a marker from FFC0 to FFC2.
  let awaitedExif = onExif;
  for (let at = 2, count = 0; count < MAX_SEGMENTS; count++) {
    const head = toDataView(await read(at, 18));
    const marker = head.getUint16(0);
    if (awaitedExif && marker >> 4 !== 0xffe) return undefined;
    if (marker >= 0xffc0 && marker <= 0xffc2) return { height: head.getUint16(5), width: head.getUint16(7) };
    const end = at + 2 + head.getUint16(2);
    if (awaitedExif && marker === 0xffe1 && head.getUint32(4) === 0x45786966) {
      if (!(await awaitedExif(at + 10, end))) return undefined;
      awaitedExif = undefined;
    }
    at = end;
  }
  return undefined;
}

/**
 * An EXIF block is a TIFF file, here from `origin` to `end`, whose offsets count from `origin`. Its first directory of
 * fields describes the photo, and its second one the preview.
 */
async function readPreview(read: Read, origin: number, end: number): Promise<Preview | undefined> {
  const readInBlock = async (offset: number, length: number, readAhead = 0): Promise<Uint8Array> => {
    if (origin + offset + length > end) throw new RangeError('it points outside its EXIF block');
    return (await read(origin + offset, length + readAhead)).subarray(0, length);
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
  const detailsOffset = main.fields.get(DETAILS);
  const statedWidth = detailsOffset && (await readDirectory(detailsOffset)).fields.get(WIDTH);
  const { fields } = await readDirectory(main.next);
  const [start, length] = [fields.get(PREVIEW_START), fields.get(PREVIEW_LENGTH)];
  if (!start || !length) return undefined;
  const jpeg = await readInBlock(start, length, BYTES_AFTER_PREVIEW);
  const orientation = main.fields.get(ORIENTATION) ?? 1;
  return toDataView(jpeg).getUint16(0) === 0xffd8 ? { jpeg, orientation, statedWidth } : undefined;
}

/**
 * The preview is stored as the sensor saw it, without an orientation of its own. This gives it a minimal EXIF block
 * with the photo's orientation, so that the browser rotates it.
 */
function addOrientation(jpeg: Uint8Array, orientation: number): Uint8Array {
  const block = `\xff\xd8\xff\xe1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0${String.fromCharCode(orientation)}\0\0\0\0\0\0`;
  return Uint8Array.from([...Array.from(block, (byte) => byte.charCodeAt(0)), ...jpeg.subarray(2)]);
}
