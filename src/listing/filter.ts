import { select } from '../platform/engine/arrays';
import { inBatches } from '../platform/pace';
import { compileGlob } from '../platform/text/glob';
import { readable } from '../platform/text/legacy';
import { baseName } from '../platform/text/paths';
import { compileFilter } from '../platform/text/words';
import type { Contents } from './model/entries';
import type { Job } from './model/job';
import type { Query } from './model/query';
import { fold } from './order/fold';
import { addUnder, emptyContents } from './scan/entries';

export interface Collector {
  found: Contents;
  /** `prefix` is the way from the listed directory to that of the contents. */
  collect: (prefix: string, contents: Contents) => Promise<void>;
}

/** Collects the entries that pass `q` and `P`. */
export function collector({ pace }: Job, query: Query): Collector {
  const found = emptyContents();
  const matching = matcherFor(query);
  const collect = async (prefix: string, { directories, files, known }: Contents): Promise<void> => {
    const inFiles = (batch: string[]): void =>
      addUnder(found, prefix, { directories: [], files: matching(batch), known });
    const inDirectories = (batch: string[]): void =>
      addUnder(found, prefix, { directories: matching(batch), files: [], known });
    if (directories.length > 0) await inBatches(pace, directories, inDirectories, 256);
    if (files.length > 0) await inBatches(pace, files, inFiles, 256);
  };
  return { found, collect };
}

function matcherFor({ text, glob }: Query): (names: string[]) => string[] {
  const passes = compileFilter(fold(text));
  const matchesGlob = compileGlob(glob || '*');
  const matches = (name: string): boolean => {
    const shown = readable(name);
    return (text === '' || passes(fold(shown))) && (glob === '' || matchesGlob(baseName(shown)));
  };
  return (names) => select(names, matches);
}
