import { english } from '../config/language/translations';
import type { Settings } from '../config/settings/table';
import type { Scheduler } from '../platform/scheduler';
import { useEncoding } from '../platform/text/encoding/legacy';
import type { Feature, Job, Store } from './model/job';

export const NO_STORE: Store = { remember: (_, compute) => Promise.resolve(compute()) };

export function jobFor(
  settings: Settings,
  { root, top }: Pick<Job, 'root' | 'top'>,
  features: readonly Feature[],
  scheduler: Scheduler,
  warn: Job['warn'],
): Job {
  useEncoding(settings.encoding);
  return {
    settings,
    translations: english(),
    root,
    top,
    isGuarded: false,
    leadsUpTo: (uri) => uri.startsWith(top.uri),
    features,
    store: NO_STORE,
    scheduler,
    warn,
  };
}
