import type { Contents } from '../../listing/model/entries';
import type { Feature } from '../../listing/model/job';
import { concatAll } from '../../platform/engine/arrays';
import { denial } from '../../platform/fault';
import { inBatches, type Pace } from '../../platform/pace';
import { encodePath } from '../../platform/text/escape';
import { compileGlob } from '../../platform/text/glob';
import { readable } from '../../platform/text/legacy';
import { baseName } from '../../platform/text/paths';
import { latestOf } from './choose';

export const LATEST: Feature = {
  commands: {
    async latest({ pace }, { directory, contents }, glob) {
      const name = await latestMatch(pace, contents, glob);
      if (name === undefined) throw denial(404, `no stable version in ${directory.uri} matches ${glob}`);
      return { kind: 'link', href: encodePath(name) };
    },
  },
};

/** The entry with the highest stable version among those that match; a directory with its slash. */
async function latestMatch(pace: Pace, contents: Contents, glob: string): Promise<string | undefined> {
  const matches = compileGlob(glob);
  const candidates: string[] = [];
  await inBatches(pace, concatAll(contents.directories, contents.files), (batch) => {
    for (const name of batch) {
      const shown = readable(name);
      if (matches(glob.includes('/') ? shown : baseName(shown)) && contents.known[name]?.kind !== 'other')
        candidates.push(name);
    }
  });
  const best = await latestOf(pace, candidates, glob);
  return best && (contents.directories.includes(best) ? `${best}/` : best);
}
