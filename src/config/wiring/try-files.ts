// What nginx's `try_files` would find for a request. nginx itself skips it inside the `if` of the include.
import { tryStat } from '../../platform/disk/read';
import { withoutDotSegments, withSlash } from '../../platform/text/paths';
import type { Candidate, Wiring } from './resolve';
import type { Target } from './target';

function firstFound({ tried }: Wiring): Wiring['tried'][number] | undefined {
  return tried.find(({ path = '', isDirectory }) => tryStat(path)?.isDirectory() === isDirectory);
}

/** The file that `try_files` finds before it comes to a directory. */
export function triedFile(wiring: Wiring): Candidate | undefined {
  const found = firstFound(wiring);
  return found?.isDirectory ? undefined : found;
}

/** Whether `try_files` tries directories, but ends at another one than the request names, or at its last resort. */
export function triesElsewhere(wiring: Wiring, request: Target): boolean {
  if (!wiring.tried.some(({ isDirectory }) => isDirectory)) return false;
  const found = firstFound(wiring);
  const plain = (path = ''): string => withoutDotSegments(withSlash(path));
  return !found || (found.isDirectory && plain(found.path) !== plain(request.path));
}
