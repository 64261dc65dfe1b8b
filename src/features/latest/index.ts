import type { Contents } from '../../listing/model/entries';
import type { Feature } from '../../listing/model/job';
import { versionKeyMaker } from '../../listing/order/version';
import { concatAll } from '../../platform/engine/arrays';
import { denial } from '../../platform/fault';
import { inBatches, type Pace } from '../../platform/pace';
import { readable } from '../../platform/text/bytes';
import { encodePath } from '../../platform/text/escape';
import { compileGlob } from '../../platform/text/glob';
import { baseName } from '../../platform/text/paths';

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
  const versionKey = versionKeyMaker();
  const version = { label: '', isStable: false };
  let best: { name: string; key: string } | undefined;
  // Of one version the shortest name wins, so that `app-*` finds the tarball and not its signature.
  const isBetter = (name: string, key: string): boolean => {
    if (!best || key !== best.key) return !best || key > best.key;
    return name.length === best.name.length ? name < best.name : name.length < best.name.length;
  };
  await inBatches(
    pace,
    concatAll(contents.directories, contents.files),
    (batch) => {
      for (const name of batch) {
        const shown = readable(name);
        if (!matches(glob.includes('/') ? shown : baseName(shown)) || contents.known[name]?.kind === 'other') continue;
        const key = versionKey(shown, version);
        if (key !== '' && version.isStable && isBetter(name, key)) best = { name, key };
      }
    },
    256,
  );
  return best && (contents.directories.includes(best.name) ? `${best.name}/` : best.name);
}
