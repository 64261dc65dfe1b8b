// njs cannot send a file. So the request enters its location again, where autols.conf lets nginx send it.
import type { Reentry } from '../../config/nginx/location-config';
import { textBefore } from '../../platform/engine/strings';
import { toBytes } from '../../platform/text/encoding/bytes';
import { encodePath } from '../../platform/text/escaping/escape';
import { withoutDotSegments } from '../../platform/text/parsing/paths';
import { percentDecode, queryOf } from '../../platform/text/http/urls';
import type { Page } from '../../request/model/reply';
import type { RawRequest } from '../../request/model/request';
import { readVariable, SKIP_PREFIX } from './request';

/** Returns false where there is no way back. */
export function handBack(r: NginxHTTPRequest, request: RawRequest, reentry: Reentry, file: string): boolean {
  if (reentry === '' || request.defaultCache === '' || !redirectInternally(r, targetOf(r, request, reentry)))
    return false;
  r.variables.autols_file = file;
  return true;
}

/**
 * Whether nginx can be kept from judging preconditions itself; autols.conf explains how. Earlier versions of that file
 * cannot do it. It takes an `error_page`, which works once for a request and would cut a path at a question mark.
 */
export function canSkipPreconditions(
  r: NginxHTTPRequest,
  request: RawRequest,
  { reentry, followsErrorPage }: Page['head'],
): boolean {
  if (reentry === '' || followsErrorPage || readVariable(r, 'autols_judged_uri') !== '0') return false;
  return !/%3F/i.test(textBefore(targetOf(r, request, reentry), /\?/));
}

/** To be called after `handBack`. Unlike njs, `error_page` takes a path that is decoded already. */
export function skipPreconditions(r: NginxHTTPRequest, request: RawRequest, reentry: Reentry): void {
  const target = targetOf(r, request, reentry);
  const path = textBefore(target, /\?/);
  // njs takes bytes for a variable too, which its types leave out.
  r.variables.autols_judged_uri = toBytes(percentDecode(path) + target.slice(path.length)) as unknown as string;
}

/**
 * Lets nginx handle the request as if the include were not there, so that it runs `try_files` and `index` itself.
 * Returns false under the bare `if` or an older include, which would only call autols again.
 */
export function leaveToNginx(r: NginxHTTPRequest, request: RawRequest): boolean {
  const canSkip = readVariable(r, 'autols_can_skip') !== '' && readVariable(r, 'autols_skip') === '';
  // We may not know this location, so the request starts over from the URI that the client sent.
  if (!canSkip || !redirectInternally(r, targetOf(r, request, 'sent'))) return false;
  r.variables.autols_skip = SKIP_PREFIX;
  return true;
}

function targetOf(r: NginxHTTPRequest, request: RawRequest, reentry: Reentry): string {
  if (reentry[0] === '@') return reentry;
  if (reentry === 'uri') return encodePath(request.uri) + queryOf(request);
  const sent = readVariable(r, 'request_uri');
  const path = textBefore(sent, /[?#]/);
  return encodePath(withoutDotSegments(percentDecode(path))) + queryOf({ args: sent.slice(path.length + 1) });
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
