// The bundle's entry point. The built-in engine runs this top level anew for every request, so it holds
// only what a cached listing needs; the rest is behind `.lazy` modules, which start on first use.
import { canHash } from '../../platform/engine/sha256';
import { cacheOf, findPage, pageRecordPath } from '../../request/cache/find';
import { answer, answerError, isHidden } from './handlers.lazy';
import { readRequest } from './request';
import { sendPage } from './send';

/** `js_content autols.list;` */
function list(r: NginxHTTPRequest): Promise<void> | undefined {
  const { method } = r;
  if (method !== 'GET' && method !== 'HEAD' && method !== 'POST') {
    r.headersOut.Allow = 'GET, HEAD';
    r.return(405);
    return undefined;
  }
  const request = readRequest(r);
  const cache = cacheOf(request);
  if (cache === undefined || method === 'POST' || !canHash()) return answer(r, request);
  return pageRecordPath(cache, request, false).then((path) => {
    const cached = findPage(path, request, request.arrivedAt);
    return cached && sendPage(r, request, cached, 'unknown') ? undefined : answer(r, request, cached);
  });
}

/** `js_header_filter`, in autols.conf, for a file that nginx sends from the cache. */
function fileHeaders(r: NginxHTTPRequest): void {
  // The first version of autols.conf does not clear this itself.
  r.variables.autols_file = '';
  // A page keeps the ETag of its content: reading gives that one, and writing drops nginx's own.
  const etag = r.headersOut.ETag;
  if (etag !== undefined && !etag.includes('-')) r.headersOut.ETag = etag;
}

/** `js_set $autols_hidden autols.hidden;` is "1" for whatever the location's listings leave out. */
function hidden(r: NginxHTTPRequest): string {
  return isHidden(r, readRequest(r)) ? '1' : '';
}

export default { list, hidden, error: answerError, fileHeaders };
