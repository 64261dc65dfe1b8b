import { tryRealPath, tryStat } from '../../platform/disk/tracked';
import { baseName, directoryOf, withSlash } from '../../platform/text/parsing/paths';
import { everyLocation, isRegex, locationFor } from './match';
import type { LocationSummary } from './location-summary';

/** With links resolved, and a slash at the end. The directory itself need not exist yet. */
export function realDirectory(path: string): string {
  const bare = path.length > 1 && path.endsWith('/') ? path.slice(0, -1) : path;
  if (tryStat(bare) || bare === '') return withSlash(tryRealPath(bare) ?? bare);
  return `${realDirectory(directoryOf(bare))}${baseName(bare)}/`;
}

/** The location, if any, through which the files in a directory can be fetched. */
export function locationServing(server: LocationSummary, directory: string): LocationSummary | undefined {
  const real = realDirectory(directory);
  return everyLocation(server).find((location) => {
    const { root, isAlias, pattern } = location;
    if (!location.servesFiles || root === '' || (isAlias && isRegex(location))) return false;
    // Only the roots that list are resolved, since a server can have hundreds of others.
    const top = [withSlash(root), ...(location.lists ? [realDirectory(root)] : [])].find((start) =>
      real.startsWith(start),
    );
    return (
      top !== undefined &&
      locationFor(server, `${isAlias ? withSlash(pattern) : '/'}${real.slice(top.length)}file`) === location
    );
  });
}
