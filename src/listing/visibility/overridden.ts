// What `.autols` files hide.
import { readable } from '../../platform/text/legacy';
import type { Job } from '../model/job';
import type { Reason } from '../model/visibility';
import { chainAt, type Link } from '../overrides/chain';
import { compileHide } from './patterns';

type Globs = ReturnType<typeof compileHide>[];

/** For an entry of the directory at `path`. */
export type OverrideTest = (path: string, name: string, isDirectory: boolean) => Reason;

export function overrideTest(job: Job): OverrideTest | undefined {
  if (!job.settings.overrides.includes('hide')) return undefined;
  return (path, rawName, isDirectory) => {
    for (const link of chainAt(job, path) as (Link & { globs?: Globs })[]) {
      link.globs ??= (link.values.hide ?? []).map(compileHide);
      if (link.globs.length === 0) continue;
      const name = readable(rawName);
      // A path in such a file starts at its own directory.
      const below = readable(path.slice(link.path.length - 1)) + name;
      for (const glob of link.globs) if (glob.matches(name, below, isDirectory)) return `.autols: hide ${glob.source}`;
    }
    return undefined;
  };
}
