// The handlers for requests that write. nginx/autols-manage.conf is the other half: it calls these, and has the
// internal locations in which nginx's dav module does what request/manage/judge.ts has agreed to.
import type { LocationConfig } from '../../config/nginx/location-config';
import { textBefore } from '../../platform/engine/strings';
import { appError } from '../../platform/errors';
import { encodePath } from '../../platform/text/escaping/escape';
import { directoryOf, withoutDotSegments } from '../../platform/text/parsing/paths';
import { explainFailedWrite } from '../../request/manage/failure';
import { judgeWrite } from '../../request/manage/judge';
import { cannotJudge, isRefusal, refusal, type Refusal, type WriteRequest } from '../../request/manage/model';
import type { Request } from '../../request/model/request';
import { describeError } from './errors';
import { redirectInternally } from './hand-back.lazy';
import { readLocationConfig } from './host';
import { isSameOrigin } from './origin';
import { completeRequest, readRawRequest, readVariable, setVariable } from './request';
import { formatLogLine } from './worker';

function readWriteRequest(r: NginxHTTPRequest, isBeforeLogin: boolean): WriteRequest {
  const header = (name: string): string => readVariable(r, `http_${name}`);
  const isCheck = r.method === 'OPTIONS';
  return {
    method: isCheck ? header('autols_check') : r.method,
    size: Number(header(isCheck ? 'autols_size' : 'content_length')) || 0,
    isSameOrigin: isSameOrigin(r),
    isBeforeLogin,
    host: header('host'),
    destination: header('destination'),
    overwrite: header('overwrite'),
    ifMatch: header('if_match'),
    ifNoneMatch: header('if_none_match'),
    contentRange: header('content_range'),
  };
}

function readRequest(r: NginxHTTPRequest): { request: Request; config: LocationConfig } {
  const request = completeRequest(r, readRawRequest(r));
  return { request, config: readLocationConfig(r, request, false) };
}

/** Returns how the URIs of the internal locations start. That is before any question mark, where nginx would cut it. */
function innerPrefix(r: NginxHTTPRequest): string {
  return `${directoryOf(textBefore(readVariable(r, 'uri'), /\?/))}////`;
}

/** Any other error, such as a wrong setting, refuses the request too. */
function asRefusal(error: unknown): Refusal {
  return isRefusal(error) ? error : cannotJudge(describeError(error));
}

/**
 * The handler for `js_set`, which runs before the login is checked and before the body is read. It returns the refusal
 * of an upload as JSON, for `writeHeaders` to use once the login has been accepted.
 */
export function checkEarly(r: NginxHTTPRequest): string {
  setVariable(r, 'autols_inner', innerPrefix(r));
  if (r.method !== 'PUT') return '';
  try {
    const { request, config } = readRequest(r);
    const location = config.writable();
    // The way to an early refusal leads through the URI of the directory, so that has to belong to this location.
    const canRefuse = typeof location !== 'string' && request.uri.startsWith(location.uri);
    // With `auth_request`, the settings may depend on an answer that has not come yet.
    if (canRefuse && !config.denies) judgeWrite(request, readWriteRequest(r, true), config);
    return '';
  } catch (error) {
    const refused = asRefusal(error);
    setVariable(r, 'autols_reply', `${refused.message}\n`);
    return JSON.stringify(refused);
  }
}

/** The handler for `js_content autols.write`. It either refuses the request, or passes it on to the dav module. */
export function handleWrite(r: NginxHTTPRequest): void {
  try {
    const { request, config } = readRequest(r);
    const { share, target, isDirectory, newFile } = judgeWrite(request, readWriteRequest(r, false), config);
    if (r.method === 'OPTIONS') {
      r.return(204);
      return;
    }
    if (r.method === 'PUT' && readVariable(r, 'request_body_file') === '')
      throw refusal('invalid', 'An upload needs a body. For an empty file, send "Content-Length: 0".');
    // A subrequest, such as that of `mirror`, skips the login. It cannot be redirected.
    if (!redirectInternally(r, encodePath(`${innerPrefix(r)}write`))) throw appError('a subrequest cannot write');
    // The number of slashes chooses between the two locations that have the dav module.
    const ending = (share.location.hasDavAccess ? '//' : '///') + target.name + (isDirectory ? '/' : '');
    setVariable(r, 'autols_write_uri', target.parent.uri + ending);
    setVariable(r, 'autols_write_path', target.parent.path + ending);
    setVariable(r, 'autols_write_to', newFile ?? '');
  } catch (error) {
    sendRefusal(r, asRefusal(error));
  }
}

/**
 * The `js_header_filter` of the internal locations. It gives an early refusal its status and headers, which a content
 * handler could do only after reading the whole body. After a write, it takes the extra slashes out of Location.
 */
export function writeHeaders(r: NginxHTTPRequest): void {
  if (readVariable(r, 'autols_reply') === '') {
    if (r.status === 201 && r.method !== 'MOVE')
      r.headersOut.Location = encodePath(withoutDotSegments(readVariable(r, 'uri')));
    return;
  }
  const refused = JSON.parse(readVariable(r, 'autols_refused')) as Refusal;
  announceRefusal(r, refused);
  r.status = refused.status;
}

/** The handler that `error_page` leads to after nginx has failed to store a body or to write. */
export function handleFailedWrite(r: NginxHTTPRequest): void {
  sendRefusal(r, explainFailedWrite(readVariable(r, 'autols_write_to'), readVariable(r, 'request_body_file')));
}

function sendRefusal(r: NginxHTTPRequest, refused: Refusal): void {
  announceRefusal(r, refused);
  r.return(refused.status, `${refused.message}\n`);
}

/** Logs a refusal, and sets the headers of its reply. */
function announceRefusal(r: NginxHTTPRequest, { status, reason, message, detail }: Refusal): void {
  const line = formatLogLine(detail === '' ? message : `${message} (${detail})`);
  // A name that is taken or missing is part of ordinary use, and nothing for the operator to look into.
  if (status >= 500 || reason === 'not-writable') r.error(line);
  else if (status === 403) r.warn(line);
  else r.log(line);
  r.headersOut['Content-Type'] = 'text/plain; charset=utf-8';
  r.headersOut['Autols-Refusal'] = reason;
}
