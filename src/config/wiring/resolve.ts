// What the configuration means for one request. A content handler runs instead of `index` and `try_files`, and
// nginx has no variables for them, so this is how they still get their turn.
import { kindAt } from '../../platform/disk/tracked';
import { baseName, directoryOf, withoutDotSegments, withSlash } from '../../platform/text/parsing/paths';
import { everyLocation, isRegex, locationFor, possibleLocations } from './match';
import type { Servers } from './outline';
import type { Place } from './places';
import { placeServing } from './served';
import type { Target } from './target';

export interface Candidate {
  uri: string;
  /** Absent where nginx would not even look at the disk. */
  path?: string;
}

/**
 * How a request enters its location again, for nginx to send a file: by its present URI, by the one that the client
 * sent, or by the location's `@name`. Empty where another module would take the request.
 */
export type WayBack = string;

export interface Wiring {
  /** What `try_files` tries, in order. */
  tried: (Candidate & { isDirectory: boolean })[];
  index: Candidate[];
  /** Whether those two depend on more than the URI. */
  varies: boolean;
  wayBack: WayBack;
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
  exposures: string[];
  /** Whether nginx would send the file at this URI as it is, from the same location. */
  servesAsFile: (uri: string) => boolean;
  /** Why `tried` and `index` are only a guess, and how to fix that. Empty if we are sure. */
  doubt: string;
  /** Names a directive that may answer for a directory that has no welcome file, with the fix. Else empty. */
  unmodelled: string;
  /** Under a doubt: `tried` and `index` for each location that the request can be in. */
  alternatives: Pick<Wiring, 'tried' | 'index'>[];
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
export function wiringOf(
  servers: Servers & Pick<Wiring, 'indexNames'>,
  request: Target,
  isListing: boolean,
  variable: (name: string) => string | undefined,
): Wiring {
  const { sites } = servers;
  const places: Place[] = [];
  let site: Place | undefined;
  for (const candidate of isListing ? sites : []) {
    places.push(...placesFor(candidate, request));
    if (places.length > 0) site ??= candidate;
  }
  const place = places.find(Boolean);
  const matched = place ?? sites.map((top) => locationFor(top, request.uri)).find(Boolean);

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
  const indexOf = ({ index }: Place): Candidate[] =>
    index
      .map(expand)
      .filter(Boolean)
      .map((name) => (name[0] === '/' ? { uri: name } : inside(request, name)));
  const triedOf = (where: Place): Wiring['tried'] =>
    where.tryFiles.map((name) =>
      Object.assign(triedAs(expand(name), where, request), { isDirectory: name.endsWith('/') }),
    );

  const index = matched ? indexOf(matched) : [inside(request, 'index.html')];
  const tried = matched ? triedOf(matched) : [];
  const rules = (other: Place): string => JSON.stringify([other.index, other.tryFiles]);
  const disagrees = places.length > 1 && places.some((other) => rules(other) !== rules(places[0]));
  const doubt =
    servers.doubt ||
    (isListing && !place ? 'no location in the configuration files has this include and root; reload nginx' : '') ||
    (disagrees
      ? 'several servers or locations may have the request, and their "index" or "try_files" differ; make those the same'
      : '') ||
    (unreadable && `njs cannot read the variable in "${unreadable}"; use a named capture or a "map" there`);

  const possible = doubt && isListing ? (place ? places : listingsIn(sites)) : [];
  const alternatives = possible.map((other) => ({ index: indexOf(other), tried: triedOf(other) }));

  return {
    tried,
    index,
    varies,
    wayBack: site && place ? wayBackTo(place, site) : 'uri',
    followsErrorPage: () => sites.some((top) => places.some((other) => isErrorPage(other, top, request))),
    dropsEtag: places.some((other) => other.dropsEtag),
    // Only HTML of the operator's can hold SSI commands.
    addsParts: places.some(
      ({ addsParts, ssi }) =>
        addsParts ||
        (ssi && ['template_path', 'header', 'readme', 'footer'].some((name) => request.variables[`autols_${name}`])),
    ),
    denies: matched?.denies === true,
    isGuarded: matched?.isGuarded === true,
    fixedRoot: fixedPartOf(matched?.root ?? ''),
    serves: (directory) => sites.some((top) => placeServing(top, directory)),
    lists: (uri) =>
      site && locationFor(site, request.uri) === place ? listsAlike(locationFor(site, uri), uri) : undefined,
    exposures: place?.exposures ?? [],
    servesAsFile: (uri) => site !== undefined && locationFor(site, uri) === place && !place.hasHandler,
    doubt,
    unmodelled: places.map(({ unmodelled }) => unmodelled).find(Boolean) ?? '',
    alternatives,
    welcomeGlobs,
    indexNames: servers.indexNames,
  };
}

const VARIABLE = /\$(?:\{\w+\}|\d|\w+)/g;

const nameOf = (variable: string): string => variable.replace(/[${}]/g, '');

/** A glob for the last segment of an `index` or `try_files` name, in which each variable may be anything. */
export function globFor(name: string): string {
  return baseName(name).replace(/[[*?]/g, '[$&]').replace(VARIABLE, '*');
}

function isErrorPage(place: Place, site: Place, { uri }: Target): boolean {
  const target = place.modifier === '@' ? `@${place.pattern}` : uri;
  return everyLocation(site).some(({ errorPages }) => errorPages.some((page) => page.split('?')[0] === target));
}

function listingsIn(sites: Place[]): Place[] {
  const all: Place[] = [];
  for (const site of sites) everyLocation(site, all);
  return all.filter(({ lists }) => lists);
}

function listsAlike({ lists, root, isAlias, pattern }: Place, uri: string): boolean {
  if (!lists || root === '' || root.includes('$')) return lists;
  return kindAt(withSlash(withSlash(root) + uri.slice(isAlias ? pattern.length : 1))) === 'directory';
}

function fixedPartOf(root: string): string {
  return root.includes('$') ? directoryOf(root.slice(0, root.indexOf('$'))) : root;
}

export function inside({ uri, path }: Target, name: string): Candidate {
  return { uri: withSlash(uri) + name, path: withSlash(path) + name };
}

/**
 * The locations that a request for a listing can be in, the likeliest first. Besides being selected by its URI, a
 * location can be entered by its name, or keep a request whose URI it has rewritten.
 */
function placesFor(top: Place, request: Target): Place[] {
  const fits = ({ lists, root, switchesRoot }: Place): boolean =>
    lists && (!root || root.includes('$') || switchesRoot || withSlash(root) === withSlash(request.root));
  const selected = possibleLocations(top, request.uri);
  const others = everyLocation(top).filter(
    (place) => (place.modifier === '@' || place.keepsRewritten) && !selected.includes(place),
  );
  return [...selected, ...others].filter(fits);
}

function triedAs(name: string, place: Place, { uri, path, root }: Target): Candidate {
  if (place.isAlias && isRegex(place)) return { uri: uri + name, path: root + name };
  if (name.startsWith(uri)) return { uri: withoutDotSegments(name), path: path + name.slice(uri.length) };
  if (!place.isAlias) return { uri: name, path: root + name };
  const below = name.startsWith(place.pattern) ? name.slice(place.pattern.length) : name;
  return { uri: place.pattern + below, path: root + below };
}

function wayBackTo(place: Place, site: Place): WayBack {
  if (place.hasHandler) return '';
  if (place.modifier === '@') return `@${place.pattern}`;
  // Rewrites run again, and must not meet their own result.
  return place.rewrites || site.rewrites ? 'sent' : 'uri';
}
