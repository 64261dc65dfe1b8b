// One virtual host with the main configuration around it: which sections apply where, and where something changes.
import { basename } from 'node:path';
import { tryStat } from '../../../../platform/disk/tracked';
import { hasWildcard } from '../../../../platform/text/matching/glob';
import { segmentsOf, withoutDotSegments, withSlash } from '../../../../platform/text/parsing/paths';
import type { Notes } from '../notes';
import { regexOfGlob } from '../patterns';
import { isWhole, type Facts } from './conditions';
import { accessFilesFor } from './htaccess';
import { decidesListing, isListing } from './listing';
import {
  homesIn,
  isAbsolute,
  isAccessFile,
  mappingsOf,
  pathFor,
  userDirectoriesOf,
  type Mapping,
  type UserDirectories,
} from './mappings';
import { SELECTIVE } from './scope';
import { isNamed, named, sectionOf, type Section } from './sections';

export interface Host {
  /** The file that the user named. */
  file: string;
  /** The main configuration, and then the <VirtualHost> if there is one. */
  servers: Section[];
  mappings: Mapping[];
  /** <Directory> from the outermost on, then <Location> as they are written: the order in which Apache merges them. */
  scoped: Section[];
  users?: UserDirectories;
  facts: Facts;
  notes: Notes;
}

export const USER_URI = '/~*/';

const isLocation = (section: Section): boolean => isNamed(section, /^location$/);

/** Whether it is a <Directory> or a <Location> with an absolute path, which may have wildcards. */
export function hasPath(section: Section): boolean {
  return isNamed(section, /^(?:directory|location)$/) && section.args.length === 1 && isAbsolute(section.args[0]);
}

export function isPlain(section: Section): boolean {
  return hasPath(section) && !hasWildcard(section.args[0]);
}

export function hostOf(servers: Section[], file: string, facts: Facts, notes: Notes): Host {
  const users = userDirectoriesOf(servers, notes);
  const mappings = [...(users ? homesIn(users) : []), ...mappingsOf(servers, file, notes)];
  const sections = servers.flatMap((server) => server.sections).filter(hasPath);
  for (const section of servers.flatMap((server) => server.sections))
    if (!hasPath(section) && isNamed(section, SELECTIVE) && decidesListing([section]) && isListing([section]))
      notes.dropped(section, 'listings are turned on only in <Directory> and <Location> with a plain path');
  const directories = sections.filter((section) => !isLocation(section));
  for (const { args } of directories) if (args[0].startsWith('/')) args[0] = withoutDotSegments(args[0]);
  const locations = sections.filter((section) => isLocation(section) && isPlain(section));
  const host: Host = { file, servers, mappings, scoped: inOrder(directories, locations), users, facts, notes };
  if (!isWhole(facts)) for (const section of directories.filter(isPlain)) addGuess(host, section);

  const paths = [...mappings, ...spotsOf(host)].flatMap(({ uri, path }) =>
    path === undefined || uri === USER_URI || !uri.endsWith('/') || !isAbsolute(path) ? [] : [path],
  );
  const files = accessFilesFor([...new Set(paths)], host, (path) => levelsAt(host, { uri: '', path }));
  return { ...host, scoped: inOrder([...directories, ...files], locations) };
}

/** An .htaccess file that the user named becomes the <Directory> that it stands for. */
export function asServer(top: Section, file: string, notes: Notes): Section {
  if (!isAccessFile(file)) return top;
  const [{ path = '/' }] = mappingsOf([top], file, notes);
  return { ...sectionOf(top), sections: [{ ...top, name: 'Directory', args: [path], isAccessFile: true }] };
}

function inOrder(directories: Section[], locations: Section[]): Section[] {
  return [...directories.toSorted((a, b) => segmentsOf(a.args[0]).length - segmentsOf(b.args[0]).length), ...locations];
}

/** A <Directory> may list although this file does not say how it is reached. */
function addGuess({ mappings, notes }: Host, section: Section): void {
  const target = withSlash(section.args[0]);
  const isRelated = mappings.some(
    ({ path }) => path !== undefined && (path.startsWith(target) || target.startsWith(path)),
  );
  if (isRelated || target === '/' || mappings.at(-1)?.path !== undefined || !isListing([section])) return;
  notes.guessed(section, 'no DocumentRoot or Alias in this file leads here, so the URI is a guess');
  mappings.unshift({ uri: `/${basename(target)}/`, path: target });
}

/** The sections that apply to everything at a spot, in the order in which Apache merges them. */
export function levelsAt({ servers, scoped, mappings }: Host, { uri, path: written }: Mapping): Section[] {
  // A directory's own sections also cover its URI without the slash.
  const isDirectory = (path: string): boolean =>
    tryStat(path)?.isDirectory() ?? mappings.some((mapping) => mapping.path === `${path}/`);
  const path = written !== undefined && !written.endsWith('/') && isDirectory(written) ? `${written}/` : written;
  const applies = (section: Section): boolean =>
    isLocation(section)
      ? uri === section.args[0] || uri.startsWith(withSlash(section.args[0]))
      : path !== undefined && appliesToPath(section, path);
  return [...servers, ...scoped.filter(applies)];
}

function appliesToPath(section: Section, path: string): boolean {
  const start = section.args[0].replace(/\/$/, '');
  // The path of an .htaccess file is a real one, whatever characters it has.
  if (path.startsWith(`${start}/`)) return true;
  return !section.isAccessFile && hasWildcard(start) && new RegExp(`^${regexOfGlob(start)}/`).test(path);
}

/** Each URI at which something changes. One without its slash may be a single file. */
export function spotsOf({ servers, mappings, scoped, users }: Host): Mapping[] {
  const uris = scoped
    .filter((section) => isPlain(section) || section.isAccessFile)
    .flatMap((section) => {
      const [written] = section.args;
      const target = withSlash(written);
      if (isLocation(section)) return [target, written];
      return mappings.flatMap(({ uri, path }) =>
        path && target.startsWith(path) ? [uri + target.slice(path.length)] : [],
      );
    });
  const aliases = named(servers, /^alias$/).flatMap(({ args }) =>
    args.length === 2 && isAbsolute(args[0]) ? [args[0]] : [],
  );
  const own = mappings
    .filter(({ uri, path }) => (!users || !uri.startsWith('/~')) && !(path && tryStat(path.slice(0, -1))?.isFile()))
    .map(({ uri }) => uri);
  const spots = [...new Set([...own, ...aliases, ...uris])].map((uri) => ({ uri, path: pathFor(mappings, uri) }));
  return [...spots, ...(users ? [{ uri: USER_URI, path: users.path }] : [])].sort((a, b) => (a.uri < b.uri ? -1 : 1));
}
