// Reads the body of a POST that submits an edit.
import { tryReadFile } from '../../platform/disk/untracked';
import { toUnicodeString } from '../../platform/engine/strings';
import { appError, publicError } from '../../platform/errors';
import { isSameOrigin } from './origin';
import { readVariable } from './request';

/** This many bytes fit into nginx's smallest default `client_body_buffer_size`. */
const MAX_SUBMISSION_SIZE = 8000;

/** Returns the body of an edit. Throws unless it comes from a script of this very site, or from no browser at all. */
export function readSubmission(r: NginxHTTPRequest): string {
  const length = readVariable(r, 'http_content_length');
  // No HTML form can send the Autols-Editor header.
  if (readVariable(r, 'http_autols_editor') === '' || !isSameOrigin(r))
    throw publicError(403, "An edit must come from this site's own page.");
  if (length === '' || Number(length) > MAX_SUBMISSION_SIZE)
    throw publicError(413, `An edit must state its length, of at most ${MAX_SUBMISSION_SIZE} bytes.`);
  // `r.requestBuffer` is avoided: QuickJS before njs 1.0 never frees it, and the worker aborts when it drops the
  // context. Under autols-manage.conf, nginx puts every body into a file.
  const file = readVariable(r, 'request_body_file');
  const body = r.rawVariables.request_body ?? (file === '' ? undefined : tryReadFile(file)) ?? Buffer.from('');
  if (body.length < Number(length))
    throw appError(
      'cannot read an edit that nginx has put into a file; it needs a client_body_buffer_size of 8k or more',
    );
  return toUnicodeString(body.toString());
}
