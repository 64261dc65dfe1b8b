// What the configuration means for one request. A content handler runs instead of `index` and `try_files`, and
// nginx has no variables for them, so this is how they still get their turn.
import { kindAt } from '../../platform/disk/tracked';
import { baseName, directoryOf, withoutDotSegments, withSlash } from '../../platform/text/parsing/paths';
import { everyLocation, isRegex, locationFor, possibleLocations } from './match';
import type { ServerSummaries } from './outline';
import type { LocationSummary } from './location-summary';
import { locationServing } from './served';
import type { RequestTarget } from './request-target';

export interface Candidate {
  uri: string;
  /** Absent where nginx would not even look at the disk. */
  path?: string;
}

/**
 * How a request enters its location again, for nginx to send a file: by its present URI, by the one that the client
 * sent, or by the location's `@name`. Empty where another module would take the request.
 */
export type Reentry = string;

export interface LocationConfig {
  /** What `try_files` tries, in order. */
  tried: (Candidate & { isDirectory: boolean })[];
  index: Candidate[];
  /** Whether those two depend on more than the URI. */
  varies: boolean;
  reentry: Reentry;
  /** Whether an `error_page` may have led the request here. nginx follows only one for a request. */
  followsErrorPage: () => boolean;
  dropsEtag: boolean;
  addsParts: boolean;
  denies: boolean;
  isGuarded: boolean;
  /** The directory that the `root` or `alias` starts with, before any variable. */
  fixedRoot: string;
  /** Whether this server hands out the files in a directory. */
  serves: (directory: string) => boolean;
  /** Whether a directory at this URI is listed too; undefined where the URI alone does not tell. */
  lists: (uri: string) => boolean | undefined;
  bypassWarnings: string[];
  /** Whether nginx would send the file at this URI as it is, from the same location. */
  servesAsFile: (uri: string) => boolean;
  /** Why `tried` and `index` are only a guess, and how to fix that. Empty if we are sure. */
  doubt: string;
  /** Names a directive that may answer for a directory that has no welcome file, with the fix. Else empty. */
  unmodelled: string;
  /** Under a doubt: `tried` and `index` for each location that the request can be in. */
  alternatives: Pick<LocationConfig, 'tried' | 'index'>[];
  /** Globs for those of their names that have a variable which njs cannot read. */
  welcomeGlobs: string[];
  /** The names in every `index` line that a worker of this nginx has seen, in any site. */
  indexNames: () => string[];
}

/** These variables are absent where the request lacks the value. njs cannot read any other one that is absent. */
const MAY_BE_ABSENT = /^(?:(?:http|arg|cookie)_\w+|args|query_string|remote_user)$/;

/**
 * `isListing` tells that the request has come to `autols.list`, which narrows down where it is. `variable` gives
 * undefined for one that has no value.
 */
export function locationConfigOf(
  summaries: ServerSummaries & Pick<LocationConfig, 'indexNames'>,
  request: RequestTarget,
  isListing: boolean,
  variable: (name: string) => string | undefined,
): LocationConfig {
  const { servers } = summaries;
  const locations: LocationSummary[] = [];
  let server: LocationSummary | undefined;
  for (const candidate of isListing ? servers : []) {
    locations.push(...candidateLocations(candidate, request));
    if (locations.length > 0) server ??= candidate;
  }
  const location = locations.find(Boolean);
  const matched = location ?? servers.map((top) => locationFor(top, request.uri)).find(Boolean);

  let varies = false;
  let unreadable = '';
  const welcomeGlobs: string[] = [];
  const expand = (text: string): string => {
    if (!text.includes('$')) return text;
    const names = (text.match(VARIABLE) ?? []).map(nameOf);
    varies ||= names.some((name) => name !== 'uri');
    const expanded = text.replace(VARIABLE, (written) => variable(nameOf(written)) ?? '');
    // Reading a setting from a regex `map` overwrites the numbered captures, and njs before 0.8.6 has none.
    const isReadable = (name: string): boolean =>
      !/^\d/.test(name) && (variable(name) !== undefined || MAY_BE_ABSENT.test(name));
    if (text.endsWith('/') || names.every(isReadable)) return expanded;
    unreadable = text;
    welcomeGlobs.push(globFor(text));
    return expanded;
  };
  const indexOf = ({ index }: LocationSummary): Candidate[] =>
    index
      .map(expand)
      .filter(Boolean)
      .map((name) => (name[0] === '/' ? { uri: name } : inside(request, name)));
  const triedOf = (where: LocationSummary): LocationConfig['tried'] =>
    where.tryFiles.map((name) =>
      Object.assign(triedAs(expand(name), where, request), { isDirectory: name.endsWith('/') }),
    );

  const index = matched ? indexOf(matched) : [inside(request, 'index.html')];
  const tried = matched ? triedOf(matched) : [];
  const rules = (other: LocationSummary): string => JSON.stringify([other.index, other.tryFiles]);
  const disagrees = locations.length > 1 && locations.some((other) => rules(other) !== rules(locations[0]));
  const doubt =
    summaries.doubt ||
    (isListing && !location ? 'no location in the configuration files has this include and root; reload nginx' : '') ||
    (disagrees
      ? 'several servers or locations may have the request, and their "index" or "try_files" differ; make those the same'
      : '') ||
    (unreadable && `njs cannot read the variable in "${unreadable}"; use a named capture or a "map" there`);

  const possible = doubt && isListing ? (location ? locations : listingsIn(servers)) : [];
  const alternatives = possible.map((other) => ({ index: indexOf(other), tried: triedOf(other) }));

  return {
    tried,
    index,
    varies,
    reentry: server && location ? reentryFor(location, server) : 'uri',
    followsErrorPage: () => servers.some((top) => locations.some((other) => isErrorPage(other, top, request))),
    dropsEtag: locations.some((other) => other.dropsEtag),
    // Only HTML of the operator's can hold SSI commands.
    addsParts: locations.some(
      ({ addsParts, ssi }) =>
        addsParts ||
        (ssi && ['template_path', 'header', 'readme', 'footer'].some((name) => request.variables[`autols_${name}`])),
    ),
    denies: matched?.denies === true,
    isGuarded: matched?.isGuarded === true,
    fixedRoot: fixedPartOf(matched?.root ?? ''),
    serves: (directory) => servers.some((top) => locationServing(top, directory)),
    lists: (uri) =>
      server && locationFor(server, request.uri) === location ? listsAlike(locationFor(server, uri), uri) : undefined,
    bypassWarnings: location?.bypassWarnings ?? [],
    servesAsFile: (uri) => server !== undefined && locationFor(server, uri) === location && !location.hasHandler,
    doubt,
    unmodelled: locations.map(({ unmodelled }) => unmodelled).find(Boolean) ?? '',
    alternatives,
    welcomeGlobs,
    indexNames: summaries.indexNames,
  };
}

