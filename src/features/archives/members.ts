// Lists the files and directories that go into an archive, and enforces the limits on its size and entries.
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

/** One file or directory of an archive. */
export interface Member {
  /** The path inside the archive, as bytes. That of a directory ends in a slash. */
  name: Buffer;
  /** Whether the name is valid UTF-8, which zip records in a flag. */
  isUtf8: boolean;
  /** The path on disk, with symbolic links resolved. */
  path: string;
  isFile: boolean;
  /** The state when the member was listed. write.ts compares it to notice a change. */
  stats: Stats;
}

export function contentSize({ isFile, stats }: Member): number {
  return isFile ? stats.size : 0;
}

export function mtimeSeconds({ stats }: Member): number {
  return Math.floor(stats.mtimeMs / 1000);
}

/** Whoever unpacks an archive gets ordinary permissions, with only the executable bit carried over. */
export function archivedMode({ isFile, stats }: Member): number {
  return isFile && (stats.mode & 0o100) === 0 ? 0o644 : 0o755;
}

/**
 * Returns the visible regular files and directories in and below the `selected` entries of `startDirectory`. Their
 * names all start with `folder`, so that the archive unpacks into one directory. No file's content is read. A tree that
 * passes a limit is refused, because an archive must not be incomplete without saying so.
 */
export async function collectMembers(
  job: Job,
  startDirectory: Directory,
  selected: Contents,
  folder: string,
): Promise<Member[]> {
  const { archiveMaxSize, archiveMaxEntries } = job.settings;
  if (!isInTree(job, startDirectory.realPath))
    throw publicError(403, 'This directory lies outside the tree, so it cannot be archived.');
  const members: Member[] = [];
  let totalSize = 0;

  const add = (name: string, path: string | undefined): void => {
    const isFile = !name.endsWith('/');
    const stats = path === undefined ? undefined : tryStat(path);
    if (path === undefined || !stats || isFile !== isRegularFile(stats)) return;
    if (!canRead(path, 'read')) {
      job.warn(`${path} is left out of the archive: nginx cannot read it`);
      return;
    }
    const member: Member = {
      name: toBytes(escapeTraversal(name)),
      isUtf8: !name.includes(INVALID_BYTE_MARKER),
      path,
      isFile,
      stats,
    };
    members.push(member);
    totalSize += contentSize(member);
    if (totalSize > archiveMaxSize) throw overLimitError(formatSize(archiveMaxSize), 'size');
    if (members.length > archiveMaxEntries) throw overLimitError(`${archiveMaxEntries} entries`, 'entries');
  };

  const visit = async (directory: Directory, prefix: string, { files, entryByName }: Contents): Promise<void> => {
    add(`${folder}/${prefix}`, directory.realPath);
    if (files.length === 0) return;
    const sorted = await sortNames(job.scheduler, files, undefined, 0, files.length);
    await inBatches(job.scheduler, sorted, (batch) => {
      for (const name of batch) {
        add(
          `${folder}/${prefix}${name}`,
          entryByName[name]?.isLink ? readablePath(job, directory, name, 'file') : directory.realPath + name,
        );
      }
    });
  };

  const gaps = await walk(job, startDirectory, selected, { read: (below) => scanVisible(job, below), visit });
  const limit = gaps.find((gap) => gap.isLimit);
  if (limit) throw publicError(403, `This directory cannot be archived: the tree passes ${limit.reason}.`);
  return members;
}

/**
 * Escapes the backslashes of a name that could leave the folder when it is unpacked. On Windows a backslash separates
 * directories too, so `a\..\..\x` would land outside.
 */
function escapeTraversal(name: string): string {
  const mayLeave = name.includes('\\') && /^\\|(?:^|[\\/])\.\.[. ]*(?:[\\/]|$)/.test(name);
  return mayLeave ? replaceAll(name, '\\', '%5C') : name;
}

function overLimitError(limit: string, setting: string): Error {
  return publicError(
    403,
    `This directory holds more than the limit of ${limit} for an archive ($autols_archive_max_${setting}).`,
  );
}
