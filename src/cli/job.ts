import { resolve } from 'node:path';
import type { Job } from '../job';
import { jobFor } from '../listing/job';
import { UNPACED } from '../pace';
import { directoryAt } from '../scan/scan';
import type { Settings } from '../settings/table';
import { oneLine } from '../text/escape';
import { withSlash } from '../text/paths';

/** A job for the tree at `path`, as if a server had it at `/`. */
export function jobIn(path: string, settings: Settings): Job {
  const warn = (message: string): void => {
    console.error(`autols: ${oneLine(message)}`);
  };
  const root = directoryAt(withSlash(resolve(path)), '/');
  return jobFor(settings, { root, top: root }, UNPACED, warn);
}
