import { toUnicodeString } from '../../platform/engine/strings';
import { appError, publicError } from '../../platform/errors';
import { readVariable } from './request';

/** Within nginx's smallest default buffer, since a body is read only from memory. */
const MAX_SUBMISSION_SIZE = 8000;

/** The body of an edit. Throws unless that comes from a script of this very site, or from no browser at all. */
export function submissionOf(r: NginxHTTPRequest): string {
  const [site, origin, host, mark, length] = [
    'sec_fetch_site',
    'origin',
    'host',
    'autols_editor',
    'content_length',
  ].map((name) => readVariable(r, `http_${name}`).toLowerCase());
  // Browsers tell the site only under HTTPS. No form can send our header, but CORS rules may let a script.
  const isOwn =
    site !== '' ? site === 'same-origin' : origin === '' || origin.slice(origin.indexOf('://') + 3) === host;
  if (mark === '' || !isOwn) throw publicError(403, "An edit must come from this site's own page.");
  if (length === '' || Number(length) > MAX_SUBMISSION_SIZE)
    throw publicError(413, `An edit must state its length, of at most ${MAX_SUBMISSION_SIZE} bytes.`);
  // Not `r.requestBuffer`: QuickJS before njs 1.0 never frees that, and the worker aborts once it drops the context.
  const body = r.rawVariables.request_body ?? Buffer.from('');
  if (body.length < Number(length))
    throw appError(
      'cannot read an edit that nginx has put into a file; it needs a client_body_buffer_size of 8k or more',
    );
  return toUnicodeString(body.toString());
}
