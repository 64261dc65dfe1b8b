// What a stored page can need besides being sent, without starting the rest of the bundle.
import { BASE_MEMORY, memoryOfReply } from '../../platform/engine/memory';
import { messageOf } from '../../platform/errors';
import { hasRoom, openMemoryBudget, SENDING } from '../../request/cache/memory-budget';
import { endRevalidation, isUnchanged, LONG_REVALIDATION, startRevalidation } from '../../request/cache/revalidate';
import type { PageRecord } from '../../request/cache/lookup';
import { logCacheError } from '../../request/cache/store';
import type { Page } from '../../request/model/reply';
import type { RawRequest } from '../../request/model/request';
import { knownConfigDigest } from './configuration';
import { readVariable } from './request';
import { sendPage } from './send';
import { atExit, releaseMemory, logLine, workerFor } from './worker';

/** Checks an expired page, unless that would take long. */
export function revalidateQuickly(
  r: NginxHTTPRequest,
  rawRequest: RawRequest,
  path: string,
  record: PageRecord,
): boolean {
  if (record.cost === 0 || record.cost > LONG_REVALIDATION) return false;
  const revalidation = startRevalidation(path, record, knownConfigDigest(workerFor(r, rawRequest), rawRequest));
  if (!revalidation) return false;
  const holds = revalidation.dependencies.every((dependency) => isUnchanged(revalidation, dependency));
  try {
    endRevalidation(revalidation, holds);
  } catch (error) {
    logCacheError({ error: (message) => r.error(logLine(message)) }, rawRequest.cache ?? '', error);
  }
  return holds;
}

/** Sends a page that counts towards the worker's budget, unless it would have to wait for that. */
export function sendIfRoom(r: NginxHTTPRequest, rawRequest: RawRequest, page: Page): boolean {
  const memoryBudget = openMemoryBudget(workerFor(r, rawRequest));
  const bytes = memoryOfReply(page.size, page.size + BASE_MEMORY);
  if (!hasRoom(memoryBudget.others(), bytes, page.head.budget ?? 0) || !sendPage(r, rawRequest, page, 'granted'))
    return false;
  if (Number(readVariable(r, 'bytes_sent')) >= page.size || !atExit(() => releaseMemory(memoryBudget))) return true;
  try {
    memoryBudget.enter(bytes, SENDING, 0);
  } catch (error) {
    r.warn(logLine(`$autols_max_memory is not kept: ${messageOf(error)}`));
  }
  return true;
}
