// The page cache, for the requests that were not a plain cache hit (see lookup.ts). It revalidates an expired page, or
// renders a new one and stores it. A lock for each page lets one request do that work while the others wait for its
// result. If the cache cannot be written, the error is logged and the listing is still served.
import type { Store } from '../../listing/model/job';
import { tryStatUntracked } from '../../platform/disk/untracked';
import { trackDependencies, hasSettled } from '../../platform/disk/dependencies';
import { abortsRequest, isAppError } from '../../platform/errors';
import type { Page, Reply } from '../model/reply';
import type { Request } from '../model/request';
import { MAX_AGE } from './age';
import { endRevalidation, startRevalidation } from './revalidate';
import { findRecord, pageOf, withRecordPath, type PageRecord } from './lookup';
import { areAllUnchanged, createFragmentCache } from './fragments';
import { compressStoredPage, isGzipDue } from './gzip';
import { isIntact } from './record';
import { storePage } from './store';
import { countTowardsGzip, updateRecord, ensureCacheDirectories, logCacheError, type CacheContext } from './write';

/** A render that took this many milliseconds may have other requests waiting for it. */
const SLOW_RENDER = 20;

/** Renders the reply. It is called without a store if the cache cannot be used. */
export type Render = (store?: Store) => Promise<Reply>;

/** Answers from the cache if possible. Otherwise it revalidates the page, or renders and stores it. */
export async function respondThroughCache(context: CacheContext, render: Render): Promise<Reply> {
  const { cache, request, host } = context;
  const path = await withRecordPath(cache, request, host.locationConfig().varies, String);
  const lock = `${path}.lock`;
  const { arrivedAt } = request;
  const found: { record?: PageRecord; isLocked?: boolean } = {};
  try {
    // Wait until there is a page that may be sent, or until this request has the lock and so has to do the work. If the
    // wait fails, the request does the work without the lock.
    await host.scheduler.waitUntil(() => {
      found.record = findIntact(path, request);
      if (found.record && arrivedAt < found.record.revalidateAt) return true;
      ensureCacheDirectories(path);
      found.isLocked = host.locks.tryLock(lock);
      return found.isLocked || (found.record !== undefined && arrivedAt < found.record.expiresAt);
    });
  } catch (error) {
    if (abortsRequest(error)) throw error;
    logCacheError(host, cache, error);
    return render();
  }
  const { record } = found;
  if (record && !found.isLocked && arrivedAt < record.expiresAt) return cachedPage(context, path, record);

  // Rather than wait for memory, a request gets the expired page, provided that the directory itself has not changed.
  // That is allowed only for `MAX_AGE`, or a worker that is always short of memory would serve the same page forever.
  const fallback = record && arrivedAt < record.expiresAt + MAX_AGE ? record : undefined;
  host.scheduler.setFailFast(fallback !== undefined);
  try {
    if (record && (await revalidate(context, path, record))) return await cachedPage(context, path, record);
    // Another worker may have stored or revalidated the page after we read the record and before we took the lock.
    const newer = findIntact(path, request);
    if (newer && newer.validAt !== record?.validAt && arrivedAt < newer.expiresAt)
      return await cachedPage(context, path, newer);
    return await renderAndStore(context, path, render);
  } catch (error) {
    if (fallback && isAppError(error) && error.status === 503) return pageOf(path, fallback, false);
    throw error;
  } finally {
    host.scheduler.setFailFast(false);
    host.locks.unlock(lock);
  }
}

/** Returns the reply for a valid record. For a request that takes gzip, it also works towards a gzip copy. */
async function cachedPage(context: CacheContext, path: string, record: PageRecord): Promise<Page> {
  const { cache, host } = context;
  const takesGzip = host.takesGzip(record.metadata);
  if (takesGzip && isGzipDue(path, record)) await compressStoredPage(context, path, record);
  else if (takesGzip && record.gzipSize === 0) countTowardsGzip(host, cache, path, record);
  return pageOf(path, record, takesGzip);
}

/** Like `findRecord`, but also checks that the file with the body is intact. */
function findIntact(path: string, request: Request): PageRecord | undefined {
  const record = findRecord(path, request);
  return record && isIntact(tryStatUntracked(path + record.suffix), record) ? record : undefined;
}

/**
 * Returns true if the page still matches the disk, and stores the outcome. Unlike `revalidateQuickly`, it can yield.
 */
async function revalidate({ cache, host }: CacheContext, path: string, record: PageRecord): Promise<boolean> {
  const revalidation = record.configDigest === host.configDigest() ? startRevalidation(path, record) : undefined;
  if (!revalidation) return false;
  const write = (change: () => void): void => {
    try {
      change();
    } catch (error) {
      logCacheError(host, cache, error);
    }
  };
  // This revalidation begins early. Postponing `revalidateAt` lets the other requests be plain cache hits until the
  // page expires, without even asking for the lock.
  if (record.revalidateAt < record.expiresAt)
    write(() => updateRecord(path, record, { revalidateAt: record.expiresAt }));
  const isValid = await areAllUnchanged(host.scheduler, revalidation, record.cost);
  write(() => endRevalidation(revalidation, isValid));
  return isValid;
}

async function renderAndStore(context: CacheContext, path: string, render: Render): Promise<Reply> {
  const { cache, request, host } = context;
  // The time and the stat are taken before anything is read, so that a change during the render makes the page stale.
  const startedAt = Date.now();
  const directory = tryStatUntracked(request.path);
  const fragments = createFragmentCache(context);
  const { result: reply, tracked } = await trackDependencies(() => render(fragments));
  if (reply.kind !== 'page' || !reply.body || !directory) return reply;
  // If the directory has only just changed, it could change again without getting a new ctime. Its page is then of use
  // only to the requests that are waiting for this render, and a quick render has none.
  if (!hasSettled(directory.ctimeMs, startedAt) && Date.now() - startedAt < SLOW_RENDER) return reply;
  try {
    const record = storePage(context, path, reply.metadata, reply.body, { startedAt, directory, tracked, fragments });
    if (!record) return reply;
    if (record.gzipSize > 0 && host.takesGzip(reply.metadata)) return pageOf(path, record, true);
    reply.file = path + record.suffix;
  } catch (error) {
    logCacheError(host, cache, error);
  }
  return reply;
}
