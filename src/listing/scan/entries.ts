// Turns names into `Rows`, stat'ing them where needed, and has the small helpers for `Rows` and `Contents`.
// model/entries.ts explains those two forms.
import { statEach } from '../../platform/disk/tracked';
import { arrayOfLength, dictionary, type Dictionary } from '../../platform/engine/arrays';
import { includesAny } from '../../platform/engine/includes';
import { repeat } from '../../platform/text/formatting/columns';
import type { Contents, Directory, Entry, Annotation, Rows, SizesAndTimes } from '../model/entries';

/** Returns the rows for a batch of names, in the same order. Entries deleted since the scan may be left out. */
export type ReadRows = (names: string[]) => Rows;

/**
 * Creates the function that reads rows for the entries of a directory. It uses what the scan has read already, and
 * stats the rest. Without `withStats` it does not touch the disk, and the sizes and times of the rest are NaN.
 */
export function createRowReader(
  directory: Directory,
  { directories, entryByName, sizesAndTimes }: Contents,
  withStats: boolean,
): ReadRows {
  const hasEntryObjects = Object.keys(entryByName).length > 0;

  // Batches of the same length share this column of NaN, to save memory.
  let nanColumn: number[] = [];
  let directoryNames: Dictionary<boolean> | undefined;

  // This reads the entries that have no `Entry` object.
  const readPlain = (names: string[]): Rows => {
    const isDirectory = (directoryNames ??= setOf(directories));
    const kinds = names.map((name): Entry['kind'] => (isDirectory[name] ? 'directory' : 'file'));
    if (!withStats) {
      if (nanColumn.length !== names.length) nanColumn = repeat(NaN, names.length);
      return { names, kinds, sizes: nanColumn, times: nanColumn };
    }
    const stats = statEach(directory.path, names);
    const sizes = stats.map((found, row) => (found && kinds[row] === 'file' ? found.size : NaN));
    const times = stats.map((found) => (found ? Math.floor(found.mtimeMs) : NaN));
    const rows = { names, kinds, sizes, times };
    return stats.includes(undefined) ? pickRows(rows, stats.map(Boolean)) : rows;
  };

  return (names) => {
    const scanned =
      withStats && sizesAndTimes && lookUpRows(names, sizesAndTimes, hasEntryObjects ? entryByName : undefined);
    if (scanned) return scanned;
    if (!hasEntryObjects || !names.some((name) => entryByName[name])) return readPlain(names);
    // The batch has both sorts of entries, so the plain ones are read and then merged with the others in order.
    const read = readPlain(names.filter((name) => !entryByName[name]));
    const rows = rowsFrom([]);
    let next = 0;
    for (const name of names) {
      const entry = entryByName[name];
      if (entry) addRow(rows, name, entry.kind, entry.size, entry.mtime);
      else if (read.names[next] === name) addRow(rows, name, read.kinds[next], read.sizes[next], read.times[next++]);
    }
    return rows;
  };
}

function setOf(names: string[]): Dictionary<boolean> {
  const set = dictionary<boolean>();
  for (const name of names) set[name] = true;
  return set;
}

/**
 * Returns the rows from what the scan has read. A name that a walk found further down was not in the scan, so for a
 * batch with such a name it returns undefined.
 */
function lookUpRows(names: string[], scanned: SizesAndTimes, entryByName?: Dictionary<Entry>): Rows | undefined {
  const { indexByName, sizes: allSizes, times: allTimes } = scanned;
  const count = names.length;
  const kinds = repeat<Entry['kind']>('file', count);
  const sizes = arrayOfLength<number>(count);
  const times = arrayOfLength<number>(count);
  for (let row = 0; row < count; row++) {
    const entry = entryByName && entryByName[names[row]];
    if (entry) {
      kinds[row] = entry.kind;
      sizes[row] = entry.size;
      times[row] = entry.mtime;
    } else {
      const index = indexByName[names[row]];
      if (index === undefined) return undefined;
      // Of the entries without an `Entry` object, only directories have no size.
      if (!(allSizes[index] >= 0)) kinds[row] = 'directory';
      sizes[row] = allSizes[index];
      times[row] = allTimes[index];
    }
  }
  return { names, kinds, sizes, times };
}

/** Wraps a reader so that it keeps its rows. Entries that were stat'ed for sorting are then not stat'ed again. */
export function cachingReader(read: ReadRows): ReadRows {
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
      const index = indexByName[name];
      if (index !== undefined) addRow(rows, name, all.kinds[index], all.sizes[index], all.times[index]);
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

/** Converts entry objects to columns. */
export function rowsFrom(entries: Entry[]): Rows {
  const rows: Rows = { names: [], kinds: [], sizes: [], times: [] };
  for (const { name, kind, size, mtime } of entries) addRow(rows, name, kind, size, mtime);
  return rows;
}

/** Converts columns to entry objects. The flags, such as `isLink`, are not set. */
export function entriesIn({ names, kinds, sizes, times }: Rows): Entry[] {
  return names.map((name, row) => ({ name, kind: kinds[row], size: sizes[row], mtime: times[row] }));
}

/** Returns the rows whose index is true in `isKept`. */
export function pickRows({ names, kinds, sizes, times, annotations }: Rows, isKept: boolean[]): Rows {
  const pick = <T>(column: T[]): T[] => column.filter((_, row) => isKept[row]);
  const rows: Rows = { names: pick(names), kinds: pick(kinds), sizes: pick(sizes), times: pick(times) };
  if (!annotations) return rows;
  rows.annotations = {};
  for (const annotation of Object.keys(annotations) as Annotation[])
    rows.annotations[annotation] = pick(annotations[annotation] ?? []);
  return rows;
}

/** Returns the column of an annotation, or empty strings if it was not computed. */
export function annotationOf(rows: Rows, annotation: Annotation): string[] {
  return rows.annotations?.[annotation] ?? repeat('', rows.names.length);
}

export function emptyContents(): Contents {
  return { directories: [], files: [], entryByName: dictionary() };
}

/**
 * Returns false if no name has any of the `parts`, which takes one search rather than a loop. They are looked for in
 * all names joined as `/a/b/`, in lower case, so a slash marks the start or end of a name. True only means that a match
 * is possible.
 */
export function mayContain({ joinedNames }: Contents, parts: string[]): boolean {
  return joinedNames === undefined || includesAny(joinedNames, parts);
}

/** Adds the entries of `found` to `target`, with `prefix` in front of each name. */
export function addWithPrefix(target: Contents, prefix: string, found: Contents): void {
  const add = (names: string[], into: string[]): void => {
    for (const name of names) {
      const entry = found.entryByName[name];
      into.push(prefix + name);
      if (entry) target.entryByName[prefix + name] = Object.assign({}, entry, { name: prefix + name });
    }
  };
  add(found.directories, target.directories);
  add(found.files, target.files);
}
