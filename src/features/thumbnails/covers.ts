// Finds the cover of a directory. `autols thumbnails` has stored which entry gives it: a file with a thumbnail, or a
// subdirectory with a cover of its own. Whether that entry is visible is decided here, each time.
//
// A server takes one such step for each request, and redirects to the next. So every directory on the way is reached
// through its own location, with its own logins and settings, and a listing names nothing that is inside a
// subdirectory.
import type { Directory } from '../../listing/model/entries';
import type { Job } from '../../listing/model/job';
import { emptyContents } from '../../listing/scan/entries';
import { subdirectory } from '../../listing/scan/scan';
import { visibleContents } from '../../listing/visibility/decision';
import { THUMBNAILS_DIRECTORY } from '../../listing/visibility/patterns';
import { scanVisible } from '../../listing/visible-directory';
import { readNamesAsUtf8 } from '../../platform/disk/directory';
import { canRead, kindAt, readStart } from '../../platform/disk/tracked';
import { encodePath } from '../../platform/text/escaping/escape';
import { percentDecode } from '../../platform/text/http/urls';
import { baseName } from '../../platform/text/parsing/paths';
import { findThumbnail, findThumbnailDirectory, isUsable, thumbnailQuery } from './files';
import { isCoverChoiceName, MAX_COVER_DEPTH } from './names';

/** `?thumbnail=.` asks for the cover of the directory itself. */
export const COVER_QUERY = '?thumbnail=.';
/** A percent-encoded name takes fewer bytes than this. */
const MAX_CHOICE_SIZE = 2560;

/** The visible entry that gives a directory its cover. `thumbnail` is the name of a file's thumbnail. */
interface Choice {
  entry: string;
  thumbnail?: string;
}

async function findChoice(job: Job, directory: Directory): Promise<Choice | undefined> {
  const thumbnailDirectory = findThumbnailDirectory(job, directory);
  if (thumbnailDirectory === undefined || !canRead(thumbnailDirectory, 'list')) return undefined;
  const file = readNamesAsUtf8(thumbnailDirectory).find(isCoverChoiceName);
  if (file === undefined || !isUsable(thumbnailDirectory + file, MAX_CHOICE_SIZE)) return undefined;
  const encoded = readStart(thumbnailDirectory + file, MAX_CHOICE_SIZE).toString();
  // Whoever can write to the tree can write this file, so it must name an entry of this very directory.
  if (!/^([\w.~-]|%(?!00|2F)[\dA-F]{2})+$/.test(encoded)) return undefined;
  const entry = percentDecode(encoded);
  if (entry === '.' || entry === '..') return undefined;
  if (kindAt(directory.path + entry) === 'directory')
    return (await isListedDirectory(job, directory, entry)) ? { entry } : undefined;
  const path = await findThumbnail(job, directory, entry);
  return path === undefined ? undefined : { entry, thumbnail: baseName(path) };
}

async function isListedDirectory(job: Job, directory: Directory, name: string): Promise<boolean> {
  const alone = emptyContents();
  alone.directories.push(name);
  // Only RULES need the other entries to decide.
  const visible = await (job.settings.rules === ''
    ? visibleContents(job, directory, alone)
    : scanVisible(job, directory));
  return visible.directories.includes(name);
}

/** Returns the next URL on the way to a directory's cover, relative to the directory. */
export async function nextCoverUrl(job: Job, directory: Directory): Promise<string | undefined> {
  const choice = await findChoice(job, directory);
  if (!choice) return undefined;
  const { entry, thumbnail } = choice;
  return thumbnail === undefined ? `${encodePath(entry)}/${COVER_QUERY}` : thumbnailQuery(entry, thumbnail);
}

/** A static site cannot redirect, so this takes all the steps, and returns the thumbnail's URL relative to `start`. */
export async function staticCoverUrl(job: Job, start: Directory): Promise<string | undefined> {
  let directory = start;
  for (let depth = 0; depth <= MAX_COVER_DEPTH; depth++) {
    const choice = await findChoice(job, directory);
    if (!choice) return undefined;
    if (choice.thumbnail !== undefined)
      return `${encodePath(directory.path.slice(start.path.length))}${THUMBNAILS_DIRECTORY}/${choice.thumbnail}`;
    directory = subdirectory(directory, choice.entry, false);
  }
  return undefined;
}
