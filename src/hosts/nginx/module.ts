// The bundle's entry point. The built-in engine runs this top level anew for every request, so it holds
// only what a cached listing needs; the rest is behind `.lazy` modules, which start on first use.
import { canHash } from '../../platform/engine/sha256';
import { findRecord, pageOf, withRecordPath } from '../../request/cache/lookup';
import { handleWithoutCacheHit, handleErrorPage, isHidden } from './handlers.lazy';
import { rejectFeedForRecursiveWget } from './wget';
import { readRawRequest } from './request';
import { sendPage } from './send';
import { revalidateQuickly, sendIfRoom } from './cached-page.lazy';

/** `js_content autols.list;` */
function list(r: NginxHTTPRequest): Promise<void> | undefined {
  const { method } = r;
  if (method !== 'GET' && method !== 'HEAD' && method !== 'POST') {
    r.headersOut.Allow = 'GET, HEAD';
    r.return(405);
    return undefined;
  }
  const rawRequest = readRawRequest(r);
  if (rawRequest.args !== '' && rejectFeedForRecursiveWget(r, rawRequest.args)) return undefined;
  const { cache } = rawRequest;
  if (cache === undefined || method === 'POST' || !canHash()) return handleWithoutCacheHit(r, rawRequest);
  return withRecordPath(cache, rawRequest, false, (path) => {
    const record = findRecord(path, rawRequest);
    const isFresh = record && (rawRequest.arrivedAt < record.due || revalidateQuickly(r, rawRequest, path, record));
    if (!isFresh) return handleWithoutCacheHit(r, rawRequest);
    const page = pageOf(path, record);
    return sendPage(r, rawRequest, page, 'unknown') || sendIfRoom(r, rawRequest, page)
      ? undefined
      : handleWithoutCacheHit(r, rawRequest);
  });
}

/** `js_header_filter`, in autols.conf, for a file that nginx sends from the cache. */
function fileHeaders(r: NginxHTTPRequest): void {
  // The first version of autols.conf does not clear this itself.
  r.variables.autols_file = '';
  // autols.conf explains the 203, and resume.ts the file that is only a range.
  if (r.status === 200 || r.status === 203) r.status = r.headersOut['Content-Range'] === undefined ? 200 : 206;
  // A reply keeps the ETag of its content: reading gives that one, and writing drops nginx's own.
  const etag = r.headersOut.ETag;
  if (etag !== undefined && !etag.includes('-')) r.headersOut.ETag = etag;
}

/** `js_set $autols_hidden autols.hidden;` is "1" for whatever the location's listings leave out. */
function hidden(r: NginxHTTPRequest): string {
  return isHidden(r, readRawRequest(r)) ? '1' : '';
}

export default { list, hidden, error: handleErrorPage, fileHeaders };
