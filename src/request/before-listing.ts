// The checks that come before a directory is listed: whether it exists, whether it is hidden, whether nginx would serve
// something else for it, and whether listing is allowed. autols runs in place of nginx's own handlers, so it has to
// make their decisions itself, and in the same order. render.ts calls these functions.
import type { Candidate, LocationConfig } from '../config/nginx/location-config';
import { triedFile } from '../config/nginx/try-files';
import type { Contents, Directory } from '../listing/model/entries';
import type { Job } from '../listing/model/job';
import { emptyContents } from '../listing/scan/entries';
import { whyPathIsHidden } from '../listing/visibility/decision';
import { BROWSABLE_MARKER, HIDDEN_MARKER, containsMarker, isMarked } from '../listing/visibility/markers';
import type { PathInTree } from '../listing/visibility/path-in-tree';
import { errorCode } from '../platform/disk/untracked';
import { stat } from '../platform/disk/tracked';
import { textBefore } from '../platform/engine/strings';
import { statusError, appError, messageOf } from '../platform/errors';
import { encodeComponent, encodePath } from '../platform/text/escaping/escape';
import { baseName } from '../platform/text/parsing/paths';
import { percentDecode, queryOf } from '../platform/text/http/urls';
import type { Redirect, Reply, Welcome } from './model/reply';
import type { ParsedRequest, Request } from './model/request';
import { indexFile, mustLeaveToNginx } from './welcome';

/** Throws unless the request names a directory: 403 or 404 as nginx would, or 500 if a file was sent to autols. */
export function requireDirectory({ path }: Request): void {
  let isDirectory: boolean;
  try {
    isDirectory = stat(path).isDirectory();
  } catch (error) {
    throw statusError(errorCode(error) === 'EACCES' ? 403 : 404, `cannot reach ${path}: ${messageOf(error)}`);
  }
  if (isDirectory) return;
  throw appError(
    `${path} is a file, which nginx should serve itself; write: if (-d $request_filename) { js_content autols.list; }`,
  );
}

/**
 * Answers 404 if the directory, or one above it, is hidden. Its own marker file is left to `requireUnmarked`, which can
 * often look for it among names that have been read anyway.
 */
export function requireVisiblePath(job: Job, directory: Directory, { segments }: PathInTree): void {
  const reason = whyPathIsHidden(job, segments, 'scanned');
  if (reason) throw hiddenError(directory, reason);
}

/**
 * Returns the reply that nginx would give instead of a listing, if there is one: a file from `try_files`, the redirect
 * that adds a slash, or a file from `index`. Where autols cannot predict that reply, it declines the request.
 */
export function replyInsteadOfListing(job: Job, directory: Directory, parsed: ParsedRequest): Reply | undefined {
  const { request, locationConfig } = parsed;
  const expected =
    welcomeReply(triedFile(locationConfig), request, locationConfig) ??
    slashRedirect(request) ??
    welcomeReply(indexFile(job.settings, request, locationConfig), request, locationConfig);
  const declined = mustLeaveToNginx(request, locationConfig, expected !== undefined);
  const reply: Reply | undefined = declined
    ? { kind: 'declined', doubt: declined.doubt, fallback: expected }
    : expected;
  if (reply) requireUnmarked(job, directory, parsed.pathInTree);
  return reply;
}

/**
 * Reads the directory with `read` if it may be listed, and otherwise answers 403. A directory with the hiding marker
 * answers 404 whatever else goes wrong, so that no other status reveals that it exists. A caller that needs no names
 * passes no `read`, and gets empty contents.
 */
export async function scanIfAllowed(
  job: Job,
  directory: Directory,
  { request, pathInTree }: ParsedRequest,
  read: (() => Promise<Contents>) | undefined,
): Promise<Contents> {
  let all: Contents | undefined;
  try {
    requireListingAllowed(job, directory, request);
    if (read) all = await read();
  } catch (error) {
    requireUnmarked(job, directory, pathInTree);
    throw error;
  }
  requireUnmarked(job, directory, pathInTree, all);
  return all ?? emptyContents();
}

function requireListingAllowed({ settings, submission }: Job, { path }: Directory, { method }: Request): void {
  if (method === 'POST' && submission === undefined)
    throw statusError(403, `directory index of ${path} is forbidden to POST`);
  if (!settings.enabled) throw statusError(403, `directory index of ${path} is forbidden: $autols is off`);
  if (settings.browse === 'marked' && !containsMarker(path, BROWSABLE_MARKER))
    throw statusError(403, `directory index of ${path} is forbidden: it lacks ${BROWSABLE_MARKER}`);
}

/** Answers 404 if the directory contains the hiding marker. Passing its `names` avoids reading it a second time. */
function requireUnmarked({ settings }: Job, directory: Directory, { segments }: PathInTree, names?: Contents): void {
  // The top of a location is never hidden.
  if (settings.hiddenDirectories !== 'absent' || !settings.markers || segments.length === 0) return;
  const hasMarker = names ? isMarked(names, HIDDEN_MARKER) : containsMarker(directory.path, HIDDEN_MARKER);
  if (hasMarker) throw hiddenError(directory, `it holds ${HIDDEN_MARKER}`);
}

function hiddenError({ uri }: Directory, reason: string): Error {
  return statusError(404, `${uri} is hidden: ${reason}`);
}

/**
 * Returns the redirect from `/dir` to `/dir/`. Its target is relative and is built from the URI that the client sent,
 * because a rewrite may have changed `$uri` since.
 */
function slashRedirect(request: Request): Redirect | undefined {
  const lastSegment = baseName(textBefore(request.sentUri, /[?#]/));
  if (request.uri.endsWith('/') || lastSegment === '') return undefined;
  return {
    kind: 'redirect',
    status: 301,
    location: `${encodeComponent(percentDecode(lastSegment))}/${queryOf(request)}`,
  };
}

function welcomeReply(
  found: Candidate | undefined,
  request: Request,
  locationConfig: LocationConfig,
): Welcome | undefined {
  if (!found) return undefined;
  const file = locationConfig.servesAsFile(found.uri) ? found.path : undefined;
  return { kind: 'welcome', uri: encodePath(found.uri) + queryOf(request), file };
}
