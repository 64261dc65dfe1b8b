import { tryStat } from '../disk/read';
import type { Job } from '../job';
import { UNPACED } from '../pace';
import type { Request } from '../request/request';
import { readSettings } from '../settings/read';
import { directoryOf, fromSegments, segmentsOf } from '../text/paths';
import { triedFile } from '../wiring/try-files';
import type { Wiring } from '../wiring/resolve';
import { whyPathIsBarred, whyPathIsHidden } from './decision';
import { trailOf } from './trail';

/** Why the file or directory that a request names is one that no listing shows. */
export function whyRequestIsHidden(request: Request, wiring: Wiring): string | undefined {
  // The guard runs before `try_files`, which may choose another file.
  const tried = triedFile(wiring);
  return whyHidden(request) ?? (tried && whyHidden(Object.assign({}, request, tried)));
}

function whyHidden(request: Request): string | undefined {
  const settings = readSettings(request.variables);
  const { root, top, steps } = trailOf(request, settings);
  const job: Job = { settings, root, pace: UNPACED, warn: () => undefined };
  const barred = whyPathIsBarred(job, top, steps);
  const kind = tryStat(request.path)?.isDirectory() ? 'directory' : 'file';
  if (barred || settings.hiddenDirectories === 'absent') return barred ?? whyPathIsHidden(job, top, steps, kind);

  // An unlinked directory still lists, so all that its listing shows can be fetched.
  const parent = { path: directoryOf(request.path), uri: fromSegments(segmentsOf(request.uri).slice(0, -1)) };
  return kind === 'file' ? whyPathIsHidden(job, parent, steps.slice(-1), kind) : undefined;
}
