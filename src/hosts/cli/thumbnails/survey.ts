// Walks a tree for `autols thumbnails`, to find which thumbnails are missing and which are no longer wanted.
import {
  COVER_MARKER,
  isCoverChoiceName,
  isThumbnailName,
  noPictureName,
  thumbnailName,
} from '../../../features/thumbnails/names';
import type { Contents, Directory } from '../../../listing/model/entries';
import type { Job } from '../../../listing/model/job';
import { applyVisibility } from '../../../listing/visible-directory';
import { emptyContents } from '../../../listing/scan/entries';
import { scan, subdirectory } from '../../../listing/scan/scan';
import { readablePath, visibleContents } from '../../../listing/visibility/decision';
import { BROWSABLE_MARKER, isMarked } from '../../../listing/visibility/markers';
import { THUMBNAILS_DIRECTORY } from '../../../listing/visibility/patterns';
import { isRegularFile, type Stats } from '../../../platform/disk/untracked';
import { readNamesAsUtf8 } from '../../../platform/disk/directory';
import { canRead, kindAt, tryStat } from '../../../platform/disk/tracked';
import { isAppError, messageOf } from '../../../platform/errors';
import { baseName } from '../../../platform/text/parsing/paths';
import { sourceKindOf, type SourceKind } from './source-kinds';

/** A listed file that may have a picture in it. `path` and `thumbnail` are absolute. */
export interface Source {
  name: string;
  kind: SourceKind;
  path: string;
  stats: Stats;
  thumbnail: string;
  /** What earlier runs left for the file as it is now. The command updates this as it works. */
  has: 'thumbnail' | 'no picture' | 'nothing';
}

/** A directory that the walk has read. */
export interface SurveyedDirectory {
  name: string;
  /** The path of its `.autols-thumbnails`, which need not exist. */
  thumbnailDirectory: string;
  sources: Source[];
  /** The subdirectories that its listing shows. */
  listedBelow: SurveyedDirectory[];
  /** The names of the files about its cover that earlier runs left. */
  coverFiles: string[];
}

export interface Survey {
  /** Each directory comes after those below it. */
  directories: SurveyedDirectory[];
  /** The paths of thumbnails whose file has changed, gone or become hidden. */
  stale: string[];
}

interface SurveyState extends Survey {
  job: Job;
  onFailure: (message: string) => void;
}

export async function surveyTree(job: Job, onFailure: SurveyState['onFailure']): Promise<Survey> {
  const state: SurveyState = { job, onFailure, directories: [], stale: [] };
  await visit(state, job.root, true, 0);
  return state;
}

/** Hidden directories are entered too, to remove thumbnails that they got before they were hidden. */
async function visit(
  state: SurveyState,
  directory: Directory,
  isVisible: boolean,
  depth: number,
): Promise<SurveyedDirectory | undefined> {
  const { job, onFailure } = state;
  if (!isVisible && (depth > job.settings.maxDepth || !canRead(directory.path, 'list'))) return undefined;
  if (depth > job.settings.maxDepth) {
    onFailure(`${directory.path} lies deeper than the limit of ${job.settings.maxDepth} levels (--max-depth)`);
    return undefined;
  }
  let all: Contents;
  let listed = emptyContents();
  let surveyed: SurveyedDirectory;
  try {
    all = await scan(job, directory);
    if (isVisible && (job.settings.browse === 'all' || isMarked(all, BROWSABLE_MARKER)))
      listed = (await applyVisibility(job, directory, all)).contents;
    surveyed = compareThumbnails(state, directory, listed.files);
  } catch (error) {
    if (depth === 0 && isAppError(error)) throw error;
    onFailure(`${directory.path}: ${messageOf(error)}`);
    return undefined;
  }
  const visible = new Set(isVisible ? (await visibleContents(job, directory, all)).directories : []);
  const listedDirectories = new Set(listed.directories);
  for (const name of all.directories) {
    // Symbolic links are not followed, since such a directory gets its thumbnails under its real path.
    if (name === THUMBNAILS_DIRECTORY || all.entryByName[name]?.isLink) continue;
    const below = await visit(state, subdirectory(directory, name, false), visible.has(name), depth + 1);
    if (below && listedDirectories.has(name)) surveyed.listedBelow.push(below);
  }
  state.directories.push(surveyed);
  return surveyed;
}

/** Compares the thumbnails of a directory with its `listed` files, and records those that are stale. */
function compareThumbnails(state: SurveyState, directory: Directory, listed: string[]): SurveyedDirectory {
  const thumbnailDirectory = directory.realPath + THUMBNAILS_DIRECTORY;
  const found = kindAt(thumbnailDirectory);
  if (found !== '' && found !== 'directory')
    throw new Error(`${THUMBNAILS_DIRECTORY} is a link or a file, so it is left alone`);
  const stored = found === '' ? [] : readNamesAsUtf8(thumbnailDirectory);
  const unused = new Set(stored.filter(isThumbnailName));
  const sources: Source[] = [];
  for (const name of listed) {
    const kind = name.includes('/') ? undefined : sourceKindOf(name);
    const path = kind && readablePath(state.job, directory, name, 'file');
    const stats = path === undefined ? undefined : tryStat(path);
    if (!kind || path === undefined || !stats || !isRegularFile(stats) || stats.size === 0) continue;
    const file = thumbnailName(name, stats.size, stats.mtimeMs);
    const has = unused.delete(file) ? 'thumbnail' : unused.delete(noPictureName(file)) ? 'no picture' : 'nothing';
    sources.push({ name, kind, path, stats, thumbnail: `${thumbnailDirectory}/${file}`, has });
  }
  for (const file of unused) state.stale.push(`${thumbnailDirectory}/${file}`);
  const coverFiles = stored.filter((name) => name === COVER_MARKER || isCoverChoiceName(name));
  return { name: baseName(directory.path.slice(0, -1)), thumbnailDirectory, sources, listedBelow: [], coverFiles };
}
