import { loadOptional } from '../optional';

const LONGEST_SIDE = 400;

export interface Shrinker {
  /** By the name. */
  reads(name: string): boolean;
  /** Upright, and without the picture's metadata, such as where it was taken. */
  shrink(picture: Buffer): Promise<Buffer>;
}

export async function loadShrinker(): Promise<Shrinker> {
  const { default: sharp } = await loadOptional('sharp', '"autols thumbnails"', () => import('sharp'));
  // Browsers draw SVG themselves, and a file of any name could be one that takes hours.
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
