// Works out what `try_files` would find for a request. nginx itself skips that directive inside the `if` of the
// include.
import { tryStat } from '../../platform/disk/tracked';
import { withoutDotSegments } from '../../platform/text/parsing/paths';
import type { Candidate, LocationConfig } from './location-config';
import type { RequestTarget } from './request-target';

type TryFiles = Pick<LocationConfig, 'tried'>;

function firstFound({ tried }: TryFiles): LocationConfig['tried'][number] | undefined {
  return tried.find(({ path = '', isDirectory }) => tryStat(path)?.isDirectory() === isDirectory);
}

/** Returns the file that `try_files` would serve, unless it finds a directory first or finds nothing. */
export function triedFile(locationConfig: TryFiles): Candidate | undefined {
  const found = firstFound(locationConfig);
  return found?.isDirectory ? undefined : found;
}

/** Whether `try_files` tries directories, but ends at another one than the requested, or at its fallback. */
export function triesElsewhere(locationConfig: TryFiles, request: RequestTarget): boolean {
  if (!locationConfig.tried.some(({ isDirectory }) => isDirectory)) return false;
  const found = firstFound(locationConfig);
  // To nginx, the last slash only marks the name as a directory. It drops that slash and goes on with the rest.
  const isSame = (path = ''): boolean => withoutDotSegments(path.slice(0, -1)) === withoutDotSegments(request.path);
  return !found || (found.isDirectory && !isSame(found.path));
}
