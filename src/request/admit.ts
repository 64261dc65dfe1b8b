// What nginx decides about a directory before it lists one, and in the same order.
import type { Candidate, LocationConfig } from '../config/nginx/location-config';
import { triedFile } from '../config/nginx/try-files';
import type { Contents, Directory } from '../listing/model/entries';
import type { Job } from '../listing/model/job';
import { emptyContents } from '../listing/scan/entries';
import { whyPathIsHidden } from '../listing/visibility/decision';
import { BROWSABLE_MARKER, HIDDEN_MARKER, holdsMarker, isMarked } from '../listing/visibility/markers';
import type { PathInTree } from '../listing/visibility/path-in-tree';
import { errorCode } from '../platform/disk/untracked';
import { stat } from '../platform/disk/tracked';
import { textBefore } from '../platform/engine/strings';
import { statusError, appError, messageOf } from '../platform/errors';
import { encodeComponent, encodePath } from '../platform/text/escaping/escape';
import { baseName } from '../platform/text/parsing/paths';
import { percentDecode, queryOf } from '../platform/text/http/urls';
import type { Declined, Redirect, Welcome } from './model/reply';
import type { Request } from './model/request';
import { indexFile, mustLeaveToNginx } from './welcome';

export type Admission = Redirect | Welcome | Declined | { kind: 'admitted'; all: Contents };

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

/** `sentUri` is the request's target as the client wrote it. Without `read`, nothing of the directory is asked for. */
export async function admit(
  job: Job,
  directory: Directory,
  pathInTree: PathInTree,
  request: Request,
  sentUri: string,
  locationConfig: LocationConfig,
  read: (() => Promise<Contents>) | undefined,
): Promise<Admission> {
  const { settings } = job;
  const hidesDirectories = settings.hiddenDirectories === 'absent';
  const hidden = (reason: string): Error => statusError(404, `${directory.uri} is hidden: ${reason}`);
  const reason = whyPathIsHidden(job, pathInTree.segments, 'scanned');
  if (reason) throw hidden(reason);

  // The directory's own marker is looked for in its scan, to spare a second read, or else on the way out.
  const heedsMarker = hidesDirectories && settings.markers && pathInTree.segments.length > 0;
  const denyIfMarked = (holds: () => boolean): void => {
    if (heedsMarker && holds()) throw hidden(`it holds ${HIDDEN_MARKER}`);
  };
  let all: Contents;
  try {
    const expected =
      welcome(triedFile(locationConfig), request, locationConfig) ??
      slashRedirect(request, sentUri) ??
      welcome(indexFile(settings, request, locationConfig), request, locationConfig);
    const left = mustLeaveToNginx(request, locationConfig, expected !== undefined);
    const detour: Admission | undefined = left ? { kind: 'declined', doubt: left.doubt, fallback: expected } : expected;
    if (detour) {
      denyIfMarked(() => holdsMarker(directory.path, HIDDEN_MARKER));
      return detour;
    }
    if (request.method === 'POST' && job.submission === undefined)
      throw statusError(403, `directory index of ${directory.path} is forbidden to POST`);
    if (!settings.enabled) throw statusError(403, `directory index of ${directory.path} is forbidden: $autols is off`);
    if (settings.browse === 'marked' && !holdsMarker(directory.path, BROWSABLE_MARKER)) {
      throw statusError(403, `directory index of ${directory.path} is forbidden: it lacks ${BROWSABLE_MARKER}`);
    }
    all = read ? await read() : emptyContents();
  } catch (error) {
    denyIfMarked(() => holdsMarker(directory.path, HIDDEN_MARKER));
    throw error;
  }
  denyIfMarked(() => (read ? isMarked(all, HIDDEN_MARKER) : holdsMarker(directory.path, HIDDEN_MARKER)));
  locationConfig.bypassWarnings.forEach(job.warn);
  return { kind: 'admitted', all };
}

/** Relative to the address that the client used, which a rewrite may have changed since. */
function slashRedirect(request: Request, sentUri: string): Redirect | undefined {
  const lastSegment = baseName(textBefore(sentUri, /[?#]/));
  if (request.uri.endsWith('/') || lastSegment === '') return undefined;
  return {
    kind: 'redirect',
    status: 301,
    location: `${encodeComponent(percentDecode(lastSegment))}/${queryOf(request)}`,
  };
}

function welcome(found: Candidate | undefined, request: Request, locationConfig: LocationConfig): Welcome | undefined {
  if (!found) return undefined;
  const file = locationConfig.servesAsFile(found.uri) ? found.path : undefined;
  return { kind: 'welcome', uri: encodePath(found.uri) + queryOf(request), file };
}
