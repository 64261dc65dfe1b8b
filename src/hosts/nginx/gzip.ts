// Decides whether a request may be answered with a page's stored gzip body. Any other request gets the plain body, and
// nginx's gzip filter may still compress that. So saying no is always correct, and only costs time.
import { acceptsGzip } from '../../platform/text/http/accept';
import type { Page } from '../../request/model/reply';
import { hasPrecondition } from './conditions';

export function takesGzip(r: NginxHTTPRequest, { gzipPolicy }: Page['metadata']): boolean {
  const { headersIn } = r;
  return (
    gzipPolicy !== undefined &&
    acceptsGzip(headersIn['Accept-Encoding'] ?? '') &&
    // Ranges and preconditions refer to the strong ETag, which belongs to the plain body.
    headersIn.Range === undefined &&
    !hasPrecondition(r) &&
    (gzipPolicy.http10 || (r.httpVersion !== '1.0' && r.httpVersion !== '0.9')) &&
    (gzipPolicy.proxies || headersIn.Via === undefined) &&
    (gzipPolicy.msie || !/msie /i.test(headersIn['User-Agent'] ?? '')) &&
    // A subrequest, such as an SSI include, has the headers of its parent, but its body becomes a part of another page.
    // It is the only kind of request for which nginx has read nothing from the client.
    r.variables.request_length !== '0'
  );
}

export function setGzipHeaders(r: NginxHTTPRequest, { gzipPolicy, headers }: Page['metadata']): void {
  r.headersOut['Content-Encoding'] = 'gzip';
  // nginx's filter adds its Vary header to the plain body but not to this one. A proxy cache that sees different Vary
  // headers for the two would replace each with the other. njs takes a list here, although its types do not say so.
  if (gzipPolicy?.vary) r.headersOut.Vary = ['Accept-Encoding', headers.Vary] as unknown as string;
}
