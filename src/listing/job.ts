import type { Job } from '../job';
import type { Pace } from '../pace';
import { leftOutTest } from '../rules/left-out';
import type { Settings } from '../settings/table';

export function jobFor(
  settings: Settings,
  { root, top }: Pick<Job, 'root' | 'top'>,
  pace: Pace,
  warn: Job['warn'],
): Job {
  const job: Job = { settings, root, top, isGuarded: false, pace, warn };
  if (settings.rules !== '') job.isLeftOut = leftOutTest(job);
  return job;
}
