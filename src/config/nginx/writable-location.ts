// Works out what nginx's configuration means for a request that writes: which URIs belong to its location, and which
// files nginx itself gives a role. nginx's dav module looks at the location of the request alone, so it would move a
// file into another location, or delete a directory with other locations inside.
import { flatMap } from '../../platform/engine/arrays';
import { directoryOf, withSlash } from '../../platform/text/parsing/paths';
import { globFor, indexCandidates } from './file-candidates';
import type { LocationSummary } from './location-summary';
import { everyLocation, isRegex, possibleLocations } from './match';
import type { RequestTarget } from './request-target';

export interface WritableLocation {
  /** The prefix of the location, with a slash at its end. Only what lies below it can be written. */
  uri: string;
  /** Whether nginx is certain to choose this location for a URI. */
  contains: (uri: string) => boolean;
  /** The globs for the names that `index` and `try_files` look for in a directory. */
  welcomeGlobs: string[];
  /** The URIs that an `error_page` of the server leads to. */
  errorPages: () => string[];
  /** Returns where on the disk the files of each other location of the server begin. */
  otherRoots: () => string[];
  /** The `client_max_body_size` in bytes, or 0 if there is no limit. */
  maxBodySize: number;
  hasDavAccess: boolean;
}

/** Returns the location, or the reason why nothing may be written for this request. */
export function writableLocationOf(
  servers: LocationSummary[],
  request: RequestTarget,
  variable: (name: string) => string | undefined,
): WritableLocation | string {
  'use lazy';
  // Servers with the same name and port cannot be told apart, so each one that could have taken the request counts.
  const candidates = servers
    .map((server) => ({ server, locations: possibleLocations(server, request.uri) }))
    .filter(({ locations }) => locations.some(({ writing }) => writing));
  if (candidates.length === 0) return 'no location for this URI includes autols-manage.conf';
  const [location] = candidates[0].locations;
  const { writing, pattern } = location;
  if (!writing || candidates.some(({ locations }) => locations.length > 1 || locations[0].pattern !== pattern))
    return 'it is not certain which location nginx has chosen; write it with "^~"';
  if (isRegex(location) || pattern === '') return 'autols-manage.conf belongs in a prefix location';
  if (candidates.some(({ locations }) => locations[0].switchesRoot)) return 'an "if" in this location changes its root';

  const everyOther = (): LocationSummary[] =>
    flatMap(candidates, ({ server, locations }) => everyLocation(server).filter((other) => other !== locations[0]));
  return {
    uri: withSlash(pattern),
    contains: (uri) =>
      candidates.every(({ server, locations }) => possibleLocations(server, uri).every((one) => one === locations[0])),
    welcomeGlobs: flatMap(candidates, ({ locations }) => welcomeGlobsOf(locations[0], request, variable)),
    errorPages: () => flatMap([location, ...everyOther()], ({ errorPages }) => errorPages),
    otherRoots: () => everyOther().map(startOfFiles).filter(Boolean),
    maxBodySize: writing.maxBodySize,
    hasDavAccess: writing.hasDavAccess,
  };
}

function welcomeGlobsOf(
  location: LocationSummary,
  request: RequestTarget,
  variable: (name: string) => string | undefined,
): string[] {
  // A name such as `$uri.html` completes the name of a file, and is no welcome file of a directory.
  const tried = location.tryFiles.filter((name) => /\/[^/]+$/.test(name));
  // A name that is only a variable would match every file, so its value for this request is taken instead.
  const expansion = { variable, varies: false, unreadableName: '', globs: [] };
  const values = indexCandidates(location, request, expansion).map(({ uri }) => uri);
  return [...location.index, ...tried, ...values].map(globFor).filter((glob) => /[^*]/.test(glob));
}

/** Returns the path of the location's top, up to any variable. It is empty if the location has no absolute root. */
function startOfFiles(location: LocationSummary): string {
  const { root, isAlias, modifier, pattern } = location;
  if (root === '' || root.includes('$')) return directoryOf(root.split('$')[0]);
  return isAlias || isRegex(location) || modifier === '@' ? root : withSlash(root) + pattern.slice(1);
}
