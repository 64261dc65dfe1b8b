// Shows the thumbnails that `autols thumbnails` has made. No picture is ever decoded in a request. There is no setting:
// the feature is on in a directory that has `.autols-thumbnails`, if the template uses thumbnails.
//
// In `prepare` it adds the `thumbnails` annotation, which is the URL of each entry's thumbnail. The command
// `?thumbnail=NAME` sends one.
import type { Directory, Rows } from '../../listing/model/entries';
import type { CommandResult, ListingDraft, Feature, Job } from '../../listing/model/job';
import type { VisibleDirectory } from '../../listing/model/listing';
import { mayContain } from '../../listing/scan/entries';
import { scanOne } from '../../listing/scan/scan';
import { isInTree, readablePath, visibleContents } from '../../listing/visibility/decision';
import { THUMBNAILS_DIRECTORY } from '../../listing/visibility/patterns';
import { isRegularFile } from '../../platform/disk/untracked';
import { readNamesAsUtf8 } from '../../platform/disk/directory';
import { canRead, kindAt, readStart, tryLstat, tryStat } from '../../platform/disk/tracked';
import { dictionary } from '../../platform/engine/arrays';
import { statusError, messageOf } from '../../platform/errors';
import { encodePath } from '../../platform/text/escaping/escape';
import { MAX_THUMBNAIL_SIZE, thumbnailName } from './names';

export const THUMBNAILS: Feature = {
  prepare(draft) {
    if (draft.needs.thumbnails && mayContain(draft.visibleDirectory.all, ['/.autols-t'])) addThumbnailUrls(draft);
    return undefined;
  },
  commands: { thumbnail: sendThumbnail },
};

/** Returns the directory of thumbnails, with a slash, if it is a real directory inside the tree. */
function findThumbnailDirectory(job: Job, directory: Directory): string | undefined {
  const path = directory.realPath + THUMBNAILS_DIRECTORY;
  return isInTree(job, directory.realPath) && kindAt(path) === 'directory' ? `${path}/` : undefined;
}

function addThumbnailUrls({ job, visibleDirectory, annotators }: ListingDraft): void {
  'use lazy';
  const thumbnailDirectory = findThumbnailDirectory(job, visibleDirectory.directory);
  if (thumbnailDirectory === undefined) return;
  const exists = dictionary<boolean>();
  try {
    for (const name of readNamesAsUtf8(thumbnailDirectory)) exists[name] = true;
  } catch (error) {
    job.warn(`the thumbnails in ${thumbnailDirectory} are not used: ${messageOf(error)}`);
  }
  annotators.thumbnails = ({ names, sizes, times }: Rows) =>
    names.map((name, row) => {
      const file = sizes[row] > 0 ? thumbnailName(name, sizes[row], times[row]) : '';
      if (!exists[file]) return '';
      // The URL goes through autols, because servers often refuse paths that start with a dot. `v` is the picture's
      // size and time, so the URL changes with the picture and a browser may cache it.
      return job.isStatic ? `${THUMBNAILS_DIRECTORY}/${file}` : `?thumbnail=${encodePath(name)}&v=${file.slice(9, -5)}`;
    });
}

/** Sends a thumbnail, but only if the visitor could also see and download the picture itself. */
async function sendThumbnail(job: Job, { directory }: VisibleDirectory, name: string): Promise<CommandResult> {
  'use lazy';
  const { files } = await visibleContents(job, directory, scanOne(directory, name));
  const picture = files.length > 0 ? readablePath(job, directory, name, 'file') : undefined;
  const isVisible =
    picture !== undefined &&
    canRead(picture, 'read') &&
    !job.features.some((feature) => feature.leavesOut?.(job, directory.realPath + name));
  const stats = isVisible ? tryStat(picture) : undefined;
  const thumbnailDirectory = findThumbnailDirectory(job, directory);
  const path =
    stats && thumbnailDirectory !== undefined
      ? thumbnailDirectory + thumbnailName(name, stats.size, stats.mtimeMs)
      : '';
  const found = path === '' ? undefined : tryLstat(path);
  if (!found || !isRegularFile(found) || found.size > MAX_THUMBNAIL_SIZE || !canRead(path, 'read'))
    throw statusError(404, `${directory.uri}${name} has no thumbnail`);
  const headers = { 'Cache-Control': 'private, max-age=86400', 'X-Content-Type-Options': 'nosniff' };
  return { kind: 'bytes', body: readStart(path, MAX_THUMBNAIL_SIZE), mediaType: 'image/webp', headers };
}
