// Shows the thumbnails and covers that `autols thumbnails` has made. No picture is ever decoded in a request. There is
// no setting: the feature is on in a directory that has `.autols-thumbnails`, if the template uses thumbnails.
//
// In `prepare` it adds the `thumbnails` annotation, which is the URL of each file's thumbnail and of each
// subdirectory's cover. The command `?thumbnail=NAME` sends a thumbnail, and `?thumbnail=.` redirects towards the
// cover.
import type { Rows } from '../../listing/model/entries';
import type { CommandResult, ListingDraft, Feature, Job } from '../../listing/model/job';
import type { VisibleDirectory } from '../../listing/model/listing';
import { mayContain } from '../../listing/scan/entries';
import { subdirectory } from '../../listing/scan/scan';
import { THUMBNAILS_DIRECTORY } from '../../listing/visibility/patterns';
import { readNamesAsUtf8 } from '../../platform/disk/directory';
import { kindAt, readStart } from '../../platform/disk/tracked';
import { dictionary } from '../../platform/engine/arrays';
import { statusError, messageOf } from '../../platform/errors';
import { encodePath } from '../../platform/text/escaping/escape';
import { COVER_QUERY, nextCoverUrl, staticCoverUrl } from './covers';
import { findThumbnail, findThumbnailDirectory, thumbnailQuery } from './files';
import { COVER_MARKER, MAX_THUMBNAIL_SIZE, thumbnailName } from './names';

export const THUMBNAILS: Feature = {
  prepare(draft) {
    const isOn = draft.needs.thumbnails && mayContain(draft.visibleDirectory.all, ['/.autols-t']);
    return isOn ? addThumbnailUrls(draft) : undefined;
  },
  commands: { thumbnail: sendThumbnail },
};

async function addThumbnailUrls({ job, visibleDirectory, annotators }: ListingDraft): Promise<void> {
  'use lazy';
  const { directory, contents } = visibleDirectory;
  const thumbnailDirectory = findThumbnailDirectory(job, directory);
  if (thumbnailDirectory === undefined) return;
  const exists = dictionary<boolean>();
  try {
    for (const name of readNamesAsUtf8(thumbnailDirectory)) exists[name] = true;
  } catch (error) {
    job.warn(`the thumbnails in ${thumbnailDirectory} are not used: ${messageOf(error)}`);
  }
  const staticCovers = dictionary<string | undefined>();
  for (const name of job.isStatic ? contents.directories : [])
    staticCovers[name] = await staticCoverUrl(job, subdirectory(directory, name, contents.entryByName[name]?.isLink));

  const coverUrl = (name: string): string => {
    const hasCover = kindAt(`${directory.path}${name}/${THUMBNAILS_DIRECTORY}/${COVER_MARKER}`) !== '';
    const url = hasCover ? (job.isStatic ? staticCovers[name] : COVER_QUERY) : undefined;
    return url === undefined ? '' : `${encodePath(name)}/${url}`;
  };
  annotators.thumbnails = ({ names, kinds, sizes, times }: Rows) =>
    names.map((name, row) => {
      if (kinds[row] === 'directory') return coverUrl(name);
      const file = sizes[row] > 0 ? thumbnailName(name, sizes[row], times[row]) : '';
      if (!exists[file]) return '';
      return job.isStatic ? `${THUMBNAILS_DIRECTORY}/${file}` : thumbnailQuery(name, file);
    });
}

async function sendThumbnail(job: Job, { directory }: VisibleDirectory, name: string): Promise<CommandResult> {
  'use lazy';
  if (name === '.') {
    const href = await nextCoverUrl(job, directory);
    if (href === undefined) throw statusError(404, `${directory.uri} has no cover`);
    return { kind: 'link', href };
  }
  const path = await findThumbnail(job, directory, name);
  if (path === undefined) throw statusError(404, `${directory.uri}${name} has no thumbnail`);
  const headers = { 'Cache-Control': 'private, max-age=86400', 'X-Content-Type-Options': 'nosniff' };
  return { kind: 'bytes', body: readStart(path, MAX_THUMBNAIL_SIZE), mediaType: 'image/webp', headers };
}
