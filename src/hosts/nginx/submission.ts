// Reads the body of a POST that submits an edit, and protects it against cross-site request forgery.
import { toUnicodeString } from '../../platform/engine/strings';
import { appError, publicError } from '../../platform/errors';
import { readVariable } from './request';

/** This many bytes fit into nginx's smallest default `client_body_buffer_size`. A body is read only from memory. */
const MAX_SUBMISSION_SIZE = 8000;

/** Returns the body of an edit. Throws unless it comes from a script of this very site, or from no browser at all. */
export function readSubmission(r: NginxHTTPRequest): string {
  const [fetchSite, origin, host, editorHeader, length] = [
    'sec_fetch_site',
    'origin',
    'host',
    'autols_editor',
    'content_length',
  ].map((name) => readVariable(r, `http_${name}`).toLowerCase());
  // No HTML form can send the Autols-Editor header, but CORS rules may let a foreign script do so, so the origin is
  // checked too. Browsers send Sec-Fetch-Site only under HTTPS; without it, Origin is compared with Host.
  const isSameOrigin =
    fetchSite !== '' ? fetchSite === 'same-origin' : origin === '' || origin.slice(origin.indexOf('://') + 3) === host;
  if (editorHeader === '' || !isSameOrigin) throw publicError(403, "An edit must come from this site's own page.");
  if (length === '' || Number(length) > MAX_SUBMISSION_SIZE)
    throw publicError(413, `An edit must state its length, of at most ${MAX_SUBMISSION_SIZE} bytes.`);
  // `r.requestBuffer` is avoided: QuickJS before njs 1.0 never frees it, and the worker aborts when it drops the
  // context.
  const body = r.rawVariables.request_body ?? Buffer.from('');
  if (body.length < Number(length))
    throw appError(
      'cannot read an edit that nginx has put into a file; it needs a client_body_buffer_size of 8k or more',
    );
  return toUnicodeString(body.toString());
}
