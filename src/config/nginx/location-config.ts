// Works out what nginx's configuration means for one request. autols is a content handler, which nginx runs instead of
// `index` and `try_files`. nginx has no variables for those directives, so autols reads them from the configuration
// files and applies them itself. The same reading shows how the location treats errors, filters and access.
import { kindAt } from '../../platform/disk/tracked';
import { directoryOf, withSlash } from '../../platform/text/parsing/paths';
import { candidateLocations, disagreeOnFiles, listingLocations } from './candidate-locations';
import {
  indexCandidates,
  candidateInDirectory,
  tryFilesCandidates,
  type Candidate,
  type Expansion,
  type TriedCandidate,
} from './file-candidates';
import type { GzipRules } from './gzip';
import type { LocationSummary } from './location-summary';
import { everyLocation, locationFor } from './match';
import type { ServerSummaries } from './outline';
import type { RequestTarget } from './request-target';
import { writableLocationOf, type WritableLocation } from './writable-location';
import { locationServing } from './served';

export { globFor, candidateInDirectory, type Candidate } from './file-candidates';

/**
 * How a request re-enters its location, so that nginx sends a file for it: `uri` means by its present URI, `sent` by
 * the URI that the client sent, and `@name` by the name of the location. It is empty if the location cannot be
 * re-entered, because another module would take the request.
 */
export type Reentry = string;

export interface LocationConfig {
  /** What `try_files` tries, in order. */
  tried: TriedCandidate[];
  /** What `index` tries, in order. */
  index: Candidate[];
  /** Whether `tried` or `index` uses a variable other than `$uri`, and so can differ between requests for one URI. */
  varies: boolean;
  reentry: Reentry;
  /** Whether an `error_page` may have led the request here. That matters because nginx follows only one per request. */
  followsErrorPage: () => boolean;
  /** Whether replies go without an ETag, because `etag` is off or a filter changes their bodies. */
  dropsEtag: boolean;
  /** When nginx would compress a listing. It is absent unless it is certain that nothing else changes the body. */
  gzip?: GzipRules;
  /** Whether nginx may insert the results of subrequests into a page, by SSI, `add_before_body` or `add_after_body`. */
  insertsSubrequests: boolean;
  /** Whether `sendfile_max_chunk` may have paused a reply of which nginx has sent this many bytes. */
  mayPauseAfter: (bytesSent: number) => boolean;
  /** Whether `deny` or `auth_request` may answer 403 here, whatever is on the disk. */
  denies: boolean;
  /** Whether the location has the guard (`autols.hidden`), which refuses requests for hidden files. */
  isGuarded: boolean;
  /** The directory that the `root` or `alias` starts with, before any variable. */
  fixedRoot: string;
  /** Whether some location of this server lets visitors fetch the files in a directory, given by its real path. */
  serves: (realPath: string) => boolean;
  /** Whether a directory at this URI is listed too. Returns undefined if the URI alone does not decide that. */
  lists: (uri: string) => boolean | undefined;
  /** Whether nginx would send the file at this URI as it is, from the same location. */
  servesAsFile: (uri: string) => boolean;
  /** Returns the location if it has autols-manage.conf and is understood, and otherwise the reason why it is not. */
  writable: () => WritableLocation | string;
  /** Why `tried` and `index` are only a guess, and how to fix that. It is empty if they are certain. */
  doubt: string;
  /**
   * A message about a directive that may answer for a directory without a welcome file, in a way that autols does not
   * reproduce. It includes the fix, and is empty if there is no such directive.
   */
  unsupportedDirectiveMessage: string;
  /** If there is a doubt, this holds `tried` and `index` for each location that the request can be in. */
  alternatives: Pick<LocationConfig, 'tried' | 'index'>[];
  /** A glob for each `index` or `try_files` name that has a variable which njs cannot read. */
  welcomeGlobs: string[];
  /** Returns the names in every `index` line that a worker of this nginx has seen, in any server. */
  indexNames: () => string[];
}

/** Only the operator's own HTML can hold SSI commands, and these settings are the ways to bring such HTML in. */
const SETTINGS_WITH_HTML = ['template_path', 'header', 'readme', 'footer'];

/**
 * `isListing` is true if the request has come to `autols.list`, so that it must be in a location that lists.
 * `variable` reads an nginx variable, and returns undefined for one that has no value.
 */
