import { statEach, type Stats } from '../disk/read';
import { dictionary } from '../engine/arrays';
import type { Contents, Directory, Entry } from './model';

const FILE_TYPE_BITS = 0o170000;
const REGULAR_FILE = 0o100000;
const DIRECTORY = 0o040000;

export function toEntry(name: string, stats: Stats): Entry {
  const type = stats.mode & FILE_TYPE_BITS;
  const mtime = Math.floor(stats.mtimeMs);
  if (type === DIRECTORY) return { name, kind: 'directory', size: NaN, mtime };
  return { name, kind: type === REGULAR_FILE ? 'file' : 'other', size: stats.size, mtime };
}

/** One entry per name, or `undefined` for a name that has vanished since the scan. */
export type Describe = (names: string[]) => (Entry | undefined)[];

export function byStat(directory: Directory, { known }: Contents): Describe {
  return (names) => {
    const unknown = names.filter((name) => !known[name]);
    const found = statEach(directory.path, unknown).map((stats, at) => stats && toEntry(unknown[at], stats));
    let next = 0;
    return unknown.length === names.length ? found : names.map((name) => known[name] ?? found[next++]);
  };
}

/** For pages that show neither sizes nor dates. */
export function byNameAlone({ directories, known }: Contents): Describe {
  const isDirectory = dictionary<boolean>();
  for (const name of directories) isDirectory[name] = true;
  return (names) =>
    names.map((name) => known[name] ?? { name, kind: isDirectory[name] ? 'directory' : 'file', size: NaN, mtime: NaN });
}

export function emptyContents(): Contents {
  return { directories: [], files: [], known: dictionary() };
}

/** Adds names found further down the tree, under their paths from the top. */
export function addUnder(target: Contents, prefix: string, found: Contents): void {
  const add = (names: string[], into: string[]): void => {
    for (const name of names) {
      const entry = found.known[name];
      into.push(prefix + name);
      if (entry) target.known[prefix + name] = Object.assign({}, entry, { name: prefix + name });
    }
  };
  add(found.directories, target.directories);
  add(found.files, target.files);
}
