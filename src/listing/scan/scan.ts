// Reads the entries of one directory from the disk, whether hidden or not. This is the first step of every listing. It
// also enforces `$autols_max_entries`, and claims the memory that the listing will take.
import type { Settings } from '../../config/settings/table';
import { errorCode } from '../../platform/disk/untracked';
import { joinNames, mayBeMisread, readNames, readNamesAsUtf8, type Names } from '../../platform/disk/directory';
import { tryRealPath, tryStat } from '../../platform/disk/tracked';
import { appendAll, dictionary, filterLong } from '../../platform/engine/arrays';
import { statusError, appError, messageOf, publicError } from '../../platform/errors';
import { inBatches } from '../../platform/scheduler';
import { listForLog } from '../../platform/text/formatting/name-list';
import { withSlash } from '../../platform/text/parsing/paths';
import type { Contents, Directory } from '../model/entries';
import type { Job } from '../model/job';
import { emptyContents } from './entries';
import { addOthers, statEntry } from './others';
import { statAll } from './stat-all';

/** The bytes of memory that listing one entry takes on the built-in engine. */
export const MEMORY_PER_ENTRY = 2800;
/** Roughly what an entry adds to a directory's own size on common file systems. It serves to guess their number. */
const DIRECTORY_BYTES_PER_ENTRY = 48;
/** Up to this many entries take too little memory to be worth a claim. */
const FEW_ENTRIES = 100;
/** A directory of this size has some 3,000 entries. Other requests get to run before a larger one is read. */
const LONG_READ_SIZE = 128 * 1024;
/** A directory up to this size is never counted before it is read. */
const LARGE_DIRECTORY_SIZE = 512 * 1024;

/** Makes a `Directory`, resolving symlinks in its path. If that fails, the path itself serves as the real path. */
export function directoryAt(path: string, uri: string): Directory {
  return { path, uri, realPath: withSlash(tryRealPath(path) ?? path) };
}

/** Makes the `Directory` for an entry of `parent`. Only a symlink needs a system call for its real path. */
export function subdirectory(parent: Directory, name: string, isLink: boolean | undefined): Directory {
  const path = `${parent.path}${name}/`;
  const uri = `${parent.uri}${name}/`;
  return isLink ? directoryAt(path, uri) : { path, uri, realPath: `${parent.realPath}${name}/` };
}

/**
 * Returns all entries of a directory, hidden or not. Set `withStats` if nearly all of them will be shown with a size or
 * time; they are then stat'ed here. It throws if the directory cannot be read or has too many entries.
 */
export async function scan(job: Job, directory: Directory, withStats = false): Promise<Contents> {
  const { settings, isOwnFile, scheduler } = job;
  const { path } = directory;
  const size = tryStat(path)?.size ?? 0;
  // Reading the names cannot pause, so memory is claimed beforehand, from a guess at their number.
  if (size > 4096)
    await scheduler.reserveMemory(Math.min(size / DIRECTORY_BYTES_PER_ENTRY, settings.maxEntries) * MEMORY_PER_ENTRY);
  if (size > LONG_READ_SIZE) await scheduler.pause();
  // Names without their types take a fifth of the memory, so a directory that looks far too large is counted that way
  // first. With `withStats`, the names are all that is needed, as the stats give the types.
  const bareNames =
    withStats || size > Math.max(LARGE_DIRECTORY_SIZE, settings.maxEntries * 100)
      ? readOrThrowStatus(readNamesAsUtf8, path)
      : [];
  requireWithinMaxEntries(bareNames.length, settings);
  if (bareNames.length > FEW_ENTRIES) await scheduler.reserveMemory(bareNames.length * MEMORY_PER_ENTRY);
  if (bareNames.length > FEW_ENTRIES) await scheduler.yieldIfDue();
  const joinedNames = joinNames([bareNames]);
  // A name that is not UTF-8 cannot be stat'ed until `readNames` has read it exactly.
  const names: Names & Pick<Contents, 'sizesAndTimes'> =
    withStats && !mayBeMisread(joinedNames)
      ? await statAll(scheduler, path, bareNames as string[], joinedNames)
      : readOrThrowStatus(readNames, path);
  const { directories, others, lost, sizesAndTimes } = names;
  if (lost.length > 0) {
    job.warn(
      `${path}: njs 0.8.0 to 0.8.5 cannot read names that are not UTF-8, so these are left out: ${listForLog(lost)}`,
    );
  }
  const files = isOwnFile ? filterLong(names.files, (name) => !isOwnFile(path, name)) : names.files;
  const count = directories.length + files.length + others.length;
  requireWithinMaxEntries(count, settings);
  if (count > FEW_ENTRIES) await job.scheduler.reserveMemory(count * MEMORY_PER_ENTRY);

  const contents: Contents = {
    directories,
    files,
    entryByName: dictionary(),
    sizesAndTimes,
    joinedNames: names.joinedNames,
  };
  if (others.length > 0) await inBatches(scheduler, others, (batch) => addOthers(contents, path, batch));
  return contents;
}

/**
 * Returns the names of all entries that are not real directories, without a stat of any. It is a cheap way to look for
 * one file, such as RULES.
 */
export function scanFileNames(directory: Directory): Contents {
  const { files, others, joinedNames } = readOrThrowStatus(readNames, directory.path);
  return { directories: [], files: appendAll(files, others), entryByName: dictionary(), joinedNames };
}

/**
 * Returns contents with just the named file, or empty contents if it is not a regular file in this directory. The name
 * may come from a visitor, so one with a slash finds nothing.
 */
export function scanOne(directory: Directory, name: string): Contents {
  const contents = emptyContents();
  const entry = name.includes('/') ? undefined : statEntry(directory.path, name);
  if (entry?.kind !== 'file') return contents;
  contents.files.push(name);
  contents.entryByName[name] = entry;
  return contents;
}

function requireWithinMaxEntries(count: number, { maxEntries }: Settings): void {
  if (count <= maxEntries) return;
  throw publicError(403, `This directory has ${count} entries, over the limit of ${maxEntries} ($autols_max_entries).`);
}

/** Calls `read`, and turns a failure into the status that nginx would give: 403, 404 or else 500. */
function readOrThrowStatus<T>(read: (path: string) => T, path: string): T {
  try {
    return read(path);
  } catch (error) {
    const message = `cannot read the directory ${path}: ${messageOf(error)}`;
    const code = errorCode(error);
    if (code === 'EACCES' || code === 'EPERM') throw statusError(403, message);
    throw ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP'].includes(code) ? statusError(404, message) : appError(message);
  }
}
