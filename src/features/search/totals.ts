// Adds up the sizes of subdirectories, for `$autols_directory_sizes`.
import type { Contents, Directory } from '../../listing/model/entries';
import type { Job } from '../../listing/model/job';
import type { VisibleDirectory } from '../../listing/model/listing';
import { scanVisible } from '../../listing/visible-directory';
import { entriesIn, createRowReader } from '../../listing/scan/entries';
import { readablePath } from '../../listing/visibility/decision';
import { walk } from '../../listing/walk';
import { dictionary, filterLong } from '../../platform/engine/arrays';
import { inBatches } from '../../platform/scheduler';

export interface Total {
  name: string;
  size: number;
  /** Whether the walk missed part of the directory, so that the real size may be larger. */
  isIncomplete: boolean;
}

/** Returns the size of each subdirectory. It counts the visible files, which are those an archive of it would hold. */
export async function computeTotals(job: Job, visibleDirectory: VisibleDirectory): Promise<Total[]> {
  const totals: Total[] = [];
  const byName = dictionary<Total>();
  const totalForPrefix = (prefix: string): Total => {
    const name = prefix.slice(0, prefix.indexOf('/'));
    return (byName[name] ??= totals[totals.push({ name, size: 0, isIncomplete: false }) - 1]);
  };
  const visit = async (directory: Directory, prefix: string, contents: Contents): Promise<void> => {
    if (prefix === '') return;
    const total = totalForPrefix(prefix);
    const readRows = createRowReader(directory, contents, true);
    await inBatches(job.scheduler, filesInTree(job, directory, contents), (batch) => {
      const { kinds, sizes } = readRows(batch);
      total.size += sizes.reduce((sum, size, row) => (kinds[row] === 'file' ? sum + size : sum), 0);
    });
  };
  const gaps = await walk(job, visibleDirectory.directory, visibleDirectory.contents, {
    read: (below) => scanVisible(job, below),
    visit,
  });
  for (const gap of gaps) totalForPrefix(gap.prefix).isIncomplete = true;
  return totals;
}

/** Returns the names of the files, without symbolic links whose target is hidden or lies outside the tree. */
export function filesInTree(job: Job, directory: Directory, { files, entryByName }: Contents): string[] {
  return filterLong(
    files,
    (name) => !entryByName[name]?.isLink || readablePath(job, directory, name, 'file') !== undefined,
  );
}

/** Puts the totals into the directories' entries in `contents.known`, where sorting and output find them. */
export function applyTotals({ directory, contents }: VisibleDirectory, totals: Total[]): void {
  const readRows = createRowReader(directory, contents, true);
  for (const { name, size, isIncomplete } of totals) {
    const isLink = contents.entryByName[name]?.isLink;
    for (const { mtime } of entriesIn(readRows([name])))
      contents.entryByName[name] = { name, kind: 'directory', size, mtime, isLink, isIncomplete };
  }
}
