// The entry point of the bundle: the handlers that nginx's configuration names, such as `js_content autols.list`.
//
// Most requests are cache hits, and `list` answers them right here. It reads nginx's variables without parsing them
// (request.ts), finds the page's record in the cache (request/cache/lookup.ts), and sends the stored body (send.ts).
// Every other request goes to `handleWithoutCacheHit`, and from there to request/respond.ts.
//
// The built-in engine runs the top level of the bundle again for every request, so each ordinary import here makes
// every hit slower. That is why this file imports only what a hit needs. The rest is in `.lazy` modules, which start
// when one of their functions is first called.
import { canHash } from '../../platform/engine/sha256';
import { findRecord, pageOf, withRecordPath } from '../../request/cache/lookup';
import { takesGzip } from './gzip';
import {
  checkEarly,
  handleErrorPage,
  handleFailedWrite,
  handleWithoutCacheHit,
  handleWrite,
  isHidden,
  writeHeaders,
} from './handlers.lazy';
import { rejectFeedForRecursiveWget } from './wget';
import { readRawRequest } from './request';
import { isFeed, sendPage } from './send';
import { revalidateQuickly } from './expired-page.lazy';
import { countPlainHit, sendIfMemoryAllows } from './large-page.lazy';

/** The handler for `js_content autols.list;`. It is not `async`, because each extra promise would slow down a hit. */
function list(r: NginxHTTPRequest): Promise<void> | undefined {
  const { method } = r;
  if (method !== 'GET' && method !== 'HEAD' && method !== 'POST') {
    // POST is not advertised, because it is accepted only for an edit or on the way to a welcome script.
    r.headersOut.Allow = 'GET, HEAD';
    r.return(405);
    return undefined;
  }
  const rawRequest = readRawRequest(r);
  if (rawRequest.args !== '' && rejectFeedForRecursiveWget(r, rawRequest.args)) return undefined;
  const { cache } = rawRequest;
  // An engine that cannot hash cannot compute the cache key. `handleWithoutCacheHit` reports that as an error.
  if (cache === undefined || method === 'POST' || !canHash()) return handleWithoutCacheHit(r, rawRequest);
  return withRecordPath(cache, rawRequest, false, (path) => {
    const record = findRecord(path, rawRequest);
    const isFresh =
      record && (rawRequest.arrivedAt < record.revalidateAt || revalidateQuickly(r, rawRequest, path, record));
    if (!isFresh || isFeed(record.metadata)) return handleWithoutCacheHit(r, rawRequest);
    const isGzipWanted = takesGzip(r, record.metadata);
    if (isGzipWanted && record.gzipSize === 0) {
      if (record.hitsUntilGzip === 0) return handleWithoutCacheHit(r, rawRequest);
      countPlainHit(r, rawRequest, path, record);
    }
    const page = pageOf(path, record, isGzipWanted);
    // The first call sends a page that needs no claim on the memory budget, and the second one a page that does. If
    // both fail, the body has left the cache or the request has to wait for memory.
    return sendPage(r, rawRequest, page, 'unknown') || sendIfMemoryAllows(r, rawRequest, page)
      ? undefined
      : handleWithoutCacheHit(r, rawRequest);
  });
}

/**
 * The `js_header_filter` that autols.conf uses for a file that was handed back to nginx (see hand-back.lazy.ts). It
 * corrects the status and the ETag.
 */
function fileHeaders(r: NginxHTTPRequest): void {
  // An error page or a subrequest must not send the file again. The first version of autols.conf does not clear this
  // variable itself.
  r.variables.autols_file = '';
  // A 203 only served to skip nginx's check of preconditions. If autols has set Content-Range, the file is the copy of
  // a range (see resume.ts), which nginx took for a whole reply.
  if (r.status === 200 || r.status === 203) r.status = r.headersOut['Content-Range'] === undefined ? 200 : 206;
  // The reply may now have two ETags: ours, and the one that nginx made for the file, which always contains a hyphen.
  // Reading the header returns ours if there is one, and assigning it drops nginx's.
  const etag = r.headersOut.ETag;
  if (etag !== undefined && !etag.includes('-')) r.headersOut.ETag = etag;
}

/**
 * The guard, for `js_set $autols_hidden autols.hidden;`. Returns "1" for whatever the location's listings leave out.
 */
function hidden(r: NginxHTTPRequest): string {
  return isHidden(r, readRawRequest(r)) ? '1' : '';
}

export default {
  list,
  hidden,
  error: handleErrorPage,
  fileHeaders,
  checkEarly,
  writeHeaders,
  write: handleWrite,
  writeFailed: handleFailedWrite,
};
