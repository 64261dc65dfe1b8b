// Turns an error into a log line and a reply, and works out the status that the error page (`autols.error`) shows.
import type { LocationConfig } from '../../config/nginx/location-config';
import { canRead, tryLstat } from '../../platform/disk/tracked';
import { isAppError, withPosition, messageOf } from '../../platform/errors';
import { readVariable, SKIP_PREFIX } from './request';
import { formatLogLine } from './worker';

/** Returns the text for the log. An error that autols did not throw on purpose is a bug, so it gets its stack trace. */
export function describeError(error: unknown): string {
  if (isAppError(error)) return withPosition(error.message, error.position);
  return `unexpected error: ${messageOf(error)} ${error instanceof Error ? (error.stack ?? '') : ''}`;
}

/**
 * Logs an error and answers with its status. Only the message of a `publicError` reaches the visitor, as plain
 * text or in `page`.
 */
export function sendError(r: NginxHTTPRequest, error: unknown, page?: string): void {
  const { status, isPublic } = isAppError(error) ? error : { status: 500, isPublic: false };
  // A visitor's mistake or a hidden directory is nothing for the operator to look into, so it is logged as "info".
  if (status === 400 || status === 404) r.log(formatLogLine(describeError(error)));
  else r.error(formatLogLine(describeError(error)));
  if (!isPublic) {
    sendStatus(r, status);
    return;
  }
  r.headersOut['Content-Type'] = `text/${page ? 'html' : 'plain'}; charset=utf-8`;
  if (status === 503) r.headersOut['Retry-After'] = '10';
  r.return(status, page ?? `${messageOf(error)}\n`);
}

/** Answers with a status and no body, so that nginx writes the error page and `error_page` applies. */
export function sendStatus(r: NginxHTTPRequest, status: number): void {
  // Setting `r.status` as well lets `statusOfError` find the status later.
  r.status = status;
  r.return(status);
}

/**
 * Returns the status that led to an error page. After `error_page … = `, nginx has forgotten a status that it raised
 * itself, so this works out whether it was 403 or 404.
 */
export function statusOfError(r: NginxHTTPRequest, locationConfig: () => LocationConfig): number {
  const known = Number(readVariable(r, 'status'));
  if (known >= 400) return known;
  // Where access rules may have been the cause, the status must not reveal whether the file exists.
  if (locationConfig().denies) return 403;
  const path = readVariable(r, 'autols_path') || readVariable(r, 'request_filename');
  // autols has left this directory to nginx, which has found no welcome file in it.
  if (path.startsWith(SKIP_PREFIX)) return 403;
  return tryLstat(path) && !canRead(path, 'read') ? 403 : 404;
}
