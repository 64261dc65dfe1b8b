// Checks entries against the `hide` lines of the `.autols` files in their directory and above it.
import { readableName } from '../../platform/text/encoding/legacy';
import type { Job } from '../model/job';
import type { OverridesLevel } from '../model/overrides';
import type { HiddenReason } from '../model/visibility';
import { chainAt } from '../overrides/chain';
import { workBudgetOf } from '../overrides/work-budget';
import { compileHide, type HideTest } from './patterns';

/** A `.autols` file of the chain, with the fields that this module caches on it. */
interface LevelWithHideTest extends OverridesLevel {
  /** The file's `hide` patterns, which are compiled when they are first needed. */
  hiddenBy?: HideTest;
  /** The directory that was last asked about. */
  lastPath?: string;
  /** The path of `lastPath` from the file's own directory. It starts and ends with a slash. */
  relativePath?: string;
}

/** Returns why a `.autols` file hides the entry `name` of the directory at `path`, or undefined if none does. */
export type OverrideTest = (path: string, name: string, isDirectory: boolean) => HiddenReason;

/** Creates the test for a job whose `$autols_overrides` allows `hide`. */
export function overrideTest(job: Job): OverrideTest {
  'use lazy';
  return (path, rawName, isDirectory) => {
    const name = readableName(rawName);
    for (const level of chainAt(job, path) as LevelWithHideTest[]) {
      if (!level.values.hide) continue;
      level.hiddenBy ??= compileHide(level.values.hide, workBudgetOf(job));
      if (level.lastPath !== path) {
        level.lastPath = path;
        // A path pattern in a `.autols` file is relative to the directory that the file is in.
        level.relativePath = readableName(path.slice(level.path.length - 1));
      }
      const glob = level.hiddenBy(level.relativePath ?? '', name, isDirectory);
      if (glob !== undefined) return reasonFor(job, glob);
    }
    return undefined;
  };
}

/** A pattern can be long and hide a great many entries, so it is only named where the debug report will show it. */
function reasonFor({ trace }: Job, glob: string): string {
  return trace ? `.autols: hide ${glob}` : 'a "hide" line of a .autols file';
}
