// Caches fragments: the costly pieces of a page, such as rendered Markdown. Features reach this through `job.store`. A
// fragment outlives the page that it was made for, and is shared by every sort order and format of the listing.
//
// Like a page, a fragment is stored with its dependencies and is revalidated against them (see revalidate.ts). Its
// file, `pages/KEY.part`, contains the digest of its text followed by that text, so that damage is noticed.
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
import { haveReliableCtimes } from '../../platform/disk/mounts';
import { writeAtomically } from '../../platform/disk/write';
import { decodePart } from '../../platform/engine/strings';
import type { Scheduler } from '../../platform/scheduler';
import { contentDigest, keyDigest } from '../../platform/text/hashing/digest';
import { directoryOf } from '../../platform/text/parsing/paths';
import { isTooOld, maxAgeFor } from './age';
import { isUnchanged, MEMORY_PER_CALL, type Revalidation } from './revalidate';
import { reserveSpace } from './space';
import { logCacheError, type CacheContext } from './write';
import { BUNDLE_VERSION } from './version.baked';

/**
 * A fragment that takes at most this many system calls to revalidate is revalidated on every use. Any other is trusted
 * until the ttl has passed, as a page is.
 */
const SHORT_REVALIDATION = 100;
const DIGEST_LENGTH = 32;

interface Fragment<T> {
  value: T;
  madeAt: number;
  /** When the fragment was last known to match the disk. */
  validAt: number;
  /** The number of system calls that revalidating it takes. */
  cost: number;
  /** What was read to compute the value. Absent if the fragment cannot be revalidated. */
  dependencies?: Dependency[];
}

/** The store for one render. It also notes the age of the fragments that the render has used. */
export interface FragmentCache extends Store {
  /** The earliest `validAt` of the fragments used. The page is no fresher than that. */
  validAt: number;
  /** When the oldest of the fragments used was made. The page counts its age from then. */
  madeAt: number;
}

/**
 * Whether finding these dependencies unchanged later would prove that nothing has changed since `startedAt`. It would
 * not if some input was not tracked, if a file changed during or just before the work, or if a file system does not
 * keep reliable times.
 */
export function canBeRevalidated(
  { isUnverifiable, latestChange, devices }: TrackedDependencies,
  startedAt: number,
): boolean {
  const isOld = latestChange < startedAt && hasSettled(latestChange, startedAt);
  return !isUnverifiable && isOld && (devices.length === 0 || haveReliableCtimes(devices));
}

/** Compares each dependency with the disk, and yields to other requests as it goes. `cost` is in system calls. */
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

export function createFragmentCache({ cache, settings, host }: CacheContext): FragmentCache {
  const pathOf = (key: string): Promise<string> =>
    keyDigest(BUNDLE_VERSION + key).then((name) => `${cache}/pages/${name}.part`);

  /** Returns the stored text, or an empty string if the file is missing or damaged. */
  const load = async (path: string): Promise<string> => {
    const bytes = tryStatUntracked(path) && tryReadFile(path);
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

  const isStillValid = async <T>(path: string, fragment: Fragment<T>): Promise<boolean> => {
    if (isTooOld(fragment.madeAt, maxAgeFor(settings.cacheTtl))) return false;
    const now = Date.now();
    const { dependencies, cost } = fragment;
    const isShort = dependencies !== undefined && cost <= SHORT_REVALIDATION;
    if (!isShort && now >= fragment.validAt && now < fragment.validAt + settings.cacheTtl) return true;
    const isValid = dependencies !== undefined && (await areAllUnchanged(host.scheduler, { dependencies }, cost));
    fragment.validAt = now;
    if (isValid && !isShort) await save(path, JSON.stringify(fragment));
    return isValid;
  };
  const make = async <T>(path: string, compute: () => Promise<T> | T): Promise<Fragment<T>> => {
    const validAt = Date.now();
    const { result, tracked } = await trackDependencies(compute);
    const fragment = {
      value: result,
      madeAt: validAt,
      validAt,
      cost: tracked.cost,
      dependencies: canBeRevalidated(tracked, validAt) ? tracked.dependencies : undefined,
    };
    // A fragment that cannot be revalidated lasts only for the ttl, so it is saved only if it was costly to make.
    if (fragment.dependencies || fragment.cost > SHORT_REVALIDATION) await save(path, JSON.stringify(fragment));
    return fragment;
  };

  const fragments: FragmentCache = {
    validAt: Infinity,
    madeAt: Infinity,
    async remember<T>(key: string, compute: () => Promise<T> | T) {
      const path = await pathOf(key);
      const text = await load(path);
      const stored = text === '' ? undefined : (JSON.parse(text) as Fragment<T>);
      const fragment = stored && (await isStillValid(path, stored)) ? stored : await make(path, compute);
      fragments.validAt = Math.min(fragments.validAt, fragment.validAt);
      fragments.madeAt = Math.min(fragments.madeAt, fragment.madeAt);
      // The page that uses the fragment depends on everything that the fragment depends on.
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
