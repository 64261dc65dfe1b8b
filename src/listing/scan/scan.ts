import type { Settings } from '../../config/settings/table';
import { errorCode, type Stats } from '../../platform/disk/untracked';
import { readNames, readNamesAsUtf8, type Names } from '../../platform/disk/directory';
import { statIfAny, tryLstat, tryRealPath, tryStat } from '../../platform/disk/tracked';
import { appendAll, dictionary, filterLong } from '../../platform/engine/arrays';
import { statusError, appError, messageOf, publicError } from '../../platform/errors';
import { inBatches } from '../../platform/scheduler';
import { listForLog } from '../../platform/text/formatting/name-list';
import { withSlash } from '../../platform/text/parsing/paths';
import type { Contents, Directory, Entry } from '../model/entries';
import type { Job } from '../model/job';
import { emptyContents } from './entries';
import { measureAll } from './measure';

/** To list one, on the built-in engine. */
export const MEMORY_PER_ENTRY = 2800;
/** What an entry adds to a directory's own size on the common file systems, roughly. */
const DIRECTORY_BYTES_PER_ENTRY = 48;
const FEW_ENTRIES = 100;
/** Some 3,000 entries. Such a listing starts in its turn, rather than at once. */
const LONG_READ_SIZE = 128 * 1024;
const LARGE_DIRECTORY_SIZE = 512 * 1024;

export function directoryAt(path: string, uri: string): Directory {
  return { path, uri, realPath: withSlash(tryRealPath(path) ?? path) };
}

export function subdirectory(parent: Directory, name: string, isLink: boolean | undefined): Directory {
  const path = `${parent.path}${name}/`;
  const uri = `${parent.uri}${name}/`;
  return isLink ? directoryAt(path, uri) : { path, uri, realPath: `${parent.realPath}${name}/` };
}

/** Everything in a directory, hidden or not. `withStats` is for when nearly all of it will be shown with sizes. */
export async function scan(job: Job, directory: Directory, withStats = false): Promise<Contents> {
  const { settings, isOwnFile, scheduler } = job;
  const { path } = directory;
  const size = tryStat(path)?.size ?? 0;
  // Reading the names cannot pause, so room is sought before it too.
  if (size > 4096)
    await scheduler.reserveMemory(Math.min(size / DIRECTORY_BYTES_PER_ENTRY, settings.maxEntries) * MEMORY_PER_ENTRY);
  if (size > LONG_READ_SIZE) await scheduler.pause();
  // Bare names take a fifth of the memory, so a directory that looks far too large is counted that way first.
  const bare =
    withStats || size > Math.max(LARGE_DIRECTORY_SIZE, settings.maxEntries * 100) ? orDeny(readNamesAsUtf8, path) : [];
  refuseIfOver(bare.length, settings);
  if (bare.length > FEW_ENTRIES) await scheduler.reserveMemory(bare.length * MEMORY_PER_ENTRY);
  if (bare.length > FEW_ENTRIES) await scheduler.yieldIfDue();
  const haystack = `/${bare.join('/')}/`;
  const names: Names & Pick<Contents, 'measures'> =
    withStats && !haystack.includes('\ufffd')
      ? await measureAll(scheduler, path, bare as string[], haystack)
      : orDeny(readNames, path);
  const { directories, others, lost, measures } = names;
  if (lost.length > 0) {
    job.warn(
      `${path}: njs 0.8.0 to 0.8.5 cannot read names that are not UTF-8, so these are left out: ${listForLog(lost)}`,
    );
  }
  const files = isOwnFile ? filterLong(names.files, (name) => !isOwnFile(path, name)) : names.files;
  const count = directories.length + files.length + others.length;
  refuseIfOver(count, settings);
  if (count > FEW_ENTRIES) await job.scheduler.reserveMemory(count * MEMORY_PER_ENTRY);

  const contents: Contents = { directories, files, known: dictionary(), measures, haystack: names.haystack };
  if (others.length === 0) return contents;
  await inBatches(job.scheduler, others, (batch) => {
    for (const name of batch) {
      const entry = resolve(directory.path, name);
      if (!entry) continue;
      (entry.kind === 'directory' ? directories : files).push(name);
      contents.known[name] = entry;
    }
  });
  return contents;
}

/** The names of all that is no directory, without a stat of any. It serves to look for one file again. */
export function scanFileNames(directory: Directory): Contents {
  const { files, others, haystack } = orDeny(readNames, directory.path);
  return { directories: [], files: appendAll(files, others), known: dictionary(), haystack };
}

/** The directory as if it held only that file, or nothing. The name may come from a visitor. */
export function scanOne(directory: Directory, name: string): Contents {
  const contents = emptyContents();
  const entry = name.includes('/') ? undefined : resolve(directory.path, name);
  if (entry?.kind !== 'file') return contents;
  contents.files.push(name);
  contents.known[name] = entry;
  return contents;
}

function refuseIfOver(count: number, { maxEntries }: Settings): void {
  if (count <= maxEntries) return;
  throw publicError(403, `This directory has ${count} entries, over the limit of ${maxEntries} ($autols_max_entries).`);
}

function orDeny<T>(read: (path: string) => T, path: string): T {
  try {
    return read(path);
  } catch (error) {
    const message = `cannot read the directory ${path}: ${messageOf(error)}`;
    const code = errorCode(error);
    if (code === 'EACCES' || code === 'EPERM') throw statusError(403, message);
    throw ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP'].includes(code) ? statusError(404, message) : appError(message);
  }
}

/** As in nginx, a dangling or looping link stands for itself, and one whose target is out of reach is left out. */
function resolve(directory: string, name: string): Entry | undefined {
  const own = tryLstat(directory + name);
  if (!own?.isSymbolicLink()) return own && toEntry(name, own);
  let target: Stats | undefined;
  try {
    target = statIfAny(directory + name);
  } catch (error) {
    if (errorCode(error) === 'EACCES') return undefined;
  }
  const entry = toEntry(name, target ?? own);
  entry.isLink = true;
  if (!target) entry.isBroken = true;
  return entry;
}

function toEntry(name: string, stats: Stats): Entry {
  const mtime = Math.floor(stats.mtimeMs);
  if (stats.isDirectory()) return { name, kind: 'directory', size: NaN, mtime };
  return { name, kind: stats.isFile() ? 'file' : 'other', size: stats.size, mtime };
}
