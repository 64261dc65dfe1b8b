// Which thumbnails a tree should have, and which it has.
import { isThumbnailName, thumbnailName } from '../../../features/thumbnails/names';
import type { Contents, Directory } from '../../../listing/model/entries';
import type { Job } from '../../../listing/model/job';
import { applyVisibility } from '../../../listing/visible-directory';
import { scan, subdirectory } from '../../../listing/scan/scan';
import { readablePath, visibleContents } from '../../../listing/visibility/decision';
import { BROWSABLE_MARKER, isMarked } from '../../../listing/visibility/markers';
import { THUMBNAILS_DIRECTORY } from '../../../listing/visibility/patterns';
import { isRegularFile, type Stats } from '../../../platform/disk/untracked';
import { readNamesAsUtf8 } from '../../../platform/disk/directory';
import { canRead, kindAt, tryStat } from '../../../platform/disk/tracked';
import { isAppError, messageOf } from '../../../platform/errors';

export interface Task {
  picture: string;
  stats: Stats;
  thumbnail: string;
}

export interface Survey {
  tasks: Task[];
  stale: string[];
  currentCount: number;
}

interface Surveyor extends Survey {
  job: Job;
  isPicture: (name: string) => boolean;
  onFailure: (message: string) => void;
}

export async function survey(
  job: Job,
  isPicture: Surveyor['isPicture'],
  onFailure: Surveyor['onFailure'],
): Promise<Survey> {
  const surveyor: Surveyor = { job, isPicture, onFailure, tasks: [], stale: [], currentCount: 0 };
  await visit(surveyor, job.root, true, 0);
  return surveyor;
}

/** Hidden directories are entered too, as they may have got thumbnails before they were hidden. */
async function visit(surveyor: Surveyor, directory: Directory, isVisible: boolean, depth: number): Promise<void> {
  const { job, onFailure } = surveyor;
  if (!isVisible && (depth > job.settings.maxDepth || !canRead(directory.path, 'list'))) return;
  if (depth > job.settings.maxDepth) {
    onFailure(`${directory.path} lies deeper than the limit of ${job.settings.maxDepth} levels (--max-depth)`);
    return;
  }
  let all: Contents;
  try {
    all = await scan(job, directory);
    const isListed = isVisible && (job.settings.browse === 'all' || isMarked(all, BROWSABLE_MARKER));
    compare(surveyor, directory, isListed ? (await applyVisibility(job, directory, all)).contents.files : []);
  } catch (error) {
    if (depth === 0 && isAppError(error)) throw error;
    onFailure(`${directory.path}: ${messageOf(error)}`);
    return;
  }
  const visible = new Set(isVisible ? (await visibleContents(job, directory, all)).directories : []);
  // A linked directory gets its thumbnails under its real name.
  for (const name of all.directories.filter((other) => other !== THUMBNAILS_DIRECTORY && !all.known[other]?.isLink))
    await visit(surveyor, subdirectory(directory, name, false), visible.has(name), depth + 1);
}

function compare(surveyor: Surveyor, directory: Directory, offered: string[]): void {
  const shelf = directory.realPath + THUMBNAILS_DIRECTORY;
  const kind = kindAt(shelf);
  if (kind !== '' && kind !== 'directory')
    throw new Error(`${THUMBNAILS_DIRECTORY} is a link or a file, so it is left alone`);
  const existing = new Set(kind === '' ? [] : readNamesAsUtf8(shelf).filter(isThumbnailName));
  for (const name of offered.filter((file) => !file.includes('/') && surveyor.isPicture(file))) {
    const picture = readablePath(surveyor.job, directory, name, 'file');
    const stats = picture === undefined ? undefined : tryStat(picture);
    if (picture === undefined || !stats || !isRegularFile(stats) || stats.size === 0) continue;
    const file = thumbnailName(name, stats.size, stats.mtimeMs);
    if (existing.delete(file)) surveyor.currentCount++;
    else surveyor.tasks.push({ picture, stats, thumbnail: `${shelf}/${file}` });
  }
  for (const file of existing) surveyor.stale.push(`${shelf}/${file}`);
}
