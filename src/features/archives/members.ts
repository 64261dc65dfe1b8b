import type { Contents, Directory } from '../../listing/model/entries';
import type { Job } from '../../listing/model/job';
import { scanVisible } from '../../listing/visible-directory';
import { sortNames } from '../../listing/order/sort';
import { isInTree, readablePath } from '../../listing/visibility/decision';
import { walk } from '../../listing/walk';
import { isRegularFile, type Stats } from '../../platform/disk/untracked';
import { canRead, tryStat } from '../../platform/disk/tracked';
import { replaceAll } from '../../platform/engine/strings';
import { publicError } from '../../platform/errors';
import { inBatches } from '../../platform/scheduler';
import { INVALID_BYTE_MARKER, toBytes } from '../../platform/text/encoding/bytes';
import { formatSize } from '../../platform/text/formatting/size';

export interface Member {
  /** In the archive; a directory's ends in a slash. */
  name: Buffer;
  isUtf8: boolean;
  /** On disk, with links resolved. */
  path: string;
  isFile: boolean;
  stats: Stats;
}

export function sizeOf({ isFile, stats }: Member): number {
  return isFile ? stats.size : 0;
}

export function secondsOf({ stats }: Member): number {
  return Math.floor(stats.mtimeMs / 1000);
}

/** Whoever unpacks an archive gets ordinary permissions, with only the executable bit carried over. */
export function modeOf({ isFile, stats }: Member): number {
  return isFile && (stats.mode & 0o100) === 0 ? 0o644 : 0o755;
}

/** The regular files and directories that go into an archive, all under `folder`. Reads no file's content. */
export async function membersOf(job: Job, home: Directory, top: Contents, folder: string): Promise<Member[]> {
  const { archiveMaxSize, archiveMaxEntries } = job.settings;
  if (!isInTree(job, home.realPath))
    throw publicError(403, 'This directory lies outside the tree, so it cannot be archived.');
  const members: Member[] = [];
  let total = 0;

  const add = (name: string, path: string | undefined): void => {
    const isFile = !name.endsWith('/');
    const stats = path === undefined ? undefined : tryStat(path);
    if (path === undefined || !stats || isFile !== isRegularFile(stats)) return;
    if (!canRead(path, 'read')) {
      job.warn(`${path} is left out of the archive: nginx cannot read it`);
      return;
    }
    const member: Member = {
      name: toBytes(withoutWayOut(name)),
      isUtf8: !name.includes(INVALID_BYTE_MARKER),
      path,
      isFile,
      stats,
    };
    members.push(member);
    total += sizeOf(member);
    if (total > archiveMaxSize) throw tooMuch(formatSize(archiveMaxSize), 'size');
    if (members.length > archiveMaxEntries) throw tooMuch(`${archiveMaxEntries} entries`, 'entries');
  };

  const visit = async (directory: Directory, prefix: string, { files, known }: Contents): Promise<void> => {
    add(`${folder}/${prefix}`, directory.realPath);
    if (files.length === 0) return;
    const sorted = await sortNames(job.scheduler, files, undefined, 0, files.length);
    await inBatches(job.scheduler, sorted, (batch) => {
      for (const name of batch) {
        add(
          `${folder}/${prefix}${name}`,
          known[name]?.isLink ? readablePath(job, directory, name, 'file') : directory.realPath + name,
        );
      }
    });
  };

  const gaps = await walk(job, home, top, { read: (below) => scanVisible(job, below), visit });
  const limit = gaps.find((gap) => gap.isLimit);
  if (limit) throw publicError(403, `This directory cannot be archived: the tree passes ${limit.reason}.`);
  return members;
}

/** On Windows a backslash parts directories too, so `a\..\..\x` would be unpacked outside the folder. */
function withoutWayOut(name: string): string {
  const mayLeave = name.includes('\\') && /^\\|(?:^|[\\/])\.\.[. ]*(?:[\\/]|$)/.test(name);
  return mayLeave ? replaceAll(name, '\\', '%5C') : name;
}

function tooMuch(limit: string, setting: string): Error {
  return publicError(
    403,
    `This directory holds more than the limit of ${limit} for an archive ($autols_archive_max_${setting}).`,
  );
}
