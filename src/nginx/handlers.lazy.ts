import { mendRegExp } from '../engine/regexp';
import { fault, isFault, located, messageOf, refusal } from '../fault';
import { errorPage } from '../render/error-page';
import type { Host } from '../reply/host';
import type { Reply } from '../reply/model';
import { respond } from '../reply/respond';
import type { Request } from '../request/request';
import { whyRequestIsHidden } from '../visibility/guard';
import { hostFor, logLine } from './host';
import { readVariable } from './request';
import { redirectInternally, sendFile, sendPage, setHeaders } from './send';

if (njs.version_number < 0x000809) mendRegExp();

/** Everything is rendered before anything is sent, so a fault is always a clean error reply. */
export async function answer(r: NginxHTTPRequest, request: Request): Promise<void> {
  const host = hostFor(r, request);
  try {
    const reply = await respond(request, readVariable(r, 'request_uri'), host);
    await send(r, request, reply, host);
    if (reply.kind === 'page') await host.finish();
  } catch (error) {
    sendFault(r, error);
  }
}

async function send(r: NginxHTTPRequest, request: Request, reply: Reply, host: Host): Promise<void> {
  if (reply.kind === 'welcome') {
    if (!redirectInternally(r, reply.uri)) throw fault(`a subrequest must name the welcome file itself: ${reply.uri}`);
  } else if (reply.kind === 'redirect') {
    r.return(reply.status, reply.location);
  } else if (reply.kind === 'download') {
    if (!sendFile(r, request, reply.file)) throw fault('a subrequest cannot fetch an archive');
    setHeaders(r, reply.headers);
  } else if (!sendPage(r, request, reply, false)) {
    await host.pace.takeTurn();
    if (!sendPage(r, request, reply, true))
      throw refusal(503, 'The page left the cache while this request waited. Try again.');
  }
}

function describe(error: unknown): string {
  if (isFault(error)) return located(error.message, error.position);
  return `unexpected error: ${messageOf(error)} ${error instanceof Error ? (error.stack ?? '') : ''}`;
}

function sendFault(r: NginxHTTPRequest, error: unknown): void {
  const { status, isPublic } = isFault(error) ? error : { status: 500, isPublic: false };
  // A visitor's slip, or a hidden directory doing its job, is nothing for the operator to look into.
  if (status === 400 || status === 404) r.log(logLine(describe(error)));
  else r.error(logLine(describe(error)));
  if (!isPublic) {
    r.return(status);
    return;
  }
  r.headersOut['Content-Type'] = 'text/plain; charset=utf-8';
  if (status === 503) r.headersOut['Retry-After'] = '10';
  r.return(status, `${messageOf(error)}\n`);
}

/** `js_content autols.error;` in a location that `error_page` leads to. */
export async function answerError(r: NginxHTTPRequest): Promise<void> {
  const sent = Number(readVariable(r, 'status'));
  const status = sent >= 400 ? sent : 404;
  const page = await errorPage(status, readVariable(r, 'autols_title'), '/');
  r.headersOut['Content-Type'] = 'text/html; charset=utf-8';
  r.return(status, page);
}

/** Where the settings are wrong, nothing can be known to be visible. */
export function isHidden(r: NginxHTTPRequest, request: Request): boolean {
  try {
    return whyRequestIsHidden(request) !== undefined;
  } catch (error) {
    r.error(logLine(describe(error)));
    return true;
  }
}
