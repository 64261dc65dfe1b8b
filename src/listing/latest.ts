import { concatAll } from '../engine/arrays';
import { versionKeyMaker } from '../order/version';
import { inBatches, type Pace } from '../pace';
import type { Contents } from '../scan/model';
import { readable } from '../text/bytes';
import { compileGlob } from '../text/glob';
import { baseName } from '../text/paths';

/** The entry with the highest stable version among those that match; a directory with its slash. */
export async function latestMatch(pace: Pace, contents: Contents, glob: string): Promise<string | undefined> {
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
