// What nginx's `try_files` would find for a request. nginx itself skips it inside the `if` of the include.
import { tryStat } from '../../platform/disk/tracked';
import { withoutDotSegments } from '../../platform/text/parsing/paths';
import type { Candidate, LocationConfig } from './location-config';
import type { RequestTarget } from './request-target';

type Tries = Pick<LocationConfig, 'tried'>;

function firstFound({ tried }: Tries): LocationConfig['tried'][number] | undefined {
  return tried.find(({ path = '', isDirectory }) => tryStat(path)?.isDirectory() === isDirectory);
}

/** The file that `try_files` finds before it comes to a directory. */
export function triedFile(locationConfig: Tries): Candidate | undefined {
  const found = firstFound(locationConfig);
  return found?.isDirectory ? undefined : found;
}

/** Whether `try_files` tries directories, but ends at another one than the request names, or at its last resort. */
export function triesElsewhere(locationConfig: Tries, request: RequestTarget): boolean {
  if (!locationConfig.tried.some(({ isDirectory }) => isDirectory)) return false;
  const found = firstFound(locationConfig);
  // nginx takes the last slash for the mark of a directory, and goes on with what is left of the name.
  const isSame = (path = ''): boolean => withoutDotSegments(path.slice(0, -1)) === withoutDotSegments(request.path);
  return !found || (found.isDirectory && !isSame(found.path));
}
