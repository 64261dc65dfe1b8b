// What nginx decides about a directory before it lists one, and in the same order.
import { errorCode, stat, tryStat } from '../disk/read';
import { before } from '../engine/strings';
import { denial, fault, messageOf } from '../fault';
import type { Job } from '../job';
import { percentDecode } from '../request/query';
import type { Request } from '../request/request';
import type { Contents, Directory } from '../scan/model';
import { scan } from '../scan/scan';
import type { Settings } from '../settings/table';
import { encodeComponent, encodePath } from '../text/escape';
import { baseName, withSlash } from '../text/paths';
import { whyPathIsBarred, whyPathIsHidden } from '../visibility/decision';
import { BROWSABLE_MARKER, HIDDEN_MARKER, holdsMarker, isMarked } from '../visibility/markers';
import type { Trail } from '../visibility/trail';
import type { Redirect, Welcome } from './model';

export type Admission = Redirect | Welcome | { kind: 'admitted'; all: Contents };

export function requireDirectory({ path }: Request): void {
  let isDirectory: boolean;
  try {
    isDirectory = stat(path).isDirectory();
  } catch (error) {
    throw denial(errorCode(error) === 'EACCES' ? 403 : 404, `cannot reach ${path}: ${messageOf(error)}`);
  }
  if (isDirectory) return;
  throw fault(
    `${path} is a file, which nginx should serve itself; write: if (-d $request_filename) { js_content autols.list; }`,
  );
}

/** `sentUri` is the request's target as the client wrote it. */
export async function admit(
  job: Job,
  directory: Directory,
  trail: Trail,
  request: Request,
  sentUri: string,
): Promise<Admission> {
  const { settings } = job;
  const hidesDirectories = settings.hiddenDirectories === 'absent';
  const hidden = (reason: string): Error => denial(404, `${directory.uri} is hidden: ${reason}`);
  const reason =
    whyPathIsBarred(job, trail.top, trail.steps) ??
    (hidesDirectories ? whyPathIsHidden(job, trail.top, trail.steps, 'scanned') : undefined);
  if (reason) throw hidden(reason);

  // The directory's own marker is looked for in its scan, to spare a second read, or else on the way out.
  const heedsMarker = hidesDirectories && settings.markers && trail.steps.length > 0;
  const denyIfMarked = (holds: () => boolean): void => {
    if (heedsMarker && holds()) throw hidden(`it holds ${HIDDEN_MARKER}`);
  };
  let all: Contents;
  try {
    const detour = slashRedirect(request, sentUri) ?? welcome(settings, directory, request);
    if (detour) {
      denyIfMarked(() => holdsMarker(directory.path, HIDDEN_MARKER));
      return detour;
    }
    if (!settings.enabled) throw denial(403, `directory index of ${directory.path} is forbidden: $autols is off`);
    if (settings.browse === 'marked' && !holdsMarker(directory.path, BROWSABLE_MARKER)) {
      throw denial(403, `directory index of ${directory.path} is forbidden: it lacks ${BROWSABLE_MARKER}`);
    }
    all = await scan(job, directory);
  } catch (error) {
    denyIfMarked(() => holdsMarker(directory.path, HIDDEN_MARKER));
    throw error;
  }
  denyIfMarked(() => isMarked(all, HIDDEN_MARKER));
  return { kind: 'admitted', all };
}

function queryOf({ args }: Request): string {
  return args === '' ? '' : `?${args.replace(/[^!-~]+|[#"<>]/g, encodeComponent)}`;
}

/** Relative to the address that the client used, which a rewrite may have changed since. */
function slashRedirect(request: Request, sentUri: string): Redirect | undefined {
  const lastSegment = baseName(before(sentUri, /[?#]/));
  if (request.uri.endsWith('/') || lastSegment === '') return undefined;
  return {
    kind: 'redirect',
    status: 301,
    location: `${encodeComponent(percentDecode(lastSegment))}/${queryOf(request)}`,
  };
}

export function welcomeName({ index }: Settings, { path }: Request): string | undefined {
  return index.find((name) => tryStat(withSlash(path) + name)?.isFile());
}

function welcome(settings: Settings, directory: Directory, request: Request): Welcome | undefined {
  const name = welcomeName(settings, request);
  return name === undefined ? undefined : { kind: 'welcome', uri: encodePath(directory.uri + name) + queryOf(request) };
}