const VARIABLE = /\$(?:\{\w+\}|\d|\w+)/g;

const nameOf = (variable: string): string => variable.replace(/[${}]/g, '');

/** A glob for the last segment of an `index` or `try_files` name, in which each variable may be anything. */
export function globFor(name: string): string {
  return baseName(name).replace(/[[*?]/g, '[$&]').replace(VARIABLE, '*');
}

function isErrorPage(location: LocationSummary, server: LocationSummary, { uri }: RequestTarget): boolean {
  const target = location.modifier === '@' ? `@${location.pattern}` : uri;
  return everyLocation(server).some(({ errorPages }) => errorPages.some((page) => page.split('?')[0] === target));
}

function listingsIn(servers: LocationSummary[]): LocationSummary[] {
  const all: LocationSummary[] = [];
  for (const server of servers) everyLocation(server, all);
  return all.filter(({ lists }) => lists);
}

function listsAlike({ lists, root, isAlias, pattern }: LocationSummary, uri: string): boolean {
  if (!lists || root === '' || root.includes('$')) return lists;
  return kindAt(withSlash(withSlash(root) + uri.slice(isAlias ? pattern.length : 1))) === 'directory';
}

function fixedPartOf(root: string): string {
  return root.includes('$') ? directoryOf(root.slice(0, root.indexOf('$'))) : root;
}

export function inside({ uri, path }: RequestTarget, name: string): Candidate {
  return { uri: withSlash(uri) + name, path: withSlash(path) + name };
}

/**
 * The locations that a request for a listing can be in, the likeliest first. Besides being selected by its URI, a
 * location can be entered by its name, or keep a request whose URI it has rewritten.
 */
function candidateLocations(top: LocationSummary, request: RequestTarget): LocationSummary[] {
  const fits = ({ lists, root, switchesRoot }: LocationSummary): boolean =>
    lists && (!root || root.includes('$') || switchesRoot || withSlash(root) === withSlash(request.root));
  const selected = possibleLocations(top, request.uri);
  const others = everyLocation(top).filter(
    (location) => (location.modifier === '@' || location.keepsRewritten) && !selected.includes(location),
  );
  return [...selected, ...others].filter(fits);
}

function triedAs(name: string, location: LocationSummary, { uri, path, root }: RequestTarget): Candidate {
  if (location.isAlias && isRegex(location)) return { uri: uri + name, path: root + name };
  if (name.startsWith(uri)) return { uri: withoutDotSegments(name), path: path + name.slice(uri.length) };
  if (!location.isAlias) return { uri: name, path: root + name };
  const below = name.startsWith(location.pattern) ? name.slice(location.pattern.length) : name;
  return { uri: location.pattern + below, path: root + below };
}

function reentryFor(location: LocationSummary, server: LocationSummary): Reentry {
  if (location.hasHandler) return '';
  if (location.modifier === '@') return `@${location.pattern}`;
  // Rewrites run again, and must not meet their own result.
  return location.rewrites || server.rewrites ? 'sent' : 'uri';
}
