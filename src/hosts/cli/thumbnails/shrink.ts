// Turns a picture into a WebP thumbnail, with the optional package sharp.
import { loadOptional } from '../optional';

const LONGEST_SIDE = 400;

export interface Shrinker {
  /** Whether sharp can read a file, judging by its name. */
  reads(name: string): boolean;
  /** Returns the thumbnail, turned upright and without the picture's metadata, such as where it was taken. */
  shrink(picture: Buffer): Promise<Buffer>;
}

export async function loadShrinker(): Promise<Shrinker> {
  const { default: sharp } = await loadOptional('sharp', '"autols thumbnails"', () => import('sharp'));
  // Browsers draw SVG themselves. Its loader is blocked because a file of any name could be an SVG that takes hours.
  sharp.block({ operation: ['VipsForeignLoadSvg'] });
  sharp.cache(false);
  const formats = Object.values(sharp.format) as { id: string; input: { buffer: boolean; fileSuffix?: string[] } }[];
  const endings = formats.flatMap(({ id, input }) => (input.buffer && id !== 'svg' ? (input.fileSuffix ?? []) : []));
  return {
    reads: (name) => endings.some((ending) => name.toLowerCase().endsWith(ending)),
    shrink: (picture) =>
      sharp(picture, { failOn: 'error' })
        .rotate()
        .resize(LONGEST_SIDE, LONGEST_SIDE, { fit: 'inside', withoutEnlargement: true })
        .webp({ quality: 70 })
        .toBuffer(),
  };
}
