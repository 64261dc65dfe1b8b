import { tryReadFile } from '../disk/read';
import type { Page } from '../reply/model';
import type { Request } from '../request/request';
import { encodePath } from '../text/escape';

/** From here on, nginx's sendfile beats a copy through njs, even with the internal redirect it takes. */
const SEND_AS_FILE_FROM = 128 * 1024;
/** A body this large is held in memory by one request at a time. */
const NEEDS_TURN_FROM = 8 * 2 ** 20;

/** Returns false, with nothing sent, if the body has left the cache, or is too large to load without a turn. */
export function sendPage(r: NginxHTTPRequest, request: Request, page: Page, hasTurn: boolean): boolean {
  const { head, file, size } = page;
  const etag = `"${head.digest}"`;
  const status = statusFor(r, etag);
  if (status === 412) {
    r.return(412);
    return true;
  }
  const isSentAsFile =
    status === 200 &&
    file !== undefined &&
    size >= SEND_AS_FILE_FROM &&
    canSendFile(r, request) &&
    sendFile(r, request, file);
  let body: Buffer | undefined;
  if (status !== 304 && !isSentAsFile) {
    body = page.body ?? (file !== undefined && (hasTurn || size < NEEDS_TURN_FROM) ? tryReadFile(file) : undefined);
    if (body?.length !== size) return false;
  }

  setHeaders(r, head.headers);
  if (status !== 304) r.headersOut['Content-Type'] = contentType(r, request, head);
  if (isSentAsFile) return true;
  r.headersOut.ETag = etag;
  if (body) {
    r.return(status, body);
  } else {
    // `r.return` would add "Content-Length: 0", which a cache might take for the page's length.
    r.status = status;
    r.sendHeader();
    r.finish();
  }
  return true;
}

export function setHeaders(r: NginxHTTPRequest, headers: Record<string, string>): void {
  for (const name in headers) r.headersOut[name] = headers[name];
}

/** Enters the same location again, where autols.conf sees the variable and lets nginx send that file. */
export function sendFile(r: NginxHTTPRequest, request: Request, file: string): boolean {
  const isRedirected = redirectInternally(r, encodePath(request.uri));
  if (isRedirected) r.variables.autols_file = file;
  return isRedirected;
}

/** Takes effect when the handler ends. njs refuses it in a subrequest, and has no other way to tell one. */
export function redirectInternally(r: NginxHTTPRequest, uri: string): boolean {
  try {
    r.internalRedirect(uri);
    return true;
  } catch {
    return false;
  }
}

/** nginx would judge conditions by the cache file, whose ETag and time say nothing exact about the page. */
function canSendFile(r: NginxHTTPRequest, request: Request): boolean {
  const asksByTime = r.headersIn['If-Modified-Since'] !== undefined && r.headersIn['If-None-Match'] === undefined;
  return request.defaultCache !== '' && !asksByTime && !hasPrecondition(r);
}

function hasPrecondition(r: NginxHTTPRequest): boolean {
  return r.headersIn['If-Match'] !== undefined || r.headersIn['If-Unmodified-Since'] !== undefined;
}

/** nginx's own handling of conditions never sees an ETag set by njs, and is off from njs 0.9.1 on. */
function statusFor(r: NginxHTTPRequest, etag: string): number {
  const mustMatch = r.headersIn['If-Match'];
  if (mustMatch !== undefined && mustMatch !== '*' && (!mustMatch.includes(etag) || mustMatch.includes(`W/${etag}`)))
    return 412;
  const known = r.headersIn['If-None-Match'];
  if (known !== undefined && (known === '*' || known.includes(etag))) return 304;
  // Before 0.9.1 nginx fails any precondition of a 200, which can crash the worker. It leaves 203 alone.
  return njs.version_number < 0x000901 && hasPrecondition(r) ? 203 : 200;
}

/**
 * With a charset in a Content-Type set by njs, `gzip_types` no longer matches it. So the charset is left to
 * the `charset` directive in autols.conf or, for a client that takes gzip, to the page's own <meta>.
 */
function contentType(
  r: NginxHTTPRequest,
  request: Request,
  { mediaType, charset, declaresCharset }: Page['head'],
): string {
  if (charset !== 'utf-8') return charset === '' ? mediaType : `${mediaType}; charset=${charset}`;
  const isSaidElsewhere =
    request.defaultCache !== ''
      ? mediaType === 'text/html' || mediaType === 'text/plain' || mediaType === 'text/xml'
      : declaresCharset && r.headersIn['Accept-Encoding']?.includes('gzip');
  return isSaidElsewhere ? mediaType : `${mediaType}; charset=utf-8`;
}
