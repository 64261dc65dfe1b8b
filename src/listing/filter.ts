// Applies the filters of a query: the words of `q`, and the glob of `P`.
import { filterLong } from '../platform/engine/arrays';
import { inBatches } from '../platform/scheduler';
import { compileGlobList } from '../platform/text/matching/glob';
import { readableName } from '../platform/text/encoding/legacy';
import { baseName } from '../platform/text/parsing/paths';
import { compileFilter } from '../platform/text/matching/filter';
import type { Contents } from './model/entries';
import type { Job } from './model/job';
import type { Query } from './model/query';
import { fold } from './order/fold';
import { workBudgetOf, forEachWithPauses } from './overrides/work-budget';
import { addWithPrefix, emptyContents } from './scan/entries';

/** Gathers the entries that pass the filters, from one directory or, in a search, from many. */
export interface Collector {
  /** The entries gathered so far, named by their paths from the listed directory. */
  found: Contents;
  /** Adds the matching entries of one directory. `prefix` is its path from the listed one: empty, or ending in `/`. */
  collect: (prefix: string, contents: Contents) => Promise<void>;
}

/** Creates a collector for `q` and `P`. The words of `q` match regardless of letter case and accents. */
export function createCollector(job: Job, { text, glob }: Query): Collector {
  'use lazy';
  const found = emptyContents();
  const passes = compileFilter(fold(text));
  const hasWords = (name: string): boolean => text === '' || passes(fold(readableName(name)));
  const matchingGlob = glob === '' ? undefined : compileQueryGlob(job, glob);
  const collect = async (prefix: string, { directories, files, entryByName }: Contents): Promise<void> => {
    const inFiles = (batch: string[]): void =>
      addWithPrefix(found, prefix, { directories: [], files: filterLong(batch, hasWords), entryByName });
    const inDirectories = (batch: string[]): void =>
      addWithPrefix(found, prefix, { directories: filterLong(batch, hasWords), files: [], entryByName });
    const directoryNames = matchingGlob ? await matchingGlob(directories) : directories;
    if (directoryNames.length > 0) await inBatches(job.scheduler, directoryNames, inDirectories, 256);
    const fileNames = matchingGlob ? await matchingGlob(files) : files;
    if (fileNames.length > 0) await inBatches(job.scheduler, fileNames, inFiles, 256);
  };
  return { found, collect };
}

/**
 * Compiles a glob from the query into a function that returns the matching names. A visitor wrote the glob, so matching
 * counts against the job's work budget. If a name is a path, only its last segment is matched, unless `isOnPath` is
 * set.
 */
export function compileQueryGlob(job: Job, glob: string, isOnPath = false): (names: string[]) => Promise<string[]> {
  const indexOf = compileGlobList([glob], workBudgetOf(job));
  return async (names) => {
    const matching: string[] = [];
    await forEachWithPauses(job, names, (name) => {
      const shown = readableName(name);
      if (indexOf(isOnPath ? shown : baseName(shown)) === 0) matching.push(name);
    });
    return matching;
  };
}
