// Turns the names in a location's `index` and `try_files` into the URIs and paths that nginx would try for one request.
// That means filling in their variables, and joining them to the request's directory or to the `root` or `alias`.
import { baseName, withoutDotSegments, withSlash } from '../../platform/text/parsing/paths';
import type { LocationSummary } from './location-summary';
import { isRegex } from './match';
import type { RequestTarget } from './request-target';

/** A file or directory that `index` or `try_files` would try. */
export interface Candidate {
  uri: string;
  /** The path is absent for an `index` name that starts with a slash, since nginx redirects there unchecked. */
  path?: string;
}

/** A candidate of `try_files`, where a name that ends in a slash asks for a directory. */
export type TriedCandidate = Candidate & { isDirectory: boolean };

/**
 * The state of filling in variables for one request. `expandVariables` records its findings in the last three fields.
 */
export interface Expansion {
  /** Reads an nginx variable, and returns undefined for one that has no value. */
  variable: (name: string) => string | undefined;
  /** Whether any name used a variable other than `$uri`. */
  varies: boolean;
  /** The last name that has a variable which njs cannot read, or the empty string. */
  unreadableName: string;
  /** A glob for each such name, which matches every file that the name could stand for. */
  globs: string[];
}

const VARIABLE = /\$(?:\{\w+\}|\d|\w+)/g;

/** These variables have no value if the request lacks it. If any other one has no value, njs is unable to read it. */
const MAY_BE_ABSENT = /^(?:(?:http|arg|cookie)_\w+|args|query_string|remote_user)$/;

const variableName = (written: string): string => written.replace(/[${}]/g, '');

/** Returns what the location's `index` tries, in order. As in nginx, a name that turns out empty is skipped. */
export function indexCandidates({ index }: LocationSummary, request: RequestTarget, expansion: Expansion): Candidate[] {
  return index
    .map((name) => expandVariables(name, expansion))
    .filter(Boolean)
    .map((name) => (name[0] === '/' ? { uri: name } : candidateInDirectory(request, name)));
}

/** Returns what the location's `try_files` tries, in order and without its last argument, the fallback. */
export function tryFilesCandidates(
  location: LocationSummary,
  request: RequestTarget,
  expansion: Expansion,
): TriedCandidate[] {
  return location.tryFiles.map((name) => {
    const candidate = resolveTriedName(expandVariables(name, expansion), location, request);
    return Object.assign(candidate, { isDirectory: name.endsWith('/') });
  });
}

/** Returns the candidate of this name in the requested directory. */
export function candidateInDirectory({ uri, path }: RequestTarget, name: string): Candidate {
  return { uri: withSlash(uri) + name, path: withSlash(path) + name };
}

/** Returns a glob for the last segment of an `index` or `try_files` name, in which each variable may be anything. */
export function globFor(name: string): string {
  return baseName(name).replace(/[[*?]/g, '[$&]').replace(VARIABLE, '*');
}

function expandVariables(text: string, expansion: Expansion): string {
  if (!text.includes('$')) return text;
  const { variable } = expansion;
  const names = (text.match(VARIABLE) ?? []).map(variableName);
  expansion.varies ||= names.some((name) => name !== 'uri');
  const expanded = text.replace(VARIABLE, (written) => variable(variableName(written)) ?? '');
  // Numbered captures such as `$1` count as unreadable. Reading a setting from a regex `map` overwrites them, and njs
  // before 0.8.6 cannot read them at all.
  const isReadable = (name: string): boolean =>
    !/^\d/.test(name) && (variable(name) !== undefined || MAY_BE_ABSENT.test(name));
  if (text.endsWith('/') || names.every(isReadable)) return expanded;
  expansion.unreadableName = text;
  expansion.globs.push(globFor(text));
  return expanded;
}

/**
 * Maps a `try_files` name to a URI and a path, which differs between `root`, `alias` and `alias` in a regex location.
 */
function resolveTriedName(name: string, location: LocationSummary, { uri, path, root }: RequestTarget): Candidate {
  if (location.isAlias && isRegex(location)) return { uri: uri + name, path: root + name };
  if (name.startsWith(uri)) return { uri: withoutDotSegments(name), path: path + name.slice(uri.length) };
  if (!location.isAlias) return { uri: name, path: root + name };
  const below = name.startsWith(location.pattern) ? name.slice(location.pattern.length) : name;
  return { uri: location.pattern + below, path: root + below };
}