export function locationConfigOf(
  summaries: ServerSummaries & Pick<LocationConfig, 'indexNames'>,
  request: RequestTarget,
  isListing: boolean,
  variable: (name: string) => string | undefined,
): LocationConfig {
  // 1. Find the listing locations that the request can be in. `location` is the likeliest, and `server` is its server.
  const { servers } = summaries;
  const locations: LocationSummary[] = [];
  let server: LocationSummary | undefined;
  for (const candidate of isListing ? servers : []) {
    locations.push(...candidateLocations(candidate, request));
    if (locations.length > 0) server ??= candidate;
  }
  const location = locations.find(Boolean);
  // If there is none, the location that the URI selects is the best guess.
  const matched = location ?? servers.map((other) => locationFor(other, request.uri)).find(Boolean);

  // 2. Work out which files `index` and `try_files` would try there.
  const expansion: Expansion = { variable, varies: false, unreadableName: '', globs: [] };
  const index = matched ? indexCandidates(matched, request, expansion) : [candidateInDirectory(request, 'index.html')];
  const tried = matched ? tryFilesCandidates(matched, request, expansion) : [];

  // 3. If those are only a guess, also work them out for every location that the request may be in.
  const doubt = summaries.doubt || doubtAbout(locations, isListing, expansion);
  const possible = doubt && isListing ? (location ? locations : listingLocations(servers)) : [];
  const alternatives = possible.map((other) => ({
    index: indexCandidates(other, request, expansion),
    tried: tryFilesCandidates(other, request, expansion),
  }));

  return {
    tried,
    index,
    varies: expansion.varies,
    reentry: server && location ? reentryFor(location, server) : 'uri',
    followsErrorPage: () => servers.some((each) => locations.some((other) => isErrorPage(other, each, request))),
    dropsEtag: locations.some((other) => other.dropsEtag),
    gzip: doubt ? undefined : commonGzipRules(locations),
    insertsSubrequests: locations.some(
      ({ insertsSubrequests, ssi }) =>
        insertsSubrequests || (ssi && SETTINGS_WITH_HTML.some((name) => request.variables[`autols_${name}`])),
    ),
    mayPauseAfter: (bytesSent) =>
      doubt !== '' || locations.some(({ sendfileMaxChunk }) => sendfileMaxChunk > 0 && bytesSent >= sendfileMaxChunk),
    denies: matched?.denies === true,
    isGuarded: matched?.isGuarded === true,
    fixedRoot: fixedPartOf(matched?.root ?? ''),
    serves: (realPath) => servers.some((each) => locationServing(each, realPath)),
    lists: (uri) =>
      server && locationFor(server, request.uri) === location
        ? listsDirectoryAt(locationFor(server, uri), uri)
        : undefined,
    servesAsFile: (uri) => server !== undefined && locationFor(server, uri) === location && !location.hasHandler,
    writable: () => summaries.doubt || writableLocationOf(servers, request, variable),
    doubt,
    unsupportedDirectiveMessage:
      locations.map(({ unsupportedDirectiveMessage }) => unsupportedDirectiveMessage).find(Boolean) ?? '',
    alternatives,
    welcomeGlobs: expansion.globs,
    indexNames: summaries.indexNames,
  };
}

/** Says why `index` and `try_files` are uncertain for a request that can be in these locations, or returns ''. */
function doubtAbout(locations: LocationSummary[], isListing: boolean, { unreadableName }: Expansion): string {
  if (isListing && locations.length === 0)
    return 'no location in the configuration files has this include and root; reload nginx';
  if (disagreeOnFiles(locations))
    return 'several servers or locations may have the request, and their "index" or "try_files" differ; make those the same';
  return unreadableName && `njs cannot read the variable in "${unreadableName}"; use a named capture or a "map" there`;
}

/** Returns the rules for gzip if they are the same in all of these locations. */
function commonGzipRules(locations: LocationSummary[]): GzipRules | undefined {
  const rules = locations.find(Boolean)?.gzip;
  const isSame = ({ gzip }: LocationSummary): boolean =>
    gzip === rules || JSON.stringify(gzip) === JSON.stringify(rules);
  return locations.every(isSame) ? rules : undefined;
}

/** Whether any `error_page` of the server points to this named location, or else to the request's URI. */
function isErrorPage(location: LocationSummary, server: LocationSummary, { uri }: RequestTarget): boolean {
  const target = location.modifier === '@' ? `@${location.pattern}` : uri;
  return everyLocation(server).some(({ errorPages }) => errorPages.some((page) => page.split('?')[0] === target));
}

/** Whether the location lists, and has a directory at this URI. If its root is unknown, the directory is assumed. */
function listsDirectoryAt({ lists, root, isAlias, pattern }: LocationSummary, uri: string): boolean {
  if (!lists || root === '' || root.includes('$')) return lists;
  return kindAt(withSlash(withSlash(root) + uri.slice(isAlias ? pattern.length : 1))) === 'directory';
}

function fixedPartOf(root: string): string {
  return root.includes('$') ? directoryOf(root.slice(0, root.indexOf('$'))) : root;
}

function reentryFor(location: LocationSummary, server: LocationSummary): Reentry {
  if (location.hasHandler) return '';
  if (location.modifier === '@') return `@${location.pattern}`;
  // nginx runs the rewrites again on re-entry, so they must get the original URI and not their own result.
  return location.rewrites || server.rewrites ? 'sent' : 'uri';
}
