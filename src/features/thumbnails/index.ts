// Thumbnails that `autols thumbnails` has made. No picture is ever decoded in a request.
import type { Directory, Rows } from '../../listing/model/entries';
import type { CommandResult, Draft, Feature, Job } from '../../listing/model/job';
import type { VisibleDirectory } from '../../listing/model/listing';
import { mayHold } from '../../listing/scan/entries';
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
    if (draft.needs.thumbnails && mayHold(draft.visibleDirectory.all, /\/\.autols-t/)) addLinks(draft);
    return undefined;
  },
  commands: { thumbnail: sendThumbnail },
};

function shelfOf(job: Job, directory: Directory): string | undefined {
  const path = directory.realPath + THUMBNAILS_DIRECTORY;
  return isInTree(job, directory.realPath) && kindAt(path) === 'directory' ? `${path}/` : undefined;
}

function addLinks({ job, visibleDirectory, annotators }: Draft): void {
  const shelf = shelfOf(job, visibleDirectory.directory);
  if (shelf === undefined) return;
  const exists = dictionary<boolean>();
  try {
    for (const name of readNamesAsUtf8(shelf)) exists[name] = true;
  } catch (error) {
    job.warn(`the thumbnails in ${shelf} are not used: ${messageOf(error)}`);
  }
  annotators.thumbnails = ({ names, sizes, times }: Rows) =>
    names.map((name, row) => {
      const file = sizes[row] > 0 ? thumbnailName(name, sizes[row], times[row]) : '';
      if (!exists[file]) return '';
      // Through the module, as servers often refuse names with a dot in front. `v` lets a browser keep it.
      return job.isStatic ? `${THUMBNAILS_DIRECTORY}/${file}` : `?thumbnail=${encodePath(name)}&v=${file.slice(9, -5)}`;
    });
}

async function sendThumbnail(job: Job, { directory }: VisibleDirectory, name: string): Promise<CommandResult> {
  const { files } = await visibleContents(job, directory, scanOne(directory, name));
  const picture = files.length > 0 ? readablePath(job, directory, name, 'file') : undefined;
  const isOffered =
    picture !== undefined &&
    canRead(picture, 'read') &&
    !job.features.some((feature) => feature.leavesOut?.(job, directory.realPath + name));
  const stats = isOffered ? tryStat(picture) : undefined;
  const shelf = shelfOf(job, directory);
  const path = stats && shelf !== undefined ? shelf + thumbnailName(name, stats.size, stats.mtimeMs) : '';
  const found = path === '' ? undefined : tryLstat(path);
  if (!found || !isRegularFile(found) || found.size > MAX_THUMBNAIL_SIZE || !canRead(path, 'read'))
    throw statusError(404, `${directory.uri}${name} has no thumbnail`);
  const headers = { 'Cache-Control': 'private, max-age=86400', 'X-Content-Type-Options': 'nosniff' };
  return { kind: 'bytes', body: readStart(path, MAX_THUMBNAIL_SIZE), mediaType: 'image/webp', headers };
}
