// What `.autols` files hide.
import { readableName } from '../../platform/text/encoding/legacy';
import type { Job } from '../model/job';
import type { OverridesLevel } from '../model/overrides';
import type { Reason } from '../model/visibility';
import { chainAt } from '../overrides/chain';
import { effortOf } from '../overrides/effort';
import { compileHide, type HideTest } from './patterns';

/** A file's patterns are compiled when they are first needed, and kept with the file. */
interface HidingLink extends OverridesLevel {
  hiddenBy?: HideTest;
  /** The directory that was last asked about, and its path from this file's own directory. */
  lastPath?: string;
  below?: string;
}

/** For an entry of the directory at `path`. */
export type OverrideTest = (path: string, name: string, isDirectory: boolean) => Reason;

export function overrideTest(job: Job): OverrideTest | undefined {
  if (!job.settings.overrides.includes('hide')) return undefined;
  return (path, rawName, isDirectory) => {
    const name = readableName(rawName);
    for (const link of chainAt(job, path) as HidingLink[]) {
      if (!link.values.hide) continue;
      link.hiddenBy ??= compileHide(link.values.hide, effortOf(job));
      if (link.lastPath !== path) {
        link.lastPath = path;
        // A path in such a file starts at its own directory.
        link.below = readableName(path.slice(link.path.length - 1));
      }
      const glob = link.hiddenBy(link.below ?? '', name, isDirectory);
      if (glob !== undefined) return reasonFor(job, glob);
    }
    return undefined;
  };
}

/** A pattern can be long and hide a great many entries, so it is only named where the debug report will show it. */
function reasonFor({ trace }: Job, glob: string): string {
  return trace ? `.autols: hide ${glob}` : 'a "hide" line of a .autols file';
}
