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
import type { Member } from './format';

/** A member that the server copies into an archive itself. */
export interface DiskMember extends Member {
  name: Buffer;
  /** The path on disk, with symbolic links resolved. */
  path: string;
  /** The state when the member was listed. write.ts compares it to notice a change. */
  stats: Stats;
}

/**
 * Receives one member. `relativePath` leads to it from the archived directory, for which it is empty. That of any other
 * directory ends in a slash.
 */
type MemberVisitor = (relativePath: string, isFile: boolean, stats: Stats, path: string) => void;

export function mtimeSeconds(stats: Stats): number {
  return Math.floor(stats.mtimeMs / 1000);
}

/** Whoever unpacks an archive gets ordinary permissions, with only the executable bit carried over. */
export function archivedMode(isFile: boolean, stats: Stats): number {
  return isFile && (stats.mode & 0o100) === 0 ? 0o644 : 0o755;
}

/** Returns a member's name in the archive. All start with `folder`, so that the archive unpacks into one directory. */
export function archivedName(folder: string, relativePath: string): string {
  return escapeTraversal(`${folder}/${relativePath}`);
}

/** Returns the members of an archive that the server builds, and refuses one that passes the limits for that. */
export async function collectMembers(
  job: Job,
  startDirectory: Directory,
  selected: Contents,
  folder: string,
): Promise<DiskMember[]> {
  const { archiveMaxSize, archiveMaxEntries } = job.settings;
  const members: DiskMember[] = [];
  let totalSize = 0;
  await visitMembers(job, startDirectory, selected, (relativePath, isFile, stats, path) => {
    const name = archivedName(folder, relativePath);
    const size = isFile ? stats.size : 0;
    members.push({
      name: toBytes(name),
      isUtf8: !name.includes(INVALID_BYTE_MARKER),
      isFile,
      size,
      mode: archivedMode(isFile, stats),
      mtime: mtimeSeconds(stats),
      path,
      stats,
    });
    totalSize += size;
    if (totalSize > archiveMaxSize) throw overLimitError(formatSize(archiveMaxSize), 'size');
    if (members.length > archiveMaxEntries) throw overLimitError(`${archiveMaxEntries} entries`, 'entries');
  });
  return members;
}

/**
 * Visits the visible regular files and directories in and below the `selected` entries of `startDirectory`. No file's
 * content is read. A tree that passes a limit of the walk is refused, because an archive must not be incomplete without
 * saying so.
 */
export async function visitMembers(
  job: Job,
  startDirectory: Directory,
  selected: Contents,
  visitMember: MemberVisitor,
): Promise<void> {
  if (!isInTree(job, startDirectory.realPath))
    throw publicError(403, 'This directory lies outside the tree, so it cannot be archived.');

  const add = (relativePath: string, isFile: boolean, path: string | undefined): void => {
    const stats = path === undefined ? undefined : tryStat(path);
    if (path === undefined || !stats || isFile !== isRegularFile(stats)) return;
    if (!canRead(path, 'read')) {
      job.warn(`${path} is left out of the archive: nginx cannot read it`);
      return;
    }
    visitMember(relativePath, isFile, stats, path);
  };

  const visit = async (directory: Directory, prefix: string, { files, entryByName }: Contents): Promise<void> => {
    add(prefix, false, directory.realPath);
    if (files.length === 0) return;
    const sorted = await sortNames(job.scheduler, files, undefined, 0, files.length);
    await inBatches(job.scheduler, sorted, (batch) => {
      for (const name of batch) {
        add(
          prefix + name,
          true,
          entryByName[name]?.isLink ? readablePath(job, directory, name, 'file') : directory.realPath + name,
        );
      }
    });
  };

  const gaps = await walk(job, startDirectory, selected, { read: (below) => scanVisible(job, below), visit });
  const limit = gaps.find((gap) => gap.isLimit);
  if (limit) throw publicError(403, `This directory cannot be archived: the tree passes ${limit.reason}.`);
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
