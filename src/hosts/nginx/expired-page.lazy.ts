// Revalidates an expired page during a cache hit. This is a lazy module of its own, so that a plain hit does not load
// it, and a hit that needs it does not load the much larger handlers.lazy.ts.
import type { PageRecord } from '../../request/cache/lookup';
import {
  endRevalidation,
  isUnchanged,
  LONG_REVALIDATION,
  startRevalidation,
  workerStamp,
} from '../../request/cache/revalidate';
import { logCacheError } from '../../request/cache/write';
import type { RawRequest } from '../../request/model/request';
import { knownConfigDigest } from './configuration';
import { errorLogFor, workerFor } from './worker';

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
  const stamp = workerStamp();
  if (record.checkedBy !== stamp && !hasSameConfiguration(r, rawRequest, record)) return false;
  if (record.checkedBy !== 0) record.checkedBy = stamp;
  const revalidation = startRevalidation(path, record);
  if (!revalidation) return false;
  const isValid = revalidation.dependencies.every((dependency) => isUnchanged(revalidation, dependency));
  try {
    endRevalidation(revalidation, isValid);
  } catch (error) {
    logCacheError(errorLogFor(r), rawRequest.cache ?? '', error);
  }
  return isValid;
}

function hasSameConfiguration(r: NginxHTTPRequest, rawRequest: RawRequest, record: PageRecord): boolean {
  'use lazy';
  return record.configDigest === knownConfigDigest(workerFor(r, rawRequest), rawRequest);
}
