// Which directory each URI leads to.
import { basename, dirname, resolve } from 'node:path';
import { filesMatching } from '../../../../config/wiring/includes';
import { tryStat } from '../../../../platform/disk/read';
import { fromSegments, segmentsOf, withSlash } from '../../../../platform/text/paths';
import { Notes } from '../model';
import { literally } from '../patterns';
import { named, type Section } from './parse';

/** Both end in a slash. */
export interface Mapping {
  uri: string;
  path?: string;
}

/** `path` has a `*` for the user, and `users` is a pattern for those who are served. */
export interface UserDirectories {
  path: string;
  users: string;
}

export function isAccessFile(file: string): boolean {
  return /htaccess/i.test(basename(file));
}

/** The first that fits counts. */
export function mappingsOf(servers: Section[], file: string, notes: Notes): Mapping[] {
  if (isAccessFile(file)) return [homeOfAccessFile(servers[0], file, notes)];
  const documentRoot = named(servers, /^documentroot$/)
    .at(-1)
    ?.args.at(0);
  const aliases = named(servers.toReversed(), /^alias$/).filter(({ args }) => args.length === 2);
  return [
    ...aliases.map(({ args }) => ({ uri: withSlash(args[0]), path: withSlash(args[1]) })),
    { uri: '/', path: documentRoot && withSlash(documentRoot) },
  ];
}

export function pathFor(mappings: Mapping[], uri: string): string | undefined {
  const mapping = mappings.find((candidate) => uri.startsWith(candidate.uri));
  return mapping?.path && mapping.path + uri.slice(mapping.uri.length);
}

/** The file does not say its URI, but that of a header which lies below it does. */
function homeOfAccessFile(top: Section, file: string, notes: Notes): Mapping {
  const path = withSlash(dirname(resolve(file)));
  for (const { args } of named([top], /^(?:headername|readmename|indexstylesheet)$/)) {
    const steps = args.at(0)?.startsWith('/') ? segmentsOf(args[0]) : [];
    const depth = steps.findIndex((_, at) => tryStat(path + steps.slice(at).join('/')));
    if (depth >= 0) return { uri: fromSegments(steps.slice(0, depth)), path };
  }
  notes.add(
    { ...top, name: basename(file) },
    "its URI is taken to be /, and the server's own access rules are unknown",
  );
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
    notes.add(statement, 'only one directory is translated, and no redirect');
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
export function homesIn({ path, users }: UserDirectories): Required<Mapping>[] {
  const [before] = path.split('*');
  return (filesMatching(`${before}*`) ?? [])
    .map((home) => basename(home))
    .filter((user) => new RegExp(`^${users}$`).test(user) && tryStat(path.replace('*', user)))
    .map((user) => ({ uri: `/~${user}/`, path: path.replace('*', user) }));
}
