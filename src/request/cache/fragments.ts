// The costly parts of pages, such as rendered Markdown. They outlive the page, and serve every order and format.
// A part's file holds the digest of its text, and then that text.
import type { Store } from '../../listing/model/job';
import { tryStatUntracked, tryReadFile } from '../../platform/disk/untracked';
import {
  trackDependencies,
  hasSettled,
  addDependencies,
  markUnverifiable,
  untracked,
  type TrackedDependencies,
  type Dependency,
} from '../../platform/disk/dependencies';
import { keepTimes } from '../../platform/disk/mounts';
import { writeAtomically } from '../../platform/disk/write';
import { decodePart } from '../../platform/engine/strings';
import type { Scheduler } from '../../platform/scheduler';
import { contentDigest, keyDigest } from '../../platform/text/hashing/digest';
import { directoryOf } from '../../platform/text/parsing/paths';
import { isTooOld, maxAgeFor } from './age';
import { isUnchanged, MEMORY_PER_CALL, type Revalidation } from './revalidate';
import { reserveSpace } from './space';
import { logCacheError, type Caching } from './store';
import { BUNDLE_VERSION } from './version.baked';

/** Fewer system calls than this are made on every use. The others wait for the ttl, as for a page. */
const SHORT_REVALIDATION = 100;
const DIGEST_LENGTH = 32;

interface Fragment<T> {
  value: T;
  madeAt: number;
  /** When it was last known to hold. */
  since: number;
  cost: number;
  /** Absent if the part cannot be checked. */
  dependencies?: Dependency[];
}

export interface FragmentCache extends Store {
  /** When the oldest part in use was last known to hold. A page is no fresher than that. */
  since: number;
  /** When the oldest part in use was made. A page counts its age from then. */
  madeAt: number;
}

/** Whether the same facts at a later time would prove that nothing has changed since `startedAt`. */
export function isConclusive(
  { isUnverifiable, latestChange, devices }: TrackedDependencies,
  startedAt: number,
): boolean {
  const isOld = latestChange < startedAt && hasSettled(latestChange, startedAt);
  return !isUnverifiable && isOld && (devices.length === 0 || keepTimes(devices));
}

export async function areAllUnchanged(
  scheduler: Scheduler,
  revalidation: Pick<Revalidation, 'dependencies' | 'isRestamped'>,
  cost: number,
): Promise<boolean> {
  if (cost > SHORT_REVALIDATION) await scheduler.reserveMemory(cost * MEMORY_PER_CALL);
  for (const dependency of revalidation.dependencies) {
    if (!isUnchanged(revalidation, dependency)) return false;
    if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
  }
  return true;
}

export function createFragmentCache({ cache, settings, host }: Caching): FragmentCache {
  const pathOf = (key: string): Promise<string> =>
    keyDigest(BUNDLE_VERSION + key).then((name) => `${cache}/pages/${name}.part`);

  const load = async (path: string): Promise<string> => {
    const bytes = tryStatUntracked(path, true) && tryReadFile(path);
    if (!bytes) return '';
    const content = bytes.slice(DIGEST_LENGTH);
    const digest = await contentDigest(content);
    return digest === decodePart(bytes, 0, DIGEST_LENGTH) ? content.toString() : '';
  };
  const save = async (path: string, text: string): Promise<void> => {
    const content = Buffer.from(text);
    const digest = await contentDigest(content);
    try {
      if (untracked(() => reserveSpace(directoryOf(path), [content.length], settings.cacheMaxSize)))
        writeAtomically(path, Buffer.from(digest), content);
    } catch (error) {
      logCacheError(host, cache, error);
    }
  };

  const isGood = async <T>(path: string, fragment: Fragment<T>): Promise<boolean> => {
    if (isTooOld(fragment.madeAt, maxAgeFor(settings.cacheTtl))) return false;
    const now = Date.now();
    const { dependencies, cost } = fragment;
    const isShort = dependencies !== undefined && cost <= SHORT_REVALIDATION;
    if (!isShort && now >= fragment.since && now < fragment.since + settings.cacheTtl) return true;
    const holds = dependencies !== undefined && (await areAllUnchanged(host.scheduler, { dependencies }, cost));
    fragment.since = now;
    if (holds && !isShort) await save(path, JSON.stringify(fragment));
    return holds;
  };
  const make = async <T>(path: string, compute: () => Promise<T> | T): Promise<Fragment<T>> => {
    const since = Date.now();
    const { result, tracked } = await trackDependencies(compute);
    const fragment = {
      value: result,
      madeAt: since,
      since,
      cost: tracked.cost,
      dependencies: isConclusive(tracked, since) ? tracked.dependencies : undefined,
    };
    // What was read while it changed is worth keeping only if it took long.
    if (fragment.dependencies || fragment.cost > SHORT_REVALIDATION) await save(path, JSON.stringify(fragment));
    return fragment;
  };

  const fragments: FragmentCache = {
    since: Infinity,
    madeAt: Infinity,
    async remember<T>(key: string, compute: () => Promise<T> | T) {
      const path = await pathOf(key);
      const text = await load(path);
      const stored = text === '' ? undefined : (JSON.parse(text) as Fragment<T>);
      const fragment = stored && (await isGood(path, stored)) ? stored : await make(path, compute);
      fragments.since = Math.min(fragments.since, fragment.since);
      fragments.madeAt = Math.min(fragments.madeAt, fragment.madeAt);
      if (fragment.dependencies) addDependencies({ dependencies: fragment.dependencies, cost: fragment.cost });
      else markUnverifiable();
      return fragment.value;
    },
    async revise(key, update) {
      const path = await pathOf(key);
      const earlier = await load(path);
      const text = await update(earlier);
      if (text !== earlier) await save(path, text);
    },
  };
  return fragments;
}
