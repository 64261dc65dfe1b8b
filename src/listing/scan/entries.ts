import { statEach } from '../../platform/disk/tracked';
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { repeat } from '../../platform/text/formatting/columns';
import type { Contents, Directory, Entry, Annotation, Rows } from '../model/entries';

/** Describes a batch of names, leaving out those that have vanished since the scan. */
export type ReadRows = (names: string[]) => Rows;

/** Without `withStats`, sizes and times stay unknown and the disk is not touched. */
export function rowReader(
  directory: Directory,
  { directories, known, measures }: Contents,
  withStats: boolean,
): ReadRows {
  const isDirectory = dictionary<boolean>();
  for (const name of directories) isDirectory[name] = true;
  const knowsAny = Object.keys(known).length > 0;

  let unknown: number[] = [];

  const readUnknown = (names: string[]): Rows => {
    const kinds = names.map((name): Entry['kind'] => (isDirectory[name] ? 'directory' : 'file'));
    if (!withStats) {
      if (unknown.length !== names.length) unknown = repeat(NaN, names.length);
      return { names, kinds, sizes: unknown, times: unknown };
    }
    // A path from a walk was not in the scan.
    const measured = measures && lookedUp(names, measures.indexByName, measures.sizes);
    if (measured && !measured.includes(undefined)) {
      const times = lookedUp(names, measures.indexByName, measures.times);
      return { names, kinds, sizes: measured as number[], times: times as number[] };
    }
    const stats = statEach(directory.path, names);
    const sizes = stats.map((found, row) => (found && kinds[row] === 'file' ? found.size : NaN));
    const times = stats.map((found) => (found ? Math.floor(found.mtimeMs) : NaN));
    const rows = { names, kinds, sizes, times };
    return stats.includes(undefined) ? pickRows(rows, stats.map(Boolean)) : rows;
  };

  return (names) => {
    if (!knowsAny || !names.some((name) => known[name])) return readUnknown(names);
    const read = readUnknown(names.filter((name) => !known[name]));
    const rows = rowsFrom([]);
    let next = 0;
    for (const name of names) {
      const entry = known[name];
      if (entry) addRow(rows, name, entry.kind, entry.size, entry.mtime);
      else if (read.names[next] === name) addRow(rows, name, read.kinds[next], read.sizes[next], read.times[next++]);
    }
    return rows;
  };
}

function lookedUp(names: string[], indexByName: Dictionary<number>, values: number[]): (number | undefined)[] {
  return names.map((name) => values[indexByName[name] ?? -1]);
}

/** Keeps what it reads, so that entries which were stat'ed for sorting are not stat'ed again for showing. */
export function remembering(read: ReadRows): ReadRows {
  const all = rowsFrom([]);
  const indexByName = dictionary<number>();
  return (names) => {
    const fresh = read(names.filter((name) => indexByName[name] === undefined));
    fresh.names.forEach((name, row) => {
      indexByName[name] = all.names.length;
      addRow(all, name, fresh.kinds[row], fresh.sizes[row], fresh.times[row]);
    });
    if (fresh.names.length === names.length) return fresh;
    const rows = rowsFrom([]);
    for (const name of names) {
      const place = indexByName[name];
      if (place !== undefined) addRow(rows, name, all.kinds[place], all.sizes[place], all.times[place]);
    }
    return rows;
  };
}

function addRow(rows: Rows, name: string, kind: Entry['kind'], size: number, time: number): void {
  rows.names.push(name);
  rows.kinds.push(kind);
  rows.sizes.push(size);
  rows.times.push(time);
}

export function rowsFrom(entries: Entry[]): Rows {
  const rows: Rows = { names: [], kinds: [], sizes: [], times: [] };
  for (const { name, kind, size, mtime } of entries) addRow(rows, name, kind, size, mtime);
  return rows;
}

export function entriesIn({ names, kinds, sizes, times }: Rows): Entry[] {
  return names.map((name, row) => ({ name, kind: kinds[row], size: sizes[row], mtime: times[row] }));
}

export function pickRows({ names, kinds, sizes, times, annotations }: Rows, keeps: boolean[]): Rows {
  const pick = <T>(column: T[]): T[] => column.filter((_, row) => keeps[row]);
  const rows: Rows = { names: pick(names), kinds: pick(kinds), sizes: pick(sizes), times: pick(times) };
  if (!annotations) return rows;
  rows.annotations = {};
  for (const annotation of Object.keys(annotations) as Annotation[])
    rows.annotations[annotation] = pick(annotations[annotation] ?? []);
  return rows;
}

export function annotationOf(rows: Rows, annotation: Annotation): string[] {
  return rows.annotations?.[annotation] ?? repeat('', rows.names.length);
}

export function emptyContents(): Contents {
  return { directories: [], files: [], known: dictionary() };
}

/** False means that no name matches, and takes one search to find out rather than a loop. */
export function mayHold({ haystack }: Contents, pattern: RegExp): boolean {
  return haystack === undefined || pattern.test(haystack);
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
