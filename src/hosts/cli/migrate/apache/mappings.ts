// Which directory each URI leads to.
import { basename, dirname, resolve } from 'node:path';
import { filesMatching } from '../../../../config/nginx/includes';
import { tryStat } from '../../../../platform/disk/tracked';
import { fromSegments, segmentsOf, withoutDotSegments, withSlash } from '../../../../platform/text/parsing/paths';
import { wholeFile, type Notes } from '../notes';
import { literally } from '../patterns';
import { rootsOf } from './parse';
import { named, type Directive, type Section } from './sections';

/** Both end in a slash, unless the URI is that of a single file. */
export interface Mapping {
  uri: string;
  path?: string;
  /** The Alias or the DocumentRoot. */
  from?: Directive;
}

/** `path` has a `*` for the user, and `users` is a pattern for those who are served. */
export interface UserDirectories {
  path: string;
  users: string;
}

export function isAccessFile(file: string): boolean {
  return /htaccess/i.test(basename(file));
}

/** A path that has a variable or a placeholder in it is not one. */
export function isAbsolute(path: string): boolean {
  return /^(?:[a-z]:)?\//i.test(path) && !/\$|\{\{|<%/.test(path);
}

/** A relative path starts at the ServerRoot. */
export function fromServerRoot(path: string, servers: Section[], file: string): string {
  const root =
    named(servers, /^serverroot$/)
      .at(-1)
      ?.args.at(0) ?? rootsOf(file)[0];
  const whole = /^[\w.][\w./-]*$/.test(path) ? `${root}/${path}` : path;
  return whole.startsWith('/') ? withoutDotSegments(whole) : whole;
}

/** The first that fits counts. */
export function mappingsOf(servers: Section[], file: string, notes: Notes): Mapping[] {
  if (isAccessFile(file)) return [homeOfAccessFile([...servers, ...servers[0].sections], file, notes)];
  const pathIn = (written: string): string => withSlash(fromServerRoot(written, servers, file));
  const root = named(servers, /^documentroot$/).findLast(({ args }) => args.length > 0);
  const aliases = named(servers.toReversed(), /^alias$/).filter(({ args }) => args.length === 2);
  return [
    ...aliases.map((from) => ({ uri: withSlash(from.args[0].replace(/\/+/g, '/')), path: pathIn(from.args[1]), from })),
    { uri: '/', path: root && pathIn(root.args[0]), from: root },
  ];
}

export function mappingFor(mappings: Mapping[], uri: string): Mapping | undefined {
  return mappings.find(
    (mapping) => uri.startsWith(mapping.uri) || (uri === mapping.from?.args[0] && mapping.uri !== '/'),
  );
}

export function pathFor(mappings: Mapping[], uri: string): string | undefined {
  const mapping = mappingFor(mappings, uri);
  if (mapping?.path === undefined) return undefined;
  return uri.length < mapping.uri.length ? mapping.path.slice(0, -1) : mapping.path + uri.slice(mapping.uri.length);
}

/** The file does not say its URI, but that of a header which lies below it does. */
function homeOfAccessFile(sections: Section[], file: string, notes: Notes): Mapping {
  const path = withSlash(dirname(resolve(file)));
  for (const { args } of named(sections, /^(?:headername|readmename|indexstylesheet)$/)) {
    const steps = args.at(0)?.startsWith('/') ? segmentsOf(args[0]) : [];
    const depth = steps.findIndex((_, at) => tryStat(path + steps.slice(at).join('/')));
    if (depth >= 0) return { uri: fromSegments(steps.slice(0, depth)), path };
  }
  notes.guessed(wholeFile(file), 'its URI is taken to be /');
  return { uri: '/', path };
}

export function userDirectoriesOf(servers: Section[], notes: Notes): UserDirectories | undefined {
  const statements = named(servers, /^userdir$/);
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
  const names = (users: string[]): string => users.map(literally).join('|');
  const refused = disabled.flat().length > 0 ? `(?!(?:${names(disabled.flat())})(?:/|$))` : '';
  return { path: withSlash(path), users: refused + (isOnlyEnabled ? `(?:${names(enabled)})` : '\\w[\\w.-]*') };
}

/** Those that exist on this machine. */
export function homesIn({ path, users }: UserDirectories): Mapping[] {
  const [before] = path.split('*');
  return (filesMatching(`${before}*`) ?? [])
    .map((home) => basename(home))
    .filter((user) => new RegExp(`^${users}$`).test(user) && tryStat(path.replace('*', user)))
    .map((user) => ({ uri: `/~${user}/`, path: path.replace('*', user) }));
}
