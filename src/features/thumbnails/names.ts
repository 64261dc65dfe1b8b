// The names of the files in `.autols-thumbnails`, shared by the command that writes them and the server. They are a
// stored format, so changing them would orphan existing thumbnails.
import { encodePath } from '../../platform/text/escaping/escape';
import { tagOf } from '../../platform/text/hashing/name-tag';

export const MAX_THUMBNAIL_SIZE = 2 ** 20;

/**
 * Returns "t", a hash of the picture's name, its size and its time in seconds. A picture that has changed thus gets
 * another name, and the thumbnail of the earlier one is never found.
 */
export function thumbnailName(name: string, size: number, mtime: number): string {
  return `t${tagOf(encodePath(name))}-${size}-${Math.floor(mtime / 1000)}.webp`;
}

export function isThumbnailName(name: string): boolean {
  return /^t[\w-]{7}-\d+--?\d+\.webp$/.test(name);
}
