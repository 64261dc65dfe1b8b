// Walks a tree for `autols thumbnails`, to find which thumbnails are missing and which are no longer wanted.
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

/** A thumbnail to make. `picture` and `thumbnail` are absolute paths. */
export interface Task {
  picture: string;
  stats: Stats;
  thumbnail: string;
}

export interface Survey {
  tasks: Task[];
  /** The paths of thumbnails whose picture has changed, gone or become hidden. */
  stale: string[];
  /** How many thumbnails are up to date. */
  currentCount: number;
}

interface SurveyState extends Survey {
  job: Job;
  isPicture: (name: string) => boolean;
  onFailure: (message: string) => void;
}

export async function surveyTree(
  job: Job,
  isPicture: SurveyState['isPicture'],
  onFailure: SurveyState['onFailure'],
): Promise<Survey> {
  const state: SurveyState = { job, isPicture, onFailure, tasks: [], stale: [], currentCount: 0 };
  await visit(state, job.root, true, 0);
  return state;
}

/** Hidden directories are entered too, to remove thumbnails that they got before they were hidden. */
async function visit(state: SurveyState, directory: Directory, isVisible: boolean, depth: number): Promise<void> {
  const { job, onFailure } = state;
  if (!isVisible && (depth > job.settings.maxDepth || !canRead(directory.path, 'list'))) return;
  if (depth > job.settings.maxDepth) {
    onFailure(`${directory.path} lies deeper than the limit of ${job.settings.maxDepth} levels (--max-depth)`);
    return;
  }
  let all: Contents;
  try {
    all = await scan(job, directory);
    const isListed = isVisible && (job.settings.browse === 'all' || isMarked(all, BROWSABLE_MARKER));
    compareThumbnails(state, directory, isListed ? (await applyVisibility(job, directory, all)).contents.files : []);
  } catch (error) {
    if (depth === 0 && isAppError(error)) throw error;
    onFailure(`${directory.path}: ${messageOf(error)}`);
    return;
  }
  const visible = new Set(isVisible ? (await visibleContents(job, directory, all)).directories : []);
  // Symbolic links are not followed, since such a directory gets its thumbnails under its real path.
  for (const name of all.directories.filter(
    (other) => other !== THUMBNAILS_DIRECTORY && !all.entryByName[other]?.isLink,
  ))
    await visit(state, subdirectory(directory, name, false), visible.has(name), depth + 1);
}

/** Compares the thumbnails of a directory with its `listed` files, and records the differences. */
function compareThumbnails(state: SurveyState, directory: Directory, listed: string[]): void {
  const thumbnailDirectory = directory.realPath + THUMBNAILS_DIRECTORY;
  const kind = kindAt(thumbnailDirectory);
  if (kind !== '' && kind !== 'directory')
    throw new Error(`${THUMBNAILS_DIRECTORY} is a link or a file, so it is left alone`);
  const existing = new Set(kind === '' ? [] : readNamesAsUtf8(thumbnailDirectory).filter(isThumbnailName));
  for (const name of listed.filter((file) => !file.includes('/') && state.isPicture(file))) {
    const picture = readablePath(state.job, directory, name, 'file');
    const stats = picture === undefined ? undefined : tryStat(picture);
    if (picture === undefined || !stats || !isRegularFile(stats) || stats.size === 0) continue;
    const file = thumbnailName(name, stats.size, stats.mtimeMs);
    if (existing.delete(file)) state.currentCount++;
    else state.tasks.push({ picture, stats, thumbnail: `${thumbnailDirectory}/${file}` });
  }
  for (const file of existing) state.stale.push(`${thumbnailDirectory}/${file}`);
}
