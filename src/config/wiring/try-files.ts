import { tryStat } from '../../platform/disk/read';
import type { Candidate, Wiring } from './resolve';

/** The file that `try_files` finds before it comes to a directory. */
export function triedFile({ tried }: Wiring): Candidate | undefined {
  for (const candidate of tried) {
    const stats = tryStat(candidate.path ?? '');
    if (stats?.isDirectory() === candidate.isDirectory) return candidate.isDirectory ? undefined : candidate;
  }
  return undefined;
}
