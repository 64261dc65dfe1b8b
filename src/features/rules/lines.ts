// Groups and sorts the files of one `list` rule into the lines of a release page; list-html.ts writes them. A list can
// have tens of thousands of files, so it is kept in parallel arrays and not as an object per file. A file is known by
// its index in those arrays.
import { naturalKeys } from '../../listing/order/natural';
import { indexesByNumber } from '../../listing/order/numbers';
import { keysBy, sortByKeys, sortNames } from '../../listing/order/sort';
import type { VersionKey } from '../../listing/order/versions/general';
import { detectScheme, versionKeyMaker } from '../../listing/order/versions/scheme';
import { dictionary } from '../../platform/engine/arrays';
import { inBatches, type Scheduler } from '../../platform/scheduler';
import { readableName } from '../../platform/text/encoding/legacy';
import type { Options } from './model';

export interface Files {
  names: string[];
  /** The modification time of each file. */
  times: number[];
}

/**
 * A line holds the files whose names differ only in one of the rule's `suffixes`, such as app-1.0.zip and
 * app-1.0.tar.gz. A release is a run of lines with the same version.
 */
export interface List extends Files {
  /** The suffix of each file, or '' if it has none of the rule's. */
  suffixes: string[];
  /** For each file, the next file on the same line, or -1. */
  next: number[];
  /** The first file of each line, in the order of the page. */
  lines: number[];
  /** For each line, the sort key of its version, or '' if it has none. */
  versions: string[];
  versionKey: VersionKey;
}

/** Groups the files into lines, and sorts those as the rule's `sortby` says. */
export async function arrangeList(scheduler: Scheduler, { names, times }: Files, options: Options): Promise<List> {
  const ruleSuffixes = options.suffixes ?? [];
  const longestFirst = ruleSuffixes.slice().sort((a, b) => b.length - a.length);
  const scheme = await detectScheme(scheduler, names);
  const versionKey = versionKeyMaker(scheme);
  const suffixes: string[] = [];
  const next: number[] = [];
  const stems: string[] = [];
  const lineByStem = dictionary<number>();
  const firstFiles: number[] = [];
  const keys: string[] = [];
  await inBatches(scheduler, names, (batch) => {
    for (const name of batch) {
      const suffix = suffixOf(name, longestFirst);
      const file = suffixes.push(suffix) - 1;
      const stem = suffix === '' ? name : name.slice(0, -suffix.length);
      const line = (lineByStem[stem] ??= stems.push(stem) - 1);
      if (line === firstFiles.length) {
        firstFiles.push(-1);
        keys.push(versionKey(readableName(name)));
      }
      // The file is inserted into its line so that the files stay in the order of the rule's suffixes.
      let before = -1;
      let after = firstFiles[line];
      for (; after >= 0 && ruleSuffixes.indexOf(suffixes[after]) <= ruleSuffixes.indexOf(suffix); after = next[after])
        before = after;
      next.push(after);
      if (before < 0) firstFiles[line] = file;
      else next[before] = file;
    }
  });

  const sortBy = options.sortby ?? 'version';
  const keyOf = (stem: string): string => keys[lineByStem[stem] ?? 0];
  const firstOf = (stem: string): number => firstFiles[lineByStem[stem] ?? 0];
  let sorted = await sortNames(scheduler, stems, naturalKeys, 0, stems.length);
  if (sortBy === 'version') {
    // Reversing before and after a stable sort puts the highest version first, and leaves each one's files from A to Z.
    sorted = await sortByKeys(scheduler, sorted.reverse(), keysBy(keyOf), 0, stems.length);
    sorted.reverse();
  }
  const dates: number[] = [];
  for (const stem of sortBy === 'date' ? sorted : []) dates.push(times[firstOf(stem)]);
  const dateOrder = sortBy === 'date' ? await indexesByNumber(scheduler, dates, true) : undefined;

  const list: List = { names, times, suffixes, next, lines: [], versions: [], versionKey };
  for (let at = 0; at < sorted.length; at++) {
    const stem = sorted[dateOrder ? dateOrder[at] : at];
    list.lines.push(firstOf(stem));
    list.versions.push(keyOf(stem));
  }
  return list;
}

function suffixOf(name: string, longestFirst: string[]): string {
  for (const suffix of longestFirst) if (name.endsWith(suffix)) return suffix;
  return '';
}
