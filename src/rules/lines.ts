import { dictionary } from '../engine/arrays';
import { naturalKeys } from '../order/natural';
import { sortNames } from '../order/sort';
import { findVersion, type Version } from '../order/version';
import { inBatches, type Pace } from '../pace';
import type { Entry } from '../scan/model';
import { readable } from '../text/bytes';
import type { Options } from './model';

/** One line of a list: a file, and those that differ from it only in their suffix. */
export interface Line {
  files: { entry: Entry; suffix: string }[];
  version?: Version;
}

/** Neighbouring lines of the same version. */
export interface Release {
  version?: Version;
  lines: Line[];
}

/** Orders the files of one `list` rule. */
export async function releasesOf(pace: Pace, entries: Entry[], options: Options): Promise<Release[]> {
  const suffixes = options.suffixes ?? [];
  const longestFirst = suffixes.slice().sort((a, b) => b.length - a.length);
  const lines = dictionary<Line>();
  const stems: string[] = [];
  await inBatches(pace, entries, (batch) => {
    for (const entry of batch) {
      const suffix = longestFirst.find((candidate) => entry.name.endsWith(candidate)) ?? '';
      const stem = entry.name.slice(0, entry.name.length - suffix.length);
      if (!lines[stem]) stems.push(stem);
      const line = (lines[stem] ??= { files: [], version: findVersion(readable(entry.name)) });
      line.files.push({ entry, suffix });
      if (line.files.length > 1) line.files.sort((a, b) => suffixes.indexOf(a.suffix) - suffixes.indexOf(b.suffix));
    }
  });

  const sortBy = options.sortby ?? 'version';
  const lineOf = (stem: string): Line => lines[stem] ?? { files: [] };
  const rank = (line: Line): string => {
    if (sortBy === 'date') return String(5e15 - line.files[0].entry.mtime);
    return sortBy === 'version' ? `${line.version?.key ?? ''} ` : '';
  };
  const keysOf = (batch: string[]): string[] => naturalKeys(batch).map((key, at) => rank(lineOf(batch[at])) + key);
  const sorted = await sortNames(pace, stems, keysOf, 0, stems.length);

  const releases: Release[] = [];
  for (const stem of sorted) {
    const line = lineOf(stem);
    const last = releases.length > 0 ? releases[releases.length - 1] : undefined;
    if (last && last.version?.key === line.version?.key) last.lines.push(line);
    else releases.push({ version: line.version, lines: [line] });
  }
  // Reversing whole releases puts the highest first, and leaves the files of each from A to Z.
  return sortBy === 'version' ? releases.reverse() : releases;
}
