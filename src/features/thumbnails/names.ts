import { encodePath } from '../../platform/text/escaping/escape';
import { tagOf } from '../../platform/text/hashing/name-tag';

export const MAX_THUMBNAIL_SIZE = 2 ** 20;

/** It holds the size and the time of the picture, so a thumbnail of an earlier picture is never found. */
export function thumbnailName(name: string, size: number, mtime: number): string {
  return `t${tagOf(encodePath(name))}-${size}-${Math.floor(mtime / 1000)}.webp`;
}

export function isThumbnailName(name: string): boolean {
  return /^t[\w-]{7}-\d+--?\d+\.webp$/.test(name);
}
