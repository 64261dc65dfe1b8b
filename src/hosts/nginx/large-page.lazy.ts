// The two steps that only a cache hit for a large page takes: counting the demand for a gzip copy, and keeping to the
// memory budget. This is a lazy module of its own, for the same reason as expired-page.lazy.ts.
import { BASE_MEMORY, memoryOfReply } from '../../platform/engine/memory';
import { messageOf } from '../../platform/errors';
import type { PageRecord } from '../../request/cache/lookup';
import { fitsBudget, openMemoryBudget, SENDING } from '../../request/cache/memory-budget';
import { countTowardsGzip } from '../../request/cache/write';
import type { Page } from '../../request/model/reply';
import type { RawRequest } from '../../request/model/request';
import { readVariable } from './request';
import { sendPage } from './send';
import { atExit, errorLogFor, releaseMemory, formatLogLine, workerFor } from './worker';

/** Notes that nginx has to compress the page for this request. A HEAD or a 304 has no body, and so does not count. */
export function countPlainHit(r: NginxHTTPRequest, rawRequest: RawRequest, path: string, record: PageRecord): void {
  if (r.method === 'HEAD' || r.headersIn['If-None-Match'] !== undefined) return;
  countTowardsGzip(errorLogFor(r), rawRequest.cache ?? '', path, record);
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
