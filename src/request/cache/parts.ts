// The costly parts of pages, such as rendered Markdown. They outlive the page, and serve every order and format.
// A part's file holds the digest of its text, and then that text.
import type { Store } from '../../listing/model/job';
import { peek, tryReadFile } from '../../platform/disk/calls';
import { gather, hasSettled, note, spoil, unnoted, type Evidence, type Fact } from '../../platform/disk/evidence';
import { keepTimes } from '../../platform/disk/mounts';
import { writeAtomically } from '../../platform/disk/write';
import { decodePart } from '../../platform/engine/strings';
import type { Scheduler } from '../../platform/scheduler';
import { contentDigest, keyDigest } from '../../platform/text/hashing/digest';
import { directoryOf } from '../../platform/text/parsing/paths';
import { isTooOld, maxAgeFor } from './age';
import { holdsStill, MEMORY_PER_CALL, type Check } from './check';
import { reserveSpace } from './space';
import { reportTrouble, type Caching } from './store';
import { BUNDLE_VERSION } from './version.baked';

/** Fewer system calls than this are made on every use. The others wait for the ttl, as for a page. */
const SHORT_CHECK = 100;
const DIGEST_LENGTH = 32;

interface Part<T> {
  value: T;
  madeAt: number;
  /** When it was last known to hold. */
  since: number;
  cost: number;
  /** Absent if the part cannot be checked. */
  facts?: Fact[];
}

export interface Parts extends Store {
  /** When the oldest part in use was last known to hold. A page is no fresher than that. */
  since: number;
  /** When the oldest part in use was made. A page counts its age from then. */
  madeAt: number;
}

/** Whether the same facts at a later time would prove that nothing has changed since `startedAt`. */
export function isConclusive({ isSpoiled, latestChange, devices }: Evidence, startedAt: number): boolean {
  const isOld = latestChange < startedAt && hasSettled(latestChange, startedAt);
  return !isSpoiled && isOld && (devices.length === 0 || keepTimes(devices));
}

export async function allHold(
  scheduler: Scheduler,
  check: Pick<Check, 'facts' | 'isRestamped'>,
  cost: number,
): Promise<boolean> {
  if (cost > SHORT_CHECK) await scheduler.reserveMemory(cost * MEMORY_PER_CALL);
  for (const fact of check.facts) {
    if (!holdsStill(check, fact)) return false;
    if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
  }
  return true;
}

export function partsIn({ cache, settings, host }: Caching): Parts {
  const pathOf = (key: string): Promise<string> =>
    keyDigest(BUNDLE_VERSION + key).then((name) => `${cache}/pages/${name}.part`);

  const load = async (path: string): Promise<string> => {
    const bytes = peek(path, true) && tryReadFile(path);
    if (!bytes) return '';
    const content = bytes.slice(DIGEST_LENGTH);
    const digest = await contentDigest(content);
    return digest === decodePart(bytes, 0, DIGEST_LENGTH) ? content.toString() : '';
  };
  const save = async (path: string, text: string): Promise<void> => {
    const content = Buffer.from(text);
    const digest = await contentDigest(content);
    try {
      if (unnoted(() => reserveSpace(directoryOf(path), [content.length], settings.cacheMaxSize)))
        writeAtomically(path, Buffer.from(digest), content);
    } catch (error) {
      reportTrouble(host, cache, error);
    }
  };

  const isGood = async <T>(path: string, part: Part<T>): Promise<boolean> => {
    if (isTooOld(part.madeAt, maxAgeFor(settings.cacheTtl))) return false;
    const now = Date.now();
    const { facts, cost } = part;
    const isShort = facts !== undefined && cost <= SHORT_CHECK;
    if (!isShort && now >= part.since && now < part.since + settings.cacheTtl) return true;
    const holds = facts !== undefined && (await allHold(host.scheduler, { facts }, cost));
    part.since = now;
    if (holds && !isShort) await save(path, JSON.stringify(part));
    return holds;
  };
  const make = async <T>(path: string, compute: () => Promise<T> | T): Promise<Part<T>> => {
    const since = Date.now();
    const { result, evidence } = await gather(compute);
    const part = {
      value: result,
      madeAt: since,
      since,
      cost: evidence.cost,
      facts: isConclusive(evidence, since) ? evidence.facts : undefined,
    };
    // What was read while it changed is worth keeping only if it took long.
    if (part.facts || part.cost > SHORT_CHECK) await save(path, JSON.stringify(part));
    return part;
  };

  const parts: Parts = {
    since: Infinity,
    madeAt: Infinity,
    async remember<T>(key: string, compute: () => Promise<T> | T) {
      const path = await pathOf(key);
      const text = await load(path);
      const stored = text === '' ? undefined : (JSON.parse(text) as Part<T>);
      const part = stored && (await isGood(path, stored)) ? stored : await make(path, compute);
      parts.since = Math.min(parts.since, part.since);
      parts.madeAt = Math.min(parts.madeAt, part.madeAt);
      if (part.facts) part.facts.forEach((fact, index) => note(fact, index === 0 ? part.cost : 0));
      else spoil();
      return part.value;
    },
    async revise(key, update) {
      const path = await pathOf(key);
      const earlier = await load(path);
      const text = await update(earlier);
      if (text !== earlier) await save(path, text);
    },
  };
  return parts;
}
