import { canRead, statEach, type Stats } from '../disk/read';
import { refusal } from '../fault';
import type { Job } from '../job';
import { offeredIn, type Offer } from '../listing/offer';
import { walk } from '../listing/walk';
import { sortNames } from '../order/sort';
import { inBatches } from '../pace';
import type { Contents, Directory } from '../scan/model';
import { formatSize } from '../text/size';
import { isInTree, readablePath } from '../visibility/decision';

export interface Member {
  /** In the archive; a directory's ends in a slash. */
  name: string;
  /** On disk, with links resolved. */
  path: string;
  stats: Stats;
}

export function sizeOf({ stats }: Member): number {
  return stats.isFile() ? stats.size : 0;
}

/** Whoever unpacks an archive gets ordinary permissions, with only the executable bit carried over. */
export function modeOf({ stats }: Member): number {
  return stats.isFile() && (stats.mode & 0o100) === 0 ? 0o644 : 0o755;
}

/** The regular files and directories that go into an archive, all under `folder`. Reads no file's content. */
export async function membersOf(job: Job, offer: Offer, folder: string): Promise<Member[]> {
  const { archive, archiveMaxSize } = job.settings;
  if (!isInTree(job, offer.directory.realPath))
    throw refusal(403, 'This directory lies outside the tree, so it cannot be archived.');
  const members: Member[] = [];
  let total = 0;

  const visit = async (directory: Directory, prefix: string, { files, known }: Contents): Promise<void> => {
    const add = (names: string[]): void => {
      const pathOf = (name: string): string | undefined =>
        known[name]?.isLink ? readablePath(job, directory, name, 'file') : directory.realPath + name;
      const paths = names.map(pathOf);
      statEach(
        '',
        paths.map((path) => path ?? ''),
      ).forEach((stats, at) => {
        const path = paths[at];
        if (path === undefined || !stats || (names[at] !== '' && !stats.isFile())) return;
        const member = { name: `${folder}/${prefix}${names[at]}`, path, stats };
        if (!canRead(path, 'read')) job.warn(`${path} is left out of the archive: nginx cannot read it`);
        else total += sizeOf(members[members.push(member) - 1]);
      });
      if (total > archiveMaxSize) {
        throw refusal(
          403,
          `This directory holds more than the limit of ${formatSize(archiveMaxSize)} for an archive ($autols_archive_max_size).`,
        );
      }
    };
    add(['']);
    const sorted = await sortNames(job.pace, files, undefined, 0, files.length);
    await inBatches(job.pace, sorted, add);
  };

  const { files, known } = offer.contents;
  const top = archive === 'tree' ? offer.contents : { directories: [], files, known };
  const gaps = await walk(job, offer.directory, top, { read: (below) => offeredIn(job, below), visit });
  const limit = gaps.find((gap) => gap.isLimit);
  if (limit) throw refusal(403, `This directory cannot be archived: the tree passes ${limit.reason}.`);
  return members;
}
