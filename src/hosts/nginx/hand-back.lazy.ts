// Hands a request back to nginx with an internal redirect, either to send a file from the cache or to serve a directory
// as if autols were not there. nginx/autols.conf is the other half of each mechanism.
//
// Handing a file back. njs can only send what it holds in memory, which is too costly for an archive or a huge page. So
// autols puts the path of the file into `$autols_file` and redirects the request to its own location. Variables survive
// the redirect, so this time autols.conf takes the branch in which nginx sends that file with sendfile. Staying in the
// same location means that its access rules and headers still apply, and that the cache needs no location of its own.
// The response headers that autols has set survive too, and `fileHeaders` in module.ts corrects them at the end.
//
// Skipping nginx's check of preconditions. When nginx sends a file, it compares If-Match and If-Unmodified-Since with
// its own ETag and the time of the file. The client knows only our ETag, so nginx would answer 412 to a precondition
// that autols has found to be true. But nginx checks only replies with status 200. So autols also sets
// `$autols_judged_uri`, for which autols.conf enters the location once more through `error_page 412 =203`. The file
// then goes out as a 203, which nginx does not check, and `fileHeaders` turns that back into 200 or 206.
import type { Reentry } from '../../config/nginx/location-config';
import { textBefore } from '../../platform/engine/strings';
import { encodePath } from '../../platform/text/escaping/escape';
import { withoutDotSegments } from '../../platform/text/parsing/paths';
import { percentDecode, queryOf } from '../../platform/text/http/urls';
import type { Page } from '../../request/model/reply';
import type { RawRequest } from '../../request/model/request';
import { readVariable, setVariable, SKIP_PREFIX } from './request';

/**
 * Asks nginx to send `file`. Returns false if the location cannot be entered again, if it does not have the include, or
 * if this is a subrequest; the caller then has to send the body from memory.
 */
export function handBack(r: NginxHTTPRequest, rawRequest: RawRequest, reentry: Reentry, file: string): boolean {
  if (reentry === '' || rawRequest.defaultCache === '' || !redirectInternally(r, reentryTarget(r, rawRequest, reentry)))
    return false;
  r.variables.autols_file = file;
  return true;
}

/**
 * Whether `skipPreconditions` would work for this request. It needs a version of autols.conf that sets
 * `$autols_judged_uri` to 0, which earlier ones do not. It also relies on `error_page`, which works only once for a
 * request, and which would cut a path at a question mark.
 */
export function canSkipPreconditions(
  r: NginxHTTPRequest,
  rawRequest: RawRequest,
  { reentry, followsErrorPage }: Page['metadata'],
): boolean {
  if (reentry === '' || followsErrorPage || readVariable(r, 'autols_judged_uri') !== '0') return false;
  return !/%3F/i.test(textBefore(reentryTarget(r, rawRequest, reentry), /\?/));
}

/**
 * Keeps nginx from checking the preconditions for the file that was just passed to `handBack`. The path is decoded here
 * because `error_page`, unlike `r.internalRedirect`, does not decode it.
 */
export function skipPreconditions(r: NginxHTTPRequest, rawRequest: RawRequest, reentry: Reentry): void {
  const target = reentryTarget(r, rawRequest, reentry);
  const path = textBefore(target, /\?/);
  setVariable(r, 'autols_judged_uri', percentDecode(path) + target.slice(path.length));
}

/**
 * Lets nginx handle the request as if the include were not there, so that it runs `try_files` and `index` itself.
 * Returns false under the bare `if` or an older include, which would only call autols again.
 */
export function leaveToNginx(r: NginxHTTPRequest, rawRequest: RawRequest): boolean {
  const canSkip = readVariable(r, 'autols_can_skip') !== '' && readVariable(r, 'autols_skip') === '';
  // We may not know this location, so the request starts over from the URI that the client sent.
  if (!canSkip || !redirectInternally(r, reentryTarget(r, rawRequest, 'sent'))) return false;
  r.variables.autols_skip = SKIP_PREFIX;
  return true;
}

/** Returns the target of an internal redirect that leads into the same location again; see `Reentry`. */
function reentryTarget(r: NginxHTTPRequest, rawRequest: RawRequest, reentry: Reentry): string {
  if (reentry[0] === '@') return reentry;
  if (reentry === 'uri') return encodePath(rawRequest.uri) + queryOf(rawRequest);
  const sent = readVariable(r, 'request_uri');
  const path = textBefore(sent, /[?#]/);
  return encodePath(withoutDotSegments(percentDecode(path))) + queryOf({ args: sent.slice(path.length + 1) });
}

/**
 * Starts an internal redirect, which takes effect when the handler ends. Returns false in a subrequest: njs throws
 * there, and offers no other way to recognize one.
 */
export function redirectInternally(r: NginxHTTPRequest, uri: string): boolean {
  try {
    r.internalRedirect(uri);
    return true;
  } catch {
    return false;
  }
}
