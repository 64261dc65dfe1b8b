// Turns a picture into a WebP thumbnail, with the optional package sharp.
import type sharpModule from 'sharp';
import { canRead, readStart } from '../../../platform/disk/tracked';
import { loadOptional } from '../optional';

export type SharpModule = typeof sharpModule;
/** A picture that sharp has been given, and that comes out upright. */
export type Picture = ReturnType<SharpModule>;

const LONGEST_SIDE = 400;
/**
 * A longer picture is cut to its middle. The grid fills a tile with the thumbnail, so the short side of a whole
 * panorama would be stretched to a blur.
 */
const MAX_ASPECT_RATIO = 2;
const WEBP_HEADER_SIZE = 30;

export async function loadSharp(): Promise<SharpModule> {
  const { default: sharp } = await loadOptional('sharp', '"autols thumbnails"', () => import('sharp'));
  // Browsers draw SVG themselves. Its loader is blocked because a file of any name could be an SVG that takes hours.
  sharp.block({ operation: ['VipsForeignLoadSvg'] });
  sharp.cache(false);
  return sharp;
}

/** Opens the bytes of a picture file, which is turned by its own EXIF orientation. */
export function openPicture(sharp: SharpModule, content: Uint8Array): Picture {
  return sharp(content, { failOn: 'error', autoOrient: true });
}

/** Returns the thumbnail, without the picture's metadata, such as where it was taken. */
export async function shrink(picture: Picture): Promise<Buffer> {
  const whole = (await picture.metadata()).autoOrient;
  const width = Math.min(whole.width, whole.height * MAX_ASPECT_RATIO);
  const height = Math.min(whole.height, whole.width * MAX_ASPECT_RATIO);
  const scale = Math.min(1, LONGEST_SIDE / Math.max(width, height));
  return picture
    .resize(Math.round(width * scale), Math.round(height * scale), { fit: 'cover' })
    .webp({ quality: 70 })
    .toBuffer();
}

/** Whether a stored thumbnail is of a whole panorama, as earlier releases made them, and so has to be made again. */
export function isTooNarrow(thumbnail: string): boolean {
  if (!canRead(thumbnail, 'read')) return false;
  const header = readStart(thumbnail, WEBP_HEADER_SIZE);
  if (header.length < WEBP_HEADER_SIZE) return true;
  // A WebP with transparency has the extended header, which holds each side less one, in 24 bits.
  const sides =
    header.toString('latin1', 12, 16) === 'VP8X'
      ? [header.readUIntLE(24, 3) + 1, header.readUIntLE(27, 3) + 1]
      : [header.readUInt16LE(26), header.readUInt16LE(28)];
  return Math.max(...sides) > Math.min(...sides) * MAX_ASPECT_RATIO;
}
