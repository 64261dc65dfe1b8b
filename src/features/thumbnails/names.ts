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

/** Whether a name is one that `thumbnailName` or `noPictureName` gives. */
export function isThumbnailName(name: string): boolean {
  return /^t[\w-]{7}-\d+--?\d+\.(webp|none)$/.test(name);
}

/** Returns the name of the empty file that stands in for the thumbnail of a file with no picture in it. */
export function noPictureName(thumbnail: string): string {
  return thumbnail.replace(/webp$/, 'none');
}

/** An empty file of this name tells the listing of the parent, with one stat, that a directory has a cover. */
export const COVER_MARKER = 'has-cover';

/**
 * Returns the name of the file that holds `entry`, the name of the file or subdirectory that gives a directory its
 * cover. It has a hash in it because nginx would send a file with a known name, even after the entry has been hidden.
 */
export function coverChoiceName(entry: string): string {
  return `c${tagOf(encodePath(entry))}.cover`;
}

export function isCoverChoiceName(name: string): boolean {
  return /^c[\w-]{7}\.cover$/.test(name);
}

/** A cover comes from at most this many levels below its directory. Each level costs a browser one redirect. */
export const MAX_COVER_DEPTH = 8;
