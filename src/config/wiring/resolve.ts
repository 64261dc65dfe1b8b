// What the configuration means for one request. A content handler runs instead of `index` and `try_files`, and
// nginx has no variables for them, so this is how they still get their turn.
import { kindAt } from '../../platform/disk/read';
import { directoryOf, withoutDotSegments, withSlash } from '../../platform/text/paths';
import { everyLocation, isRegex, locationFor } from './match';
import type { Place, Site } from './places';
import { placeServing } from './served';
import type { Target } from './target';

/** What a worker knows of its configuration. */
export interface Knowledge {
  /** The servers of the request's name. */
  sites: Site[];
  /** Why that may not be all. */
  trouble: string;
}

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
  /** Why all this is only a guess, if it is. */
  doubt: string;
}

/** `isListing` tells that the request has come to `autols.list`, which narrows down where it is. */
export function wiringOf(
  knowledge: Knowledge,
  request: Target,
  isListing: boolean,
  variable: (name: string) => string,
): Wiring {
  const onPort = knowledge.sites.filter(({ ports }) => ports.includes(request.port));
  const sites = onPort.length > 0 ? onPort : knowledge.sites;
  const places: Place[] = [];
  let site: Site | undefined;
  for (const candidate of isListing ? sites : []) {
    places.push(...placesFor(candidate.top, request));
    if (places.length > 0) site ??= candidate;
  }
  const place = places.find(Boolean);
  const matched = place ?? sites.map(({ top }) => locationFor(top, request.uri)).find(Boolean);

  let varies = false;
  const expand = (text: string): string =>
    text.replace(/\$(?:\{\w+\}|\d|\w+)/g, (written) => {
      const name = written.replace(/[${}]/g, '');
      varies ||= name !== 'uri';
      return variable(name);
    });
  // Where it could be any of several, an index file of each counts: that never lists too much.
  const index: string[] = matched ? [] : ['index.html'];
  for (const other of place || !matched ? places : [matched]) index.push(...other.index.map(expand));
  const tried =
    matched?.tryFiles.map((name) =>
      Object.assign(triedAs(expand(name), matched, request), { isDirectory: name.endsWith('/') }),
    ) ?? [];

  return {
    tried,
    index: index.filter(Boolean).map((name) => (name[0] === '/' ? { uri: name } : inside(request, name))),
    varies,
    wayBack: site && place ? wayBackTo(place, site) : 'uri',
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
    serves: (directory) => sites.some(({ top }) => placeServing(top, directory)),
    lists: (uri) =>
      site && locationFor(site.top, request.uri) === place ? listsAlike(locationFor(site.top, uri), uri) : undefined,
    exposures: place?.exposures ?? [],
    servesAsFile: (uri) => site !== undefined && locationFor(site.top, uri) === place && !place.hasHandler,
    doubt: knowledge.trouble || (place ? '' : `no location in its files lists ${request.uri}`),
  };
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

/** The location that the URI selects or else, as a request can also come by name or stay after a rewrite, those. */
function placesFor(top: Place, request: Target): Place[] {
  const fits = (place: Place): boolean =>
    place.lists && (!place.root || place.root.includes('$') || withSlash(place.root) === withSlash(request.root));
  const selected = locationFor(top, request.uri);
  if (fits(selected)) return [selected];
  const others = everyLocation(top).filter(fits);
  const likely = others.filter(({ modifier, rewrites }) => modifier === '@' || rewrites);
  // An `if` may have changed the root.
  return likely.length > 0 ? likely : selected.lists ? [selected] : others;
}

function triedAs(name: string, place: Place, { uri, path, root }: Target): Candidate {
  if (place.isAlias && isRegex(place)) return { uri: uri + name, path: root + name };
  if (name.startsWith(uri)) return { uri: withoutDotSegments(name), path: path + name.slice(uri.length) };
  if (!place.isAlias) return { uri: name, path: root + name };
  const below = name.startsWith(place.pattern) ? name.slice(place.pattern.length) : name;
  return { uri: place.pattern + below, path: root + below };
}

function wayBackTo(place: Place, site: Site): WayBack {
  if (place.hasHandler) return '';
  if (place.modifier === '@') return `@${place.pattern}`;
  // Rewrites run again, and must not meet their own result.
  return place.rewrites || site.top.rewrites ? 'sent' : 'uri';
}
