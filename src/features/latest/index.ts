import { visitorsGlob } from '../../listing/filter';
import type { Contents } from '../../listing/model/entries';
import type { Feature, Job } from '../../listing/model/job';
import { concatAll, filterLong } from '../../platform/engine/arrays';
import { statusError } from '../../platform/errors';
import { encodePath } from '../../platform/text/escaping/escape';
import { latestOf } from './choose';

export const LATEST: Feature = {
  commands: {
    async latest(job, { directory, contents }, glob) {
      const name = await latestMatch(job, contents, glob);
      if (name === undefined) throw statusError(404, `no stable version in ${directory.uri} matches ${glob}`);
      return { kind: 'link', href: encodePath(name) };
    },
  },
};

/** The entry with the highest stable version among those that match; a directory with its slash. */
async function latestMatch(job: Job, contents: Contents, glob: string): Promise<string | undefined> {
  const matching = await visitorsGlob(job, glob, glob.includes('/'))(concatAll(contents.directories, contents.files));
  const candidates = filterLong(matching, (name) => contents.known[name]?.kind !== 'other');
  const best = await latestOf(job.scheduler, candidates, glob);
  return best && (contents.directories.includes(best) ? `${best}/` : best);
}
