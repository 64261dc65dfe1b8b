// Finds out whether visitors can fetch the files of a directory on the disk through some location. This is how the
// module and `autols check` notice a private directory, such as the cache, that lies inside a served tree.
import { tryRealPath, tryStat } from '../../platform/disk/tracked';
import { dictionary } from '../../platform/engine/arrays';
import { baseName, directoryOf, withSlash } from '../../platform/text/parsing/paths';
import { everyLocation, isRegex, locationFor } from './match';
import type { LocationSummary } from './location-summary';

/** Returns the path with symlinks resolved and a slash at the end. The directory itself need not exist yet. */
export function realDirectory(path: string): string {
  const bare = path.length > 1 && path.endsWith('/') ? path.slice(0, -1) : path;
  if (tryStat(bare) || bare === '') return withSlash(tryRealPath(bare) ?? bare);
  return `${realDirectory(directoryOf(bare))}${baseName(bare)}/`;
}

/** Returns the location, if any, from which the files in a directory can be fetched. `real` is its `realDirectory`. */
export function locationServing(server: LocationSummary, real: string): LocationSummary | undefined {
  // Locations often share a root, and resolving one takes a system call for each of its levels.
  const realRoots = dictionary<string>();
  return everyLocation(server).find((location) => {
    const { root, isAlias, pattern } = location;
    if (!location.servesFiles || root === '' || (isAlias && isRegex(location))) return false;
    // Symlinks are resolved only in the roots of locations that list, since a server can have hundreds of others.
    const top = [withSlash(root), ...(location.lists ? [(realRoots[root] ??= realDirectory(root))] : [])].find(
      (start) => real.startsWith(start),
    );
    // The directory lies under this root, but the URI of a file in it must also select this location and no other.
    return (
      top !== undefined &&
      locationFor(server, `${isAlias ? withSlash(pattern) : '/'}${real.slice(top.length)}file`) === location
    );
  });
}
