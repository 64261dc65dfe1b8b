import { peek, tryReadPart } from '../../platform/disk/calls';
import { isIntact } from '../../request/cache/record';
import { LARGE_PAGE, type Page } from '../../request/model/reply';
import type { Glance } from '../../request/model/request';
import { etagFor, hasPrecondition, rangeFor, statusFor, type ByteRange } from './conditions';
import { handBack } from './hand-back.lazy';

/** A stored page under this size takes no more than nginx's own buffers for a connection, and is not counted. */
const COUNTED_FROM = 256 * 1024;

/**
 * Whether the worker's budget has room for the body: `granted`; `short`, so that nginx is to send it if it can; or
 * `unknown`, so that only a page that takes no room may go.
 */
export type Room = 'granted' | 'short' | 'unknown';

/** Returns false, with nothing sent, if the body has left the cache, or needs room that it has not been granted. */
export function sendPage(r: NginxHTTPRequest, request: Glance, page: Page, room: Room): boolean {
  const { head, size } = page;
  const range = rangeFor(r, page);
  if (range && range.first > range.last) {
    r.headersOut['Content-Range'] = `bytes */${size}`;
    r.return(416);
    return true;
  }
  // nginx judges the conditions of a download, whose ETag is then nginx's own too.
  if (head.isDownload && sendAsFile(r, request, page)) return true;
  const status = statusFor(r, head);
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
  if ((size >= LARGE_PAGE || room === 'short') && !range && !isJudgedByFile(r) && sendAsFile(r, request, page))
    return true;

  const body = bodyOf(page, range, room);
  if (!body) return false;
  describe(r, request, head, true);
  if (head.isDownload) r.headersOut['Accept-Ranges'] = 'bytes';
  if (range) r.headersOut['Content-Range'] = `bytes ${range.first}-${range.last}/${size}`;
  r.return(range ? 206 : status, body);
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

function sendAsFile(r: NginxHTTPRequest, request: Glance, page: Page): boolean {
  const { head, file } = page;
  if (file === undefined || !isIntact(peek(file, true), page) || !handBack(r, request, head.wayBack, file))
    return false;
  describe(r, request, head.isDownload ? Object.assign({}, head, { hasEtag: false }) : head, true);
  return true;
}

/** nginx would hold these against the time of the cache file, which says nothing exact about the page. */
function isJudgedByFile(r: NginxHTTPRequest): boolean {
  const asksByTime = r.headersIn['If-Modified-Since'] !== undefined && r.headersIn['If-None-Match'] === undefined;
  return asksByTime || hasPrecondition(r);
}

function describe(r: NginxHTTPRequest, request: Glance, head: Page['head'], hasBody: boolean): void {
  const { headersOut } = r;
  for (const name in head.headers) headersOut[name] = head.headers[name];
  if (head.hasEtag) headersOut.ETag = etagFor(r, head.digest);
  if (hasBody) headersOut['Content-Type'] = contentType(r, request, head);
}

/**
 * With a charset in a Content-Type set by njs, `gzip_types` and the like no longer match it. So the charset is left
 * to the `charset` directive in autols.conf or, for a client that takes gzip, to the page's own <meta>.
 */
function contentType(r: NginxHTTPRequest, request: Glance, head: Page['head']): string {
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
