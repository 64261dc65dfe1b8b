// The less common steps of a cache hit: revalidating an expired page, counting the demand for a gzip copy, and sending
// a page that is large enough to count towards the memory budget. They are a lazy module of their own, so that a plain
// hit does not load them, and a hit that needs them does not load the much larger handlers.lazy.ts.
import { BASE_MEMORY, memoryOfReply } from '../../platform/engine/memory';
import { messageOf } from '../../platform/errors';
import { fitsBudget, openMemoryBudget, SENDING } from '../../request/cache/memory-budget';
import { endRevalidation, isUnchanged, LONG_REVALIDATION, startRevalidation } from '../../request/cache/revalidate';
import type { PageRecord } from '../../request/cache/lookup';
import { countTowardsGzip, logCacheError } from '../../request/cache/write';
import type { Page } from '../../request/model/reply';
import type { RawRequest } from '../../request/model/request';
import { knownConfigDigest } from './configuration';
import { readVariable } from './request';
import { sendPage } from './send';
import { atExit, releaseMemory, formatLogLine, workerFor } from './worker';

/**
 * Revalidates an expired page without a lock and without yielding. Returns false if the page has changed, cannot be
 * revalidated, or would take too long; the caller then goes on as for a cache miss.
 */
export function revalidateQuickly(
  r: NginxHTTPRequest,
  rawRequest: RawRequest,
  path: string,
  record: PageRecord,
): boolean {
  if (record.cost === 0 || record.cost > LONG_REVALIDATION) return false;
  const revalidation = startRevalidation(path, record, knownConfigDigest(workerFor(r, rawRequest), rawRequest));
  if (!revalidation) return false;
  const isValid = revalidation.dependencies.every((dependency) => isUnchanged(revalidation, dependency));
  try {
    endRevalidation(revalidation, isValid);
  } catch (error) {
    logCacheError({ error: (message) => r.error(formatLogLine(message)) }, rawRequest.cache ?? '', error);
  }
  return isValid;
}

/** Notes that nginx has to compress the page for this request. A HEAD or a 304 has no body, and so does not count. */
export function countPlainHit(r: NginxHTTPRequest, rawRequest: RawRequest, path: string, record: PageRecord): void {
  if (r.method === 'HEAD' || r.headersIn['If-None-Match'] !== undefined) return;
  countTowardsGzip({ error: (message) => r.error(formatLogLine(message)) }, rawRequest.cache ?? '', path, record);
}

/**
 * Sends a page that counts towards the worker's memory budget. Returns false, with nothing sent, if the request would
 * have to wait for memory or the body has left the cache.
 */
export function sendIfMemoryAllows(r: NginxHTTPRequest, rawRequest: RawRequest, page: Page): boolean {
  const memoryBudget = openMemoryBudget(workerFor(r, rawRequest));
  const bytes = memoryOfReply(page.size, page.size + BASE_MEMORY);
  if (
    !fitsBudget(memoryBudget.usageOfOthers(), bytes, page.metadata.maxMemory ?? 0) ||
    !sendPage(r, rawRequest, page, 'granted')
  )
    return false;
  // A claim is needed only if nginx could not write the whole reply at once, and possible only if it can be removed
  // when the request ends.
  if (Number(readVariable(r, 'bytes_sent')) >= page.size || !atExit(() => releaseMemory(memoryBudget))) return true;
  try {
    memoryBudget.setClaim(bytes, SENDING, 0);
  } catch (error) {
    r.warn(formatLogLine(`$autols_max_memory is not kept: ${messageOf(error)}`));
  }
  return true;
}
