import type { LocationConfig } from '../../config/nginx/location-config';
import { canRead, tryLstat } from '../../platform/disk/tracked';
import { isAppError, withPosition, messageOf } from '../../platform/errors';
import { readVariable, SKIP_PREFIX } from './request';
import { logLine } from './worker';

export function describeError(error: unknown): string {
  if (isAppError(error)) return withPosition(error.message, error.position);
  return `unexpected error: ${messageOf(error)} ${error instanceof Error ? (error.stack ?? '') : ''}`;
}

export function sendError(r: NginxHTTPRequest, error: unknown): void {
  const { status, isPublic } = isAppError(error) ? error : { status: 500, isPublic: false };
  // A visitor's slip, or a hidden directory doing its job, is nothing for the operator to look into.
  if (status === 400 || status === 404) r.log(logLine(describeError(error)));
  else r.error(logLine(describeError(error)));
  if (!isPublic) {
    sendStatus(r, status);
    return;
  }
  r.headersOut['Content-Type'] = 'text/plain; charset=utf-8';
  if (status === 503) r.headersOut['Retry-After'] = '10';
  r.return(status, `${messageOf(error)}\n`);
}

/** Lets nginx word the reply, so that `error_page` applies. */
export function sendStatus(r: NginxHTTPRequest, status: number): void {
  // Setting it as well lets `statusOfError` find it later.
  r.status = status;
  r.return(status);
}

/** The status that led to an error page. After `error_page … = `, nginx has forgotten one of its own. */
export function statusOfError(r: NginxHTTPRequest, locationConfig: () => LocationConfig): number {
  const known = Number(readVariable(r, 'status'));
  if (known >= 400) return known;
  // Whether a file exists is not told where access rules may have been the cause.
  if (locationConfig().denies) return 403;
  const path = readVariable(r, 'autols_path') || readVariable(r, 'request_filename');
  // autols has left this directory to nginx, which has found no welcome file in it.
  if (path.startsWith(SKIP_PREFIX)) return 403;
  return tryLstat(path) && !canRead(path, 'read') ? 403 : 404;
}
