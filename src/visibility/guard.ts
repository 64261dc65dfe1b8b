import { tryStat } from '../disk/read';
import { jobFor } from '../listing/job';
import { UNPACED } from '../pace';
import { indexFile } from '../reply/welcome';
import type { Request } from '../request/request';
import { readSettings } from '../settings/read';
import type { Settings } from '../settings/table';
import { segmentsOf, withoutDotSegments } from '../text/paths';
import type { Wiring } from '../wiring/resolve';
import { triedFile } from '../wiring/try-files';
import { whyPathIsHidden, type Reason } from './decision';
import { trailOf } from './trail';

/** Why the file or directory that a request names, or the file that nginx would send for it, is hidden. */
export function whyRequestIsHidden(request: Request, wiring: Wiring): Reason {
  const settings = readSettings(request.variables);
  const isDirectory = tryStat(request.path)?.isDirectory() === true;
  const trail = trailOf(request, settings, wiring);
  const job = jobFor(settings, trail, UNPACED, () => undefined);
  const reason = whyPathIsHidden(job, trail.steps, isDirectory ? 'directory' : 'file');
  const chosen = reason ? undefined : chosenFile(request, settings, wiring, isDirectory);
  if (chosen === undefined || !chosen.startsWith(trail.top.path)) return reason;
  return whyPathIsHidden(job, segmentsOf(chosen.slice(trail.top.path.length)), 'file');
}

/** The guard runs before `try_files` and `index`. */
function chosenFile(request: Request, settings: Settings, wiring: Wiring, isDirectory: boolean): string | undefined {
  const path = (triedFile(wiring) ?? (isDirectory ? indexFile(settings, request, wiring) : undefined))?.path;
  return path && withoutDotSegments(path);
}
