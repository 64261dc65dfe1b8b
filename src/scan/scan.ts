import { readNames, readRoughNames } from '../disk/directory';
import { errorCode, statIfAny, tryLstat, tryRealPath, tryStat, type Stats } from '../disk/read';
import { dictionary, select } from '../engine/arrays';
import { denial, fault, messageOf, refusal } from '../fault';
import type { Job } from '../job';
import { inBatches } from '../pace';
import type { Settings } from '../settings/table';
import { someOf } from '../text/listed';
import { withSlash } from '../text/paths';
import type { Contents, Directory, Entry } from './model';

/** From here on a listing takes tens of megabytes on the built-in engine. */
export const MANY_ENTRIES = 15000;
/** About what so many entries make of a directory's own size on the common file systems. */
const LARGE_DIRECTORY_SIZE = 512 * 1024;

export function directoryAt(path: string, uri: string): Directory {
  return { path, uri, realPath: withSlash(tryRealPath(path) ?? path) };
}

export function subdirectory(parent: Directory, name: string, isLink: boolean | undefined): Directory {
  const path = `${parent.path}${name}/`;
  const uri = `${parent.uri}${name}/`;
  return isLink ? directoryAt(path, uri) : { path, uri, realPath: `${parent.realPath}${name}/` };
}

/** Everything in a directory, hidden or not. */
export async function scan(job: Job, directory: Directory): Promise<Contents> {
  const { settings, isOwnFile } = job;
  const { path } = directory;
  const size = tryStat(path)?.size ?? 0;
  if (size > LARGE_DIRECTORY_SIZE) await job.pace.takeTurn();
  // Bare names take a fifth of the memory, so a directory that looks far too large is counted that way first.
  if (size > LARGE_DIRECTORY_SIZE && size > settings.maxEntries * 100)
    refuseIfOver(orDeny(readRoughNames, path).length, settings);
  const names = orDeny(readNames, path);
  const { directories, others, lost } = names;
  if (lost.length > 0) {
    job.warn(
      `${path}: njs 0.8.0 to 0.8.5 cannot read names that are not UTF-8, so these are left out: ${someOf(lost)}`,
    );
  }
  const files = isOwnFile ? select(names.files, (name) => !isOwnFile(path, name)) : names.files;
  const count = directories.length + files.length + others.length;
  refuseIfOver(count, settings);
  if (count > MANY_ENTRIES) await job.pace.takeTurn();

  const contents: Contents = { directories, files, known: dictionary(), haystack: names.haystack };
  if (others.length === 0) return contents;
  await inBatches(job.pace, others, (batch) => {
    for (const name of batch) {
      const entry = resolve(directory.path, name);
      if (!entry) continue;
      (entry.kind === 'directory' ? directories : files).push(name);
      contents.known[name] = entry;
    }
  });
  return contents;
}

function refuseIfOver(count: number, { maxEntries }: Settings): void {
  if (count <= maxEntries) return;
  throw refusal(403, `This directory has ${count} entries, over the limit of ${maxEntries} ($autols_max_entries).`);
}

function orDeny<T>(read: (path: string) => T, path: string): T {
  try {
    return read(path);
  } catch (error) {
    const message = `cannot read the directory ${path}: ${messageOf(error)}`;
    const code = errorCode(error);
    if (code === 'EACCES' || code === 'EPERM') throw denial(403, message);
    throw ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP'].includes(code) ? denial(404, message) : fault(message);
  }
}

/** As in nginx, a dangling or looping link stands for itself, and one whose target is out of reach is left out. */
function resolve(directory: string, name: string): Entry | undefined {
  const own = tryLstat(directory + name);
  if (!own?.isSymbolicLink()) return own && toEntry(name, own);
  let entry: Entry;
  try {
    entry = toEntry(name, statIfAny(directory + name) ?? own);
  } catch (error) {
    if (errorCode(error) === 'EACCES') return undefined;
    entry = toEntry(name, own);
  }
  entry.isLink = true;
  return entry;
}

function toEntry(name: string, stats: Stats): Entry {
  const mtime = Math.floor(stats.mtimeMs);
  if (stats.isDirectory()) return { name, kind: 'directory', size: NaN, mtime };
  return { name, kind: stats.isFile() ? 'file' : 'other', size: stats.size, mtime };
}
