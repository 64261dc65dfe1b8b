// Finds the stored thumbnail of a file, if a visitor may see it.
import type { Directory } from '../../listing/model/entries';
import type { Job } from '../../listing/model/job';
import { scanOne } from '../../listing/scan/scan';
import { isInTree, readablePath, visibleContents } from '../../listing/visibility/decision';
import { THUMBNAILS_DIRECTORY } from '../../listing/visibility/patterns';
import { canRead, kindAt, tryLstat, tryStat } from '../../platform/disk/tracked';
import { isRegularFile } from '../../platform/disk/untracked';
import { encodePath } from '../../platform/text/escaping/escape';
import { MAX_THUMBNAIL_SIZE, thumbnailName } from './names';

/** Returns the directory of thumbnails, with a slash, if it is a real directory inside the tree. */
export function findThumbnailDirectory(job: Job, directory: Directory): string | undefined {
  const path = directory.realPath + THUMBNAILS_DIRECTORY;
  return isInTree(job, directory.realPath) && kindAt(path) === 'directory' ? `${path}/` : undefined;
}

/** Whether `path` is a regular file of at most `limit` bytes that can be read. A symlink is not. */
export function isUsable(path: string, limit: number): boolean {
  const found = tryLstat(path);
  return found !== undefined && isRegularFile(found) && found.size <= limit && canRead(path, 'read');
}

/** Returns the path of a thumbnail, but only if the visitor could also see and download the file itself. */
export async function findThumbnail(job: Job, directory: Directory, name: string): Promise<string | undefined> {
  const { files } = await visibleContents(job, directory, scanOne(directory, name));
  const picture = files.length > 0 ? readablePath(job, directory, name, 'file') : undefined;
  const isVisible =
    picture !== undefined &&
    canRead(picture, 'read') &&
    !job.features.some((feature) => feature.leavesOut?.(job, directory.realPath + name));
  const stats = isVisible ? tryStat(picture) : undefined;
  const thumbnailDirectory = findThumbnailDirectory(job, directory);
  if (!stats || thumbnailDirectory === undefined) return undefined;
  const path = thumbnailDirectory + thumbnailName(name, stats.size, stats.mtimeMs);
  return isUsable(path, MAX_THUMBNAIL_SIZE) ? path : undefined;
}

/**
 * Returns the query that fetches the thumbnail `file` of the entry `name`. It goes through autols, because servers
 * often refuse paths that start with a dot. `v` is the entry's size and time, so the URL changes with it and may be
 * cached.
 */
export function thumbnailQuery(name: string, file: string): string {
  return `?thumbnail=${encodePath(name)}&v=${file.slice(9, -5)}`;
}
