// The handlers for everything but a cache hit: a listing that has to be rendered, the error page, the guard and
// writing. This lazy module imports most of autols, so module.ts starts it only when it has to.
import { chooseTranslations } from '../../config/language/choose';
import { english, type Translations } from '../../config/language/translations';
import { activateSettings, readSetting } from '../../config/settings/read';
import { renderErrorPage } from '../../output/error-page';
import { tryStatUntracked } from '../../platform/disk/untracked';
import { readStart, stat } from '../../platform/disk/tracked';
import { patchRegExp } from '../../platform/engine/regexp';
import { canHash } from '../../platform/engine/sha256';
import { isNjsBefore } from '../../platform/engine/version';
import { appError, isAppError, publicError } from '../../platform/errors';
import { legible } from '../../platform/text/escaping/escape';
import { shouldLogNow } from '../../request/cache/worker';
import { whyRequestIsHidden } from '../../request/guard';
import type { Declined, Page, Reply, Welcome } from '../../request/model/reply';
import type { RawRequest, Request } from '../../request/model/request';
import { respond } from '../../request/respond';
import { mayBeReloading } from './configuration';
import { brandErrorPage } from './error-branding';
import { describeError, sendError, sendStatus, statusOfError } from './errors';
import { feedForHost } from './feed';
import { leaveToNginx, redirectInternally } from './hand-back.lazy';
import { hostFor, readLocationConfig, type NginxHost } from './host';
import { readRawRequest, readVariable, completeRequest } from './request';
import { withRangeFile } from './resume';
import { isFeed, sendPage, type MemoryGrant } from './send';
import { formatLogLine, workerFor } from './worker';
import * as writing from './write.lazy';

/** The largest welcome file that autols sends itself in a subrequest, such as an SSI include. */
const MAX_INCLUDED_SIZE = 2 ** 20;

if (isNjsBefore(0x000809)) patchRegExp();

/**
 * Asks `respond` for the reply and sends it. Everything is rendered before anything is sent, so an error always gives a
 * clean error reply and never half a page.
 */
export async function handleWithoutCacheHit(r: NginxHTTPRequest, rawRequest: RawRequest): Promise<void> {
  const request = completeRequest(r, rawRequest);
  const host = hostFor(r, request);
  try {
    requireEngine();
    let isSent = false;
    // The cache may be emptied at any time, even between storing a body and sending it. The reply is then made again.
    for (let attempt = 0; !isSent; attempt++) {
      if (attempt === 3) throw publicError(503, 'The reply keeps leaving the cache. Try again shortly.');
      const reply = await respond(request, host);
      if (attempt < 2 && hasWelcomeFileVanished(reply)) continue;
      isSent = await send(r, request, reply, host);
    }
  } catch (error) {
    const page = await archiveRefusalPage(r, request, error);
    const write = (): boolean => {
      sendError(r, error, page);
      return true;
    };
    await host.send(write, 0);
  } finally {
    host.end();
  }
}

/** Whether a welcome file has been renamed or removed since it was found. Redirecting to it would give a 404. */
function hasWelcomeFileVanished(reply: Reply): boolean {
  return reply.kind === 'welcome' && reply.file !== undefined && !tryStatUntracked(reply.file);
}

function requireEngine(): void {
  if (canHash() && !isNjsBefore(0x000709)) return;
  throw appError(
    `cannot run on this engine of njs ${njs.version}; use 0.7.9 or later, or 0.8.10 or later with "js_engine qjs"`,
  );
}

/** Sends any kind of reply. Returns false, with nothing sent, if the body has left the cache. */
async function send(r: NginxHTTPRequest, request: Request, reply: Reply, host: NginxHost): Promise<boolean> {
  if (reply.kind === 'page') {
    let page: Page | undefined = reply;
    if (reply.metadata.isDownload) page = await withRangeFile(r, request, reply, host);
    else if (isFeed(reply.metadata)) page = await feedForHost(r, reply, host);
    return page !== undefined && sendWithinBudget(r, request, page, host);
  }
  if (reply.kind === 'declined') return decline(r, request, reply, host);
  if (reply.kind === 'redirect') r.return(reply.status, reply.location);
  else if (!redirectInternally(r, reply.uri)) includeWelcome(r, reply);
  return true;
}

