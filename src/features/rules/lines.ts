// A list can have tens of thousands of files, so it is kept in columns, and files are known by their place in those.
import { naturalKeys } from '../../listing/order/natural';
import { indexesByNumber } from '../../listing/order/numbers';
import { keysBy, sortByKeys, sortNames } from '../../listing/order/sort';
import type { VersionKey } from '../../listing/order/versions/general';
import { schemeOf, versionKeyMaker } from '../../listing/order/versions/scheme';
import { dictionary } from '../../platform/engine/arrays';
import { inBatches, type Scheduler } from '../../platform/scheduler';
import { readableName } from '../../platform/text/encoding/legacy';
import type { Options } from './model';

export interface Files {
  names: string[];
  times: number[];
}

/** A line has a file, and those that differ from it only in their suffix. A release is a run of lines of one version. */
export interface List extends Files {
  suffixes: string[];
  /** The next file on the same line, or -1. */
  next: number[];
  /** The first file of each line, in the order of the page. */
  lines: number[];
  /** The key of each line's version; empty for none. */
  versions: string[];
  versionKey: VersionKey;
}

/** Orders the files of one `list` rule. */
export async function listOf(scheduler: Scheduler, { names, times }: Files, options: Options): Promise<List> {
  const known = options.suffixes ?? [];
  const longestFirst = known.slice().sort((a, b) => b.length - a.length);
  const scheme = await schemeOf(scheduler, names);
  const versionKey = versionKeyMaker(scheme);
  const suffixes: string[] = [];
  const next: number[] = [];
  const stems: string[] = [];
  const lineOf = dictionary<number>();
  const firsts: number[] = [];
  const keys: string[] = [];
  await inBatches(scheduler, names, (batch) => {
    for (const name of batch) {
      const suffix = suffixOf(name, longestFirst);
      const file = suffixes.push(suffix) - 1;
      const stem = suffix === '' ? name : name.slice(0, -suffix.length);
      const line = (lineOf[stem] ??= stems.push(stem) - 1);
      if (line === firsts.length) {
        firsts.push(-1);
        keys.push(versionKey(readableName(name)));
      }
      let before = -1;
      let after = firsts[line];
      for (; after >= 0 && known.indexOf(suffixes[after]) <= known.indexOf(suffix); after = next[after]) before = after;
      next.push(after);
      if (before < 0) firsts[line] = file;
      else next[before] = file;
    }
  });

  const sortBy = options.sortby ?? 'version';
  const keyOf = (stem: string): string => keys[lineOf[stem] ?? 0];
  const firstOf = (stem: string): number => firsts[lineOf[stem] ?? 0];
  let sorted = await sortNames(scheduler, stems, naturalKeys, 0, stems.length);
  if (sortBy === 'version') {
    // Reversing twice puts the highest first, and leaves the files of each version from A to Z.
    sorted = await sortByKeys(scheduler, sorted.reverse(), keysBy(keyOf), 0, stems.length);
    sorted.reverse();
  }
  const dates: number[] = [];
  for (const stem of sortBy === 'date' ? sorted : []) dates.push(times[firstOf(stem)]);
  const places = sortBy === 'date' ? await indexesByNumber(scheduler, dates, true) : undefined;

  const list: List = { names, times, suffixes, next, lines: [], versions: [], versionKey };
  for (let at = 0; at < sorted.length; at++) {
    const stem = sorted[places ? places[at] : at];
    list.lines.push(firstOf(stem));
    list.versions.push(keyOf(stem));
  }
  return list;
}

function suffixOf(name: string, longestFirst: string[]): string {
  for (const suffix of longestFirst) if (name.endsWith(suffix)) return suffix;
  return '';
}
