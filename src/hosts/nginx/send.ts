// Sends a listing or an archive: from memory, or by handing its file to nginx.
import { tryStatUntracked, tryReadPart } from '../../platform/disk/untracked';
import { isNjsBefore } from '../../platform/engine/version';
import { isIntact } from '../../request/cache/record';
import { LARGE_PAGE, type Page } from '../../request/model/reply';
import type { RawRequest } from '../../request/model/request';
import { etagFor, hasPrecondition, rangeFor, statusFor, type ByteRange } from './conditions';
import { handBack, canSkipPreconditions, skipPreconditions } from './hand-back.lazy';

/** A stored page under this size takes no more than nginx's own buffers for a connection, and is not counted. */
const COUNTED_FROM = 256 * 1024;

/**
 * Whether the worker's budget has room for the body: `granted`; `short`, so that nginx is to send it if it can; or
 * `unknown`, so that only a page that takes no room may go.
 */
export type Room = 'granted' | 'short' | 'unknown';

/** Returns false, with nothing sent, if the body has left the cache, or needs room that it has not been granted. */
export function sendPage(r: NginxHTTPRequest, request: RawRequest, page: Page, room: Room): boolean {
  const { head, size } = page;
  if (head.isDownload && !canSkipPreconditions(r, request, head) && sendWithNginxEtag(r, request, page)) return true;
  // The reply to a POST tells of an edit that has been saved already, so no condition can undo it.
  const status = r.method === 'POST' ? 200 : statusFor(r, page);
  if (status === 412) {
    r.return(412);
    return true;
  }
  if (status === 304) {
    describe(r, request, head, false);
    // `r.return` would add "Content-Length: 0", which a cache might take for the page's length.
    r.status = status;
    r.sendHeader();
    r.finish();
    return true;
  }
  const range = rangeFor(r, page);
  if (range && range.first > range.last) return refuseRange(r, size);

  if (range && sendRangeFile(r, request, page, range)) return true;
  if (head.isDownload && sendAsFile(r, request, page, hasPrecondition(r))) return true;
  // Before njs 0.9.1, nginx fails any precondition of a 200 from njs, which can crash the worker. It leaves 203 alone.
  const needs203 = isNjsBefore(0x000901) && hasPrecondition(r);
  if (needs203 && mayAvoid203(r, request, page) && sendAsFile(r, request, page, true)) return true;
  if ((size >= LARGE_PAGE || room === 'short') && !range && !isJudgedByFile(r) && sendAsFile(r, request, page, false))
    return true;

  const body = bodyOf(page, range, room);
  if (!body) return false;
  describe(r, request, head, true);
  describeRange(r, page, range);
  r.return(range ? 206 : needs203 ? 203 : 200, body);
  return true;
}

function bodyOf(page: Page, range: ByteRange | undefined, room: Room): Buffer | undefined {
  const { body, file, size } = page;
  if (body) return range ? body.slice(range.first, range.last + 1) : body;
  const length = range ? range.last + 1 - range.first : size;
  if (file === undefined || (length >= COUNTED_FROM && room !== 'granted')) return undefined;
  const read = tryReadPart(file, range ? range.first : 0, length, (stats) => isIntact(stats, page));
  return read?.length === length ? read : undefined;
}

function refuseRange(r: NginxHTTPRequest, size: number): true {
  r.headersOut['Content-Range'] = `bytes */${size}`;
  r.return(416);
  return true;
}

/** With `skipsConditions`, nginx does not evaluate the conditional headers again. That needs `canSkipPreconditions`. */
function sendAsFile(r: NginxHTTPRequest, request: RawRequest, page: Page, skipsConditions: boolean): boolean {
  const { head, file } = page;
  if (file === undefined || !isIntact(tryStatUntracked(file, true), page) || !handBack(r, request, head.reentry, file))
    return false;
  if (skipsConditions) skipPreconditions(r, request, head.reentry);
  describe(r, request, head, true);
  return true;
}

function sendRangeFile(r: NginxHTTPRequest, request: RawRequest, page: Page, range: ByteRange): boolean {
  if (page.rangeFile === undefined) return false;
  const part = { kind: page.kind, head: page.head, file: page.rangeFile, size: range.last + 1 - range.first };
  if (!sendAsFile(r, request, part, hasPrecondition(r))) return false;
  describeRange(r, page, range);
  return true;
}

function describeRange(r: NginxHTTPRequest, { head, size }: Page, range: ByteRange | undefined): void {
  if (head.isDownload) r.headersOut['Accept-Ranges'] = 'bytes';
  if (range) r.headersOut['Content-Range'] = `bytes ${range.first}-${range.last}/${size}`;
}

/** Without the detour, nginx evaluates the conditions of an archive itself, so the ETag has to be its own too. */
function sendWithNginxEtag(r: NginxHTTPRequest, request: RawRequest, page: Page): boolean {
  const range = hasPrecondition(r) || r.headersIn['If-None-Match'] !== undefined ? undefined : rangeFor(r, page);
  if (range && range.first > range.last) return refuseRange(r, page.size);
  const head = Object.assign({}, page.head, { hasEtag: false });
  return sendAsFile(r, request, Object.assign({}, page, { head }), false);
}

/**
 * Whether a listing can take the detour. nginx would serve a range that a listing has to ignore. And `error_page`
 * works only once for a request, so an internal redirect may have used it up.
 */
function mayAvoid203(r: NginxHTTPRequest, request: RawRequest, { head }: Page): boolean {
  // njs-types leaves this property out.
  const isRedirected = (r as { internal?: boolean }).internal !== false;
  return r.headersIn.Range === undefined && !isRedirected && canSkipPreconditions(r, request, head);
}

/** nginx would hold these against the time of the cache file, which says nothing exact about the page. */
function isJudgedByFile(r: NginxHTTPRequest): boolean {
  const asksByTime = r.headersIn['If-Modified-Since'] !== undefined && r.headersIn['If-None-Match'] === undefined;
  return asksByTime || hasPrecondition(r);
}

function describe(r: NginxHTTPRequest, request: RawRequest, head: Page['head'], hasBody: boolean): void {
  const { headersOut } = r;
  for (const name in head.headers) headersOut[name] = head.headers[name];
  if (head.hasEtag) headersOut.ETag = etagFor(r, head);
  if (hasBody) headersOut['Content-Type'] = contentType(r, request, head);
}

/**
 * With a charset in a Content-Type set by njs, `gzip_types` and the like no longer match it. So the charset is left
 * to the `charset` directive in autols.conf or, for a client that takes gzip, to the page's own <meta>.
 */
function contentType(r: NginxHTTPRequest, request: RawRequest, head: Page['head']): string {
  const { mediaType, charset } = head;
  if (charset === '') return mediaType;
  const takesDirective = mediaType === 'text/html' || mediaType === 'text/plain' || mediaType === 'text/xml';
  if (takesDirective && request.setsCharset) {
    r.variables.autols_text = charset;
    return mediaType;
  }
  const isSaidElsewhere =
    charset === 'utf-8' &&
    (request.defaultCache !== ''
      ? takesDirective
      : head.declaresCharset && r.headersIn['Accept-Encoding']?.includes('gzip'));
  return isSaidElsewhere ? mediaType : `${mediaType}; charset=${charset}`;
}