/** Leaves the request to nginx, and logs any doubt that led to this. If that fails, it sends the fallback or 403. */
async function decline(r: NginxHTTPRequest, request: Request, reply: Declined, host: NginxHost): Promise<boolean> {
  const worker = reply.doubt === '' ? undefined : workerFor(r, request);
  if (worker && !mayBeReloading(worker, request) && shouldLogNow(worker, reply.doubt)) {
    host.error(
      `cannot be sure what nginx serves for a directory here, so those that may have a welcome file are not listed: ${reply.doubt}, or set $autols_index`,
    );
  }
  if (leaveToNginx(r, request)) return true;
  if (reply.fallback) return send(r, request, reply.fallback, host);
  sendStatus(r, 403);
  return true;
}

/**
 * First tries the ways of sending that need no claim on the memory budget, such as handing the file back to nginx. If
 * none applies, it waits for memory and sends the body from there.
 */
async function sendWithinBudget(r: NginxHTTPRequest, request: Request, page: Page, host: NginxHost): Promise<boolean> {
  // A gzip copy has to be sent from memory, whereas the plain body can be handed back.
  if (page.plain && !host.scheduler.hasMemoryFor(page.size)) return sendWithinBudget(r, request, page.plain, host);
  const sendWith = (memory: MemoryGrant): Promise<boolean> =>
    host.send(() => sendPage(r, request, page, memory), page.size);
  if (await sendWith(host.scheduler.hasMemoryFor(page.size) ? 'unknown' : 'short')) return true;
  await host.scheduler.reserveMemory(page.size);
  return sendWith('granted');
}

/** Sends a welcome file in a subrequest, which cannot be redirected. Only a static HTML file is sent this way. */
function includeWelcome(r: NginxHTTPRequest, { uri, file }: Welcome): void {
  if (file === undefined || !/\.html?$/.test(file) || stat(file).size > MAX_INCLUDED_SIZE)
    throw appError(`a subrequest must name this welcome file itself: ${uri}`);
  r.headersOut['Content-Type'] = 'text/html';
  r.return(200, readStart(file, MAX_INCLUDED_SIZE));
}

/** The handler for `js_content autols.error;`, in a location that `error_page` leads to. */
export async function handleErrorPage(r: NginxHTTPRequest): Promise<void> {
  const request = completeRequest(r, readRawRequest(r));
  const status = statusOfError(r, () => readLocationConfig(r, request, false));
  // The error page runs with the default settings, since a wrong setting may be the very error that it shows.
  activateSettings({});
  const title = readVariable(r, 'autols_title');
  const page = await renderErrorPage(status, title, '/', translationsForError(r, request), brandErrorPage(r, request));
  r.headersOut['Content-Type'] = 'text/html; charset=utf-8';
  r.return(status, page);
}

/**
 * Returns a page with the reason and a link back, if a browser without script has followed the form for an archive that
 * is refused. Refusals that quote the query have other statuses, and stay plain text.
 */
async function archiveRefusalPage(r: NginxHTTPRequest, request: Request, error: unknown): Promise<string | undefined> {
  const isRefusal = isAppError(error) && error.isPublic && (error.status === 403 || error.status === 503);
  if (!isRefusal || !request.accept.includes('text/html') || !/(?:^|&)archive=/.test(request.args)) return undefined;
  const directory = legible(request.uri);
  const translations = translationsForError(r, request);
  return renderErrorPage(error.status, directory, './', translations, brandErrorPage(r, request), error.message);
}

/** Falls back to English if the language settings are wrong, since that may be the very error that is being shown. */
function translationsForError(r: NginxHTTPRequest, { variables, languages }: Request): Translations {
  try {
    const language = readSetting('language', variables);
    if (language === 'auto') r.headersOut.Vary = 'Accept-Language';
    return chooseTranslations(language, readSetting('languagePath', variables), languages);
  } catch (error) {
    r.error(formatLogLine(describeError(error)));
    return english();
  }
}

/** Answers for the guard. After an error, such as a wrong setting, nothing is known to be visible, so all is hidden. */
export function isHidden(r: NginxHTTPRequest, rawRequest: RawRequest): boolean {
  const request = completeRequest(r, rawRequest);
  try {
    return whyRequestIsHidden(request, readLocationConfig(r, request, false)) !== undefined;
  } catch (error) {
    r.error(formatLogLine(describeError(error)));
    return true;
  }
}

// module.ts reaches the handlers of autols-manage.conf through this file, so that they share its code. If it imported
// them itself, the build would put a second copy of most of autols into the bundle.
export function checkEarly(r: NginxHTTPRequest): string {
  return writing.checkEarly(r);
}

export function writeHeaders(r: NginxHTTPRequest): void {
  writing.writeHeaders(r);
}

export function handleWrite(r: NginxHTTPRequest): void {
  writing.handleWrite(r);
}

export function handleFailedWrite(r: NginxHTTPRequest): void {
  writing.handleFailedWrite(r);
}
