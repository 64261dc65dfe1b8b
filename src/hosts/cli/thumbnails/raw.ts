// Finds the JPEG preview that a camera embeds in a RAW file. Each maker records its position in another way, some only
// in private notes, so the file is searched for JPEG headers instead.
import { openPicture, type Picture, type SharpModule } from './shrink';
import { loadOrSkip } from './skipped';

const JPEG_START = Buffer.from([0xff, 0xd8, 0xff]);
const MAX_CANDIDATES = 10000;
const MAX_SEGMENTS = 64;
/** A preview with a side of this many pixels is as good for a thumbnail as a larger one, and quicker to decode. */
const AMPLE_SIDE = 800;
/** More JPEGs of one size than this are the tiles of a compressed DNG, not previews. */
const MAX_OF_ONE_SIZE = 3;
/** What makes a picture upright, by its EXIF orientation. sharp mirrors before it rotates. */
const CORRECTIONS: Partial<Record<number, { isMirrored?: boolean; angle: number }>> = {
  2: { isMirrored: true, angle: 0 },
  3: { angle: 180 },
  4: { isMirrored: true, angle: 180 },
  5: { isMirrored: true, angle: 270 },
  6: { angle: 90 },
  7: { isMirrored: true, angle: 90 },
  8: { angle: 270 },
};

interface EmbeddedJpeg {
  start: number;
  longestSide: number;
}

/** Returns the preview, or undefined if the file has none. */
export async function rawPreview(sharp: SharpModule, file: Buffer): Promise<Picture | undefined> {
  const { default: exifr } = await loadOrSkip('exifr', 'RAW', () => import('exifr'));
  let failure: Error | undefined;
  for (const { start } of previewsIn(file)) {
    try {
      const tiff = tiffIn(file);
      const orientation = tiff && (await exifr.orientation(tiff));
      // A decoder stops at the end of the JPEG, so what follows it in the file does no harm.
      const jpeg = file.subarray(start);
      // Without an orientation in the RAW file, as in Fujifilm's, the preview has its own.
      const preview = orientation ? sharp(jpeg, { failOn: 'error' }) : openPicture(sharp, jpeg);
      const { isMirrored = false, angle = 0 } = CORRECTIONS[orientation ?? 1] ?? {};
      const { data, info } = await preview
        .flop(isMirrored)
        .rotate(angle)
        .resize(AMPLE_SIDE, AMPLE_SIDE, { fit: 'outside', withoutEnlargement: true })
        .raw()
        .toBuffer({ resolveWithObject: true });
      return sharp(data, { raw: { width: info.width, height: info.height, channels: info.channels } });
    } catch (error) {
      // Another preview may be intact.
      failure ??= error as Error;
    }
  }
  if (failure) throw failure;
  return undefined;
}

/**
 * Returns the part of the file that is laid out as TIFF. That is all of it, or in a CR3 the content of the box CMT1.
 */
function tiffIn(file: Buffer): Buffer | undefined {
  if (/^(II|MM)/.test(file.toString('latin1', 0, 2))) return file;
  const box = file.toString('latin1', 4, 11) === 'ftypcrx' ? file.indexOf('CMT1') : -1;
  return box < 0 ? undefined : file.subarray(box + 'CMT1'.length);
}

/**
 * Returns the best few previews: first the ample ones from the smallest up, and then the others from the largest down.
 */
function previewsIn(file: Buffer): EmbeddedJpeg[] {
  const bySize = new Map<number, EmbeddedJpeg[]>();
  let start = file.indexOf(JPEG_START);
  for (let count = 0; start >= 0 && count < MAX_CANDIDATES; count++) {
    const longestSide = longestSideOfJpeg(file, start);
    if (longestSide) bySize.set(longestSide, [...(bySize.get(longestSide) ?? []), { start, longestSide }]);
    start = file.indexOf(JPEG_START, start + 1);
  }
  const previews = [...bySize.values()].filter((same) => same.length <= MAX_OF_ONE_SIZE).flat();
  previews.sort((a, b) => a.longestSide - b.longestSide);
  const ample = previews.filter(({ longestSide }) => longestSide >= AMPLE_SIDE);
  const small = previews.filter(({ longestSide }) => longestSide < AMPLE_SIDE).reverse();
  return [...ample, ...small].slice(0, 4);
}

/** Returns undefined unless an ordinary colour JPEG starts here. Sensor data is lossless JPEG, and masks are grey. */
function longestSideOfJpeg(file: Buffer, start: number): number | undefined {
  let at = start + 2;
  for (let count = 0; count < MAX_SEGMENTS && at + 10 <= file.length && file[at] === 0xff; count++) {
    // The markers C0 to C2 start the frame header, with the bit depth, the height, the width and the number of colours.
    const marker = file[at + 1];
    if (marker >= 0xc0 && marker <= 0xc2) {
      const isOrdinary = file[at + 4] === 8 && file[at + 9] === 3;
      return isOrdinary ? Math.max(file.readUInt16BE(at + 5), file.readUInt16BE(at + 7)) : undefined;
    }
    // Only tables (C4, DB, DD), application data and comments (E0 and up) come before it.
    if (marker < 0xe0 && ![0xc4, 0xdb, 0xdd].includes(marker)) return undefined;
    at += 2 + file.readUInt16BE(at + 2);
  }
  return undefined;
}
