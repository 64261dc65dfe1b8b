// The bundle's entry point. The built-in engine runs this top level anew for every request, so it holds
// only what a cached listing needs; the rest is behind `.lazy` modules, which start on first use.
import { cacheOf, findPage, pageRecordPath } from '../cache/find';
import { answer, answerError, isHidden } from './handlers.lazy';
import { readRequest } from './request';
import { sendPage } from './send';

/** `js_content autols.list;` */
function list(r: NginxHTTPRequest): Promise<void> | undefined {
  if (r.method !== 'GET' && r.method !== 'HEAD') {
    r.headersOut.Allow = 'GET, HEAD';
    r.return(405);
    return undefined;
  }
  const request = readRequest(r);
  const cache = cacheOf(request);
  const cached = cache === undefined ? undefined : findPage(pageRecordPath(cache, request), request);
  return cached && sendPage(r, request, cached, false) ? undefined : answer(r, request);
}

/** `js_header_filter`, in autols.conf: a page that nginx sends from the cache keeps the ETag of its content. */
function fileHeaders(r: NginxHTTPRequest): void {
  const digest = /-([0-9a-f]{32})$/.exec(r.uri);
  if (digest) r.headersOut.ETag = `"${digest[1]}"`;
}

/** `js_set $autols_hidden autols.hidden;` is "1" for whatever the location's listings leave out. */
function hidden(r: NginxHTTPRequest): string {
  return isHidden(r, readRequest(r)) ? '1' : '';
}

export default { list, hidden, error: answerError, fileHeaders };
