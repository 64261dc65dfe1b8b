import type { Store } from '../../listing/model/job';
import { tryStatUntracked } from '../../platform/disk/untracked';
import { trackDependencies, hasSettled } from '../../platform/disk/dependencies';
import { remove, writeAtomically } from '../../platform/disk/write';
import { abortsRequest, isAppError } from '../../platform/errors';
import { directoryOf } from '../../platform/text/parsing/paths';
import { formatSize } from '../../platform/text/formatting/size';
import type { Reply } from '../model/reply';
import type { Request } from '../model/request';
import { MAX_AGE } from './age';
import { endRevalidation, startRevalidation, timesFrom } from './revalidate';
import { findRecord, pageOf, stateOf, withRecordPath, type PageRecord } from './lookup';
import { areAllUnchanged, isConclusive, createFragmentCache } from './fragments';
import { isIntact, readRecord } from './record';
import { reserveSpace } from './space';
import { amendRecord, describeBody, prepareFor, logCacheError, writeRecord, type Caching } from './store';

/** A render that took this long may have others waiting for it. */
const WORTH_SHARING = 20;

/** Without a store where nothing can be cached. */
export type Render = (store?: Store) => Promise<Reply>;

/** Answers from the cache, or else checks or renders while other requests for the same page wait for the result. */
export async function throughCache(caching: Caching, render: Render): Promise<Reply> {
  const { cache, request, host } = caching;
  const path = await withRecordPath(cache, request, host.locationConfig().varies, String);
  const lock = `${path}.lock`;
  const { arrivedAt } = request;
  const found: { record?: PageRecord; isLocked?: boolean } = {};
  try {
    await host.scheduler.waitUntil(() => {
      found.record = findIntact(path, request);
      if (found.record && arrivedAt < found.record.due) return true;
      prepareFor(path);
      found.isLocked = host.locks.tryLock(lock);
      return found.isLocked || (found.record !== undefined && arrivedAt < found.record.expires);
    });
  } catch (error) {
    if (abortsRequest(error)) throw error;
    logCacheError(host, cache, error);
    return render();
  }
  const { record } = found;
  if (record && !found.isLocked && arrivedAt < record.expires) return pageOf(path, record);

  // Rather than wait for memory, a request gets the expired page of a directory that itself has not changed.
  // That has a limit, or a worker that is always short of memory would serve the same page for good.
  const fallback = record && arrivedAt < record.expires + MAX_AGE ? record : undefined;
  host.scheduler.setFailFast(fallback !== undefined);
  try {
    if (record && (await revalidate(caching, path, record))) return pageOf(path, record);
    // Another worker may have stored or renewed the page between the look and the lock.
    const newer = findIntact(path, request);
    if (newer && newer.since !== record?.since && arrivedAt < newer.expires) return pageOf(path, newer);
    return await renderAndStore(caching, path, render);
  } catch (error) {
    if (fallback && isAppError(error) && error.status === 503) return pageOf(path, fallback);
    throw error;
  } finally {
    host.scheduler.setFailFast(false);
    host.locks.unlock(lock);
  }
}

function findIntact(path: string, request: Request): PageRecord | undefined {
  const record = findRecord(path, request);
  return record && isIntact(tryStatUntracked(path + record.suffix, true), record) ? record : undefined;
}

async function revalidate({ cache, host }: Caching, path: string, record: PageRecord): Promise<boolean> {
  const revalidation = startRevalidation(path, record, host.configDigest());
  if (!revalidation) return false;
  const write = (change: () => void): void => {
    try {
      change();
    } catch (error) {
      logCacheError(host, cache, error);
    }
  };
  // Until the page expires, the others need not even ask for the lock.
  if (record.due < record.expires) write(() => amendRecord(path, record, { due: record.expires }));
  const holds = await areAllUnchanged(host.scheduler, revalidation, record.cost);
  write(() => endRevalidation(revalidation, holds));
  return holds;
}

async function renderAndStore(caching: Caching, path: string, render: Render): Promise<Reply> {
  const { cache, request, settings, host } = caching;
  // Both are taken before anything is read, so that a change during the render makes the entry stale.
  const since = Date.now();
  const directory = tryStatUntracked(request.path, true);
  const fragments = createFragmentCache(caching);
  const { result: reply, tracked } = await trackDependencies(() => render(fragments));
  if (reply.kind !== 'page' || !reply.body || !directory) return reply;
  const isSettled = hasSettled(directory.ctimeMs, since);
  if (!isSettled && Date.now() - since < WORTH_SHARING) return reply;

  const cost = isSettled && isConclusive(tracked, since) ? tracked.cost : 0;
  const dependencies = Buffer.from(cost > 0 ? JSON.stringify(tracked.dependencies) : '');
  const { head, size } = reply;
  const ttl = settings.cacheTtl;
  // A body is named by its content, so it never changes under a reader.
  const suffix = `-${head.digest}`;
  try {
    if (!reserveSpace(directoryOf(path), [size, dependencies.length], settings.cacheMaxSize)) {
      host.warn(
        `the page for ${request.uri} is not cached: ${formatSize(size)} is over half of $autols_cache_max_size`,
      );
      return reply;
    }
    writeAtomically(path + suffix, reply.body);
    const record: PageRecord = Object.assign(
      describeBody(path, suffix),
      timesFrom(since, Math.min(since, fragments.since) + ttl, ttl, cost),
      {
        madeAt: Math.min(since, fragments.madeAt),
        state: isSettled ? stateOf(directory) : [],
        ttl,
        cost,
        configDigest: host.configDigest(),
        previous: retire(path, suffix),
        head,
      },
    );
    writeRecord(path, record, dependencies);
    reply.file = path + suffix;
  } catch (error) {
    logCacheError(host, cache, error);
  }
  return reply;
}

/** Removes the body before last, so that a busy directory does not crowd others out. Returns the last one's suffix. */
function retire(path: string, suffix: string): string {
  const last = readRecord(path) as PageRecord | undefined;
  if (!last?.head || last.suffix === suffix) return last?.previous ?? '';
  if (last.previous !== '' && last.previous !== suffix) remove(path + last.previous);
  return last.suffix;
}
