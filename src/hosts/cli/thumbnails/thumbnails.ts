// The command `autols thumbnails`. It makes a thumbnail of each listed picture, film and piece of album art in a tree,
// in `.autols-thumbnails` beside the file, chooses a cover for each directory, and removes what is out of date.
// features/thumbnails shows them.
//
// survey.ts finds the work, extract.ts gets the picture out of a file, shrink.ts makes it small, covers.ts chooses the
// covers, and store.ts writes the results.
import { realpathSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { activateSettings, type Variables } from '../../../config/settings/read';
import type { SettingName } from '../../../config/settings/table';
import { noPictureName } from '../../../features/thumbnails/names';
import { messageOf } from '../../../platform/errors';
import { oneLine } from '../../../platform/text/escaping/escape';
import { jobIn } from '../job';
import { existingDirectory } from '../paths';
import { progressLine } from '../progress';
import { chooseCovers, storeCover } from './covers';
import { extractPicture } from './extract';
import { isTooNarrow, loadSharp, shrink, type SharpModule } from './shrink';
import { Skipped, whyNoPicture } from './skipped';
import { removeStored, store } from './store';
import { surveyTree, type Source } from './survey';

/** Node's thread pool, in which sharp works, has four threads. */
const MAX_CONCURRENT = 4;
/** Where the progress line cannot be redrawn, as in a log, a new line is printed every so many milliseconds. */
const REPORT_INTERVAL = 10000;

/** The settings that this command takes as flags: those that decide which files are listed. */
// prettier-ignore
export const THUMBNAIL_SETTINGS: SettingName[] = [
  'hide', 'ignores', 'dotfiles', 'symlinks', 'markers', 'browse', 'rules', 'overrides', 'encoding', 'maxEntries', 'maxDepth',
];

/** Returns whether nothing failed. A file that is skipped, for example for lack of ffmpeg, is no failure. */
export async function makeThumbnails(given: string, variables: Variables): Promise<boolean> {
  const job = jobIn(realpathSync(existingDirectory(given)), activateSettings(variables));
  const sharp = await loadSharp();
  const progress = progressLine(REPORT_INTERVAL);
  const counts = { made: 0, unchanged: 0, removed: 0, failed: 0 };
  const skippedByReason = new Map<string, number>();
  const onSkip = (reason: string): void => {
    skippedByReason.set(reason, (skippedByReason.get(reason) ?? 0) + 1);
  };
  const onFailure = (message: string): void => {
    counts.failed++;
    progress('');
    job.warn(message);
  };
  const { directories, stale } = await surveyTree(job, onFailure);

  for (const path of stale) {
    try {
      removeStored(path);
      if (path.endsWith('.webp')) counts.removed++;
    } catch (error) {
      onFailure(`cannot remove ${path}: ${messageOf(error)}`);
    }
  }

  const tasks: Source[] = [];
  for (const source of directories.flatMap(({ sources }) => sources)) {
    if (source.has === 'no picture') onSkip(whyNoPicture(source.kind));
    else if (source.has === 'thumbnail' && !isTooNarrow(source.thumbnail)) counts.unchanged++;
    else tasks.push(source);
  }
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < tasks.length) {
      const source = tasks[next++];
      progress(`${next} of ${tasks.length}: ${source.path.slice(job.root.realPath.length)}`);
      try {
        source.has = await makeThumbnail(sharp, source);
        if (source.has === 'thumbnail') counts.made++;
        else onSkip(whyNoPicture(source.kind));
      } catch (error) {
        if (error instanceof Skipped) onSkip(error.message);
        else onFailure(`${source.path} gets no thumbnail: ${messageOf(error).split('\n')[0]}`);
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(availableParallelism(), MAX_CONCURRENT) }, work));

  const covers = chooseCovers(directories);
  for (const directory of directories) {
    try {
      storeCover(directory, covers.get(directory));
    } catch (error) {
      onFailure(`cannot update the cover in ${directory.thumbnailDirectory}: ${messageOf(error)}`);
    }
  }
  progress('');

  const failures = counts.failed > 0 ? `, ${counts.failed} failed` : '';
  console.log(
    `${counts.made} made, ${counts.unchanged} unchanged, ${counts.removed} removed${failures} in ${oneLine(job.root.path)}`,
  );
  for (const reason of [...skippedByReason.keys()].sort())
    console.log(`${skippedByReason.get(reason)} skipped: ${reason}`);
  return counts.failed === 0;
}

/** Stores the thumbnail of a file, or else a note that it has no picture, so that the next run need not look again. */
async function makeThumbnail(sharp: SharpModule, source: Source): Promise<Source['has']> {
  const picture = await extractPicture(sharp, source);
  if (picture) store(source.thumbnail, await shrink(picture), source.path);
  else store(noPictureName(source.thumbnail), Buffer.alloc(0), source.path);
  return picture ? 'thumbnail' : 'no picture';
}
