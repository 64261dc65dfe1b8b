// Works out which directory each URI leads to, from DocumentRoot, Alias and UserDir.
import { basename, dirname, resolve } from 'node:path';
import { filesMatching } from '../../../../config/nginx/includes';
import { tryStat } from '../../../../platform/disk/tracked';
import { fromSegments, segmentsOf, withoutDotSegments, withSlash } from '../../../../platform/text/parsing/paths';
import { wholeFile, type Notes } from '../notes';
import { escapeRegex } from '../patterns';
import { likelyServerRoots } from './parse';
import { directivesNamed, type Directive, type Section } from './sections';

/** A URI and the path that it leads to. Both end in a slash, unless the URI is that of a single file. */
export interface Mapping {
  uri: string;
  /** The path on the disk. It is absent if the input has no DocumentRoot. */
  path?: string;
  /** The Alias or DocumentRoot line that the mapping comes from, if any. */
  from?: Directive;
}

/** What UserDir serves. `path` has a `*` for the user's name, and `users` is a regular expression for the names. */
export interface UserDirectories {
  path: string;
  users: string;
}

/** Whether a file is an .htaccess file, judging by its name. Copies such as "htaccess.txt" count too. */
export function isAccessFile(file: string): boolean {
  return /htaccess/i.test(basename(file));
}

/** Whether a path is absolute, on Unix or Windows, and has no variable or placeholder left in it. */
export function isAbsolute(path: string): boolean {
  return /^(?:[a-z]:)?\//i.test(path) && !/\$|\{\{|<%/.test(path);
}

/** Resolves a relative path against the ServerRoot, or without one against the directory of the input `file`. */
export function fromServerRoot(path: string, servers: Section[], file: string): string {
  const root =
    directivesNamed(servers, /^serverroot$/)
      .at(-1)
      ?.args.at(0) ?? likelyServerRoots(file)[0];
  const whole = /^[\w.][\w./-]*$/.test(path) ? `${root}/${path}` : path;
  return whole.startsWith('/') ? withoutDotSegments(whole) : whole;
}

/** Returns the mappings of a server in the order in which Apache tries them: each Alias, and then the DocumentRoot. */
export function mappingsOf(servers: Section[], file: string, notes: Notes): Mapping[] {
  if (isAccessFile(file)) return [mappingOfAccessFile([...servers, ...servers[0].sections], file, notes)];
  const pathIn = (written: string): string => withSlash(fromServerRoot(written, servers, file));
  const root = directivesNamed(servers, /^documentroot$/).findLast(({ args }) => args.length > 0);
  const aliases = directivesNamed(servers.toReversed(), /^alias$/).filter(({ args }) => args.length === 2);
  return [
    ...aliases.map((from) => ({ uri: withSlash(from.args[0].replace(/\/+/g, '/')), path: pathIn(from.args[1]), from })),
    { uri: '/', path: root && pathIn(root.args[0]), from: root },
  ];
}

/** Returns the first mapping that covers a URI. An Alias also covers its URI as it is written, without a slash. */
export function mappingFor(mappings: Mapping[], uri: string): Mapping | undefined {
  return mappings.find(
    (mapping) => uri.startsWith(mapping.uri) || (uri === mapping.from?.args[0] && mapping.uri !== '/'),
  );
}

/** Returns the path that a URI leads to, or undefined if that is not known. */
export function pathFor(mappings: Mapping[], uri: string): string | undefined {
  const mapping = mappingFor(mappings, uri);
  if (mapping?.path === undefined) return undefined;
  return uri.length < mapping.uri.length ? mapping.path.slice(0, -1) : mapping.path + uri.slice(mapping.uri.length);
}

/**
 * Returns the mapping for an .htaccess file that is the input. Such a file does not say at which URI its directory is
 * served. But if it names a header, README or stylesheet by an absolute URI whose end exists in that directory, the
 * start of that URI must be the directory's.
 */
function mappingOfAccessFile(sections: Section[], file: string, notes: Notes): Mapping {
  const path = withSlash(dirname(resolve(file)));
  for (const { args } of directivesNamed(sections, /^(?:headername|readmename|indexstylesheet)$/)) {
    const segments = args.at(0)?.startsWith('/') ? segmentsOf(args[0]) : [];
    const depth = segments.findIndex((_, at) => tryStat(path + segments.slice(at).join('/')));
    if (depth >= 0) return { uri: fromSegments(segments.slice(0, depth)), path };
  }
  notes.guessed(wholeFile(file), 'its URI is taken to be /');
  return { uri: '/', path };
}

/** Reads the UserDir lines. Returns undefined if they serve no user's directory from the disk. */
export function userDirectoriesOf(servers: Section[], notes: Notes): UserDirectories | undefined {
  const statements = directivesNamed(servers, /^userdir$/);
  const switches = (word: RegExp): string[][] =>
    statements.filter(({ args }) => word.test(args[0])).map(({ args }) => args.slice(1));
  const [disabled, enabled] = [switches(/^disabled?$/i), switches(/^enabled?$/i).flat()];
  const statement = statements.findLast(({ args }) => !/^(?:dis|en)abled?$/i.test(args[0]));
  const isOnlyEnabled = disabled.some((users) => users.length === 0);
  if (!statement || (isOnlyEnabled && enabled.length === 0)) return undefined;
  const [written] = statement.args;
  if (written.includes(':') || statement.args.length > 1)
    notes.dropped(statement, 'only one directory is translated, and no redirect');
  if (written.includes(':')) return undefined;
  const path = !written.startsWith('/')
    ? `/home/*/${written}`
    : written.includes('*')
      ? written
      : `${withSlash(written)}*`;
  const names = (users: string[]): string => users.map(escapeRegex).join('|');
  const refused = disabled.flat().length > 0 ? `(?!(?:${names(disabled.flat())})(?:/|$))` : '';
  return { path: withSlash(path), users: refused + (isOnlyEnabled ? `(?:${names(enabled)})` : '\\w[\\w.-]*') };
}

/** Returns a mapping for each user's directory that exists on this machine, so that its .htaccess files can be read. */
export function existingHomes({ path, users }: UserDirectories): Mapping[] {
  const [before] = path.split('*');
  return (filesMatching(`${before}*`) ?? [])
    .map((home) => basename(home))
    .filter((user) => new RegExp(`^${users}$`).test(user) && tryStat(path.replace('*', user)))
    .map((user) => ({ uri: `/~${user}/`, path: path.replace('*', user) }));
}
