// Creates the `Job` that every step of one listing shares.
import { english } from '../config/language/translations';
import { NO_SCHEDULER } from '../platform/scheduler';
import type { Job, Store } from './model/job';

/** The store for work without a cache. It computes every result anew. */
export const NO_STORE: Store = { remember: (_, compute) => Promise.resolve(compute()) };

/** The defaults suit a job that only asks what is hidden: it has no features, no cache and no log, and never pauses. */
export function createJob(given: Pick<Job, 'settings' | 'root' | 'top'> & Partial<Job>): Job {
  const defaults = {
    translations: english(),
    isGuarded: false,
    canLinkToAncestor: (uri: string) => uri.startsWith(given.top.uri),
    shared: {},
    features: [],
    store: NO_STORE,
    scheduler: NO_SCHEDULER,
    warn: () => undefined,
  };
  return Object.assign(defaults, given);
}
