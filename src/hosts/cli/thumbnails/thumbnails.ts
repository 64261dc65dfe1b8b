// The command `autols thumbnails`. It makes a thumbnail of each listed picture in a tree, in `.autols-thumbnails`
// beside the picture, and removes those that are out of date. features/thumbnails shows them.
import { lchownSync, mkdirSync, readFileSync, realpathSync, rmdirSync, statSync, unlinkSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { activateSettings, type Variables } from '../../../config/settings/read';
import type { SettingName } from '../../../config/settings/table';
import { nativePath } from '../../../platform/disk/untracked';
import { readNamesAsUtf8 } from '../../../platform/disk/directory';
import { kindAt } from '../../../platform/disk/tracked';
import { messageOf } from '../../../platform/errors';
import { oneLine } from '../../../platform/text/escaping/escape';
import { directoryOf } from '../../../platform/text/parsing/paths';
import { formatSize } from '../../../platform/text/formatting/size';
import { jobIn } from '../job';
import { replaceFile } from '../output';
import { existingDirectory } from '../paths';
import { progressLine } from '../progress';
import { loadShrinker, type Shrinker } from './shrink';
import { surveyTree, type Task } from './survey';

const MAX_PICTURE_SIZE = 256 * 2 ** 20;
/** Node's thread pool, in which sharp works, has four threads. */
const MAX_CONCURRENT = 4;
/** Where the progress line cannot be redrawn, as in a log, a new line is printed every so many milliseconds. */
const REPORT_INTERVAL = 10000;

/** The settings that this command takes as flags: those that decide which files are listed. */
// prettier-ignore
export const THUMBNAIL_SETTINGS: SettingName[] = [
  'hide', 'ignores', 'dotfiles', 'symlinks', 'markers', 'browse', 'rules', 'overrides', 'encoding', 'maxEntries', 'maxDepth',
];

/** Returns whether every picture has its thumbnail. */
export async function makeThumbnails(given: string, variables: Variables): Promise<boolean> {
  const job = jobIn(realpathSync(existingDirectory(given)), activateSettings(variables));
  const shrinker = await loadShrinker();
  const progress = progressLine(REPORT_INTERVAL);
  const counts = { made: 0, removed: 0, failed: 0 };
  const onFailure = (message: string): void => {
    counts.failed++;
    progress('');
    job.warn(message);
  };
  const { tasks, stale, currentCount } = await surveyTree(job, (name) => shrinker.reads(name), onFailure);

  for (const path of stale) {
    try {
      unlinkSync(nativePath(path));
      counts.removed++;
      if (readNamesAsUtf8(directoryOf(path)).length === 0) rmdirSync(nativePath(directoryOf(path)));
    } catch (error) {
      onFailure(`cannot remove ${path}: ${messageOf(error)}`);
    }
  }
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < tasks.length) {
      const task = tasks[next++];
      progress(`${next} of ${tasks.length}: ${task.picture.slice(job.root.realPath.length)}`);
      await writeThumbnail(task, shrinker).then(
        () => counts.made++,
        (error: unknown) => onFailure(`${task.picture} gets no thumbnail: ${messageOf(error).split('\n')[0]}`),
      );
    }
  };
  await Promise.all(Array.from({ length: Math.min(availableParallelism(), MAX_CONCURRENT) }, work));
  progress('');

  const failures = counts.failed > 0 ? `, ${counts.failed} failed` : '';
  console.log(
    `${counts.made} made, ${currentCount} unchanged, ${counts.removed} removed${failures} in ${oneLine(job.root.path)}`,
  );
  return counts.failed === 0;
}

/**
 * Writes one thumbnail with the permissions of its picture and, when run as root, with its owner too. Whoever may not
 * read the picture must not read the thumbnail either.
 */
async function writeThumbnail({ picture, stats, thumbnail }: Task, shrinker: Shrinker): Promise<void> {
  if (stats.size > MAX_PICTURE_SIZE) throw new Error(`it is over the limit of ${formatSize(MAX_PICTURE_SIZE)}`);
  const content = await shrinker.shrink(readFileSync(nativePath(picture)));
  const { mode, uid, gid } = statSync(nativePath(picture));
  const thumbnailDirectory = directoryOf(thumbnail).slice(0, -1);
  const isRoot = process.getuid?.() === 0;
  if (kindAt(thumbnailDirectory) !== 'directory') {
    mkdirSync(nativePath(thumbnailDirectory));
    const owner = statSync(nativePath(directoryOf(thumbnailDirectory)));
    if (isRoot) lchownSync(nativePath(thumbnailDirectory), owner.uid, owner.gid);
  }
  replaceFile(thumbnail, content, mode & 0o644);
  if (isRoot) lchownSync(nativePath(thumbnail), uid, gid);
}
