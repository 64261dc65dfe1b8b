// One virtual host together with the main configuration around it. This file finds the URIs at which its scopes start,
// and the sections that apply at each.
import { basename } from 'node:path';
import { tryStat } from '../../../../platform/disk/tracked';
import { hasWildcard } from '../../../../platform/text/matching/glob';
import { segmentsOf, withoutDotSegments, withSlash } from '../../../../platform/text/parsing/paths';
import type { Notes } from '../notes';
import { regexOfGlob } from '../patterns';
import { isMainConfiguration, type Definitions } from './conditions';
import { accessFilesFor } from './htaccess';
import { decidesListing, isListing } from './listing';
import {
  existingHomes,
  isAbsolute,
  isAccessFile,
  mappingsOf,
  pathFor,
  userDirectoriesOf,
  type Mapping,
  type UserDirectories,
} from './mappings';
import { SELECTIVE } from './scope';
import { isNamed, directivesNamed, emptySection, type Section } from './sections';

/** A <VirtualHost>, or the main server if there is none, with everything that is needed to translate it. */
export interface VirtualHost {
  /** The file that the user named. */
  file: string;
  /** The main configuration, and then the <VirtualHost> if there is one. */
  servers: Section[];
  /** Which directory each URI prefix leads to. The first mapping that matches a URI counts. */
  mappings: Mapping[];
  /**
   * The sections that have a path, in the order in which Apache merges them: <Directory> sections and .htaccess files
   * from the outermost on, and then <Location> sections as they are written.
   */
  pathSections: Section[];
  /** The users' directories, if UserDir is on. */
  users?: UserDirectories;
  definitions: Definitions;
  notes: Notes;
}

/** The URI of the one scope that stands for the directories of all users. */
export const USER_URI = '/~*/';

const isLocation = (section: Section): boolean => isNamed(section, /^location$/);

/** Whether it is a <Directory> or a <Location> with an absolute path, which may have wildcards. */
export function hasPath(section: Section): boolean {
  return isNamed(section, /^(?:directory|location)$/) && section.args.length === 1 && isAbsolute(section.args[0]);
}

/** Whether it is a <Directory> or a <Location> with an absolute path that has no wildcards. */
export function hasPlainPath(section: Section): boolean {
  return hasPath(section) && !hasWildcard(section.args[0]);
}

/** Collects the mappings and sections of a server, and searches its directories on the disk for .htaccess files. */
export function createVirtualHost(
  servers: Section[],
  file: string,
  definitions: Definitions,
  notes: Notes,
): VirtualHost {
  const users = userDirectoriesOf(servers, notes);
  const mappings = [...(users ? existingHomes(users) : []), ...mappingsOf(servers, file, notes)];
  const sections = servers.flatMap((server) => server.sections).filter(hasPath);
  for (const section of servers.flatMap((server) => server.sections))
    if (!hasPath(section) && isNamed(section, SELECTIVE) && decidesListing([section]) && isListing([section]))
      notes.dropped(section, 'listings are turned on only in <Directory> and <Location> with a plain path');
  const directories = sections.filter((section) => !isLocation(section));
  for (const { args } of directories) if (args[0].startsWith('/')) args[0] = withoutDotSegments(args[0]);
  const locations = sections.filter((section) => isLocation(section) && hasPlainPath(section));
  const host: VirtualHost = {
    file,
    servers,
    mappings,
    pathSections: inMergeOrder(directories, locations),
    users,
    definitions,
    notes,
  };
  if (!isMainConfiguration(definitions))
    for (const section of directories.filter(hasPlainPath)) addGuessedMapping(host, section);

  const paths = [...mappings, ...scopeMappingsOf(host)].flatMap(({ uri, path }) =>
    path === undefined || uri === USER_URI || !uri.endsWith('/') || !isAbsolute(path) ? [] : [path],
  );
  const files = accessFilesFor([...new Set(paths)], host, (path) => levelsAt(host, { uri: '', path }));
  return { ...host, pathSections: inMergeOrder([...directories, ...files], locations) };
}

/**
 * If the input is an .htaccess file, wraps it as the only <Directory> of a server. Any other input is returned as it
 * is.
 */
export function asServer(top: Section, file: string, notes: Notes): Section {
  if (!isAccessFile(file)) return top;
  const [{ path = '/' }] = mappingsOf([top], file, notes);
  return { ...emptySection(top), sections: [{ ...top, name: 'Directory', args: [path], isAccessFile: true }] };
}

function inMergeOrder(directories: Section[], locations: Section[]): Section[] {
  return [...directories.toSorted((a, b) => segmentsOf(a.args[0]).length - segmentsOf(b.args[0]).length), ...locations];
}

/** Makes up a URI for a <Directory> that lists, if the input has no DocumentRoot and no Alias that leads there. */
function addGuessedMapping({ mappings, notes }: VirtualHost, section: Section): void {
  const target = withSlash(section.args[0]);
  const isRelated = mappings.some(
    ({ path }) => path !== undefined && (path.startsWith(target) || target.startsWith(path)),
  );
  if (isRelated || target === '/' || mappings.at(-1)?.path !== undefined || !isListing([section])) return;
  notes.guessed(section, 'no DocumentRoot or Alias in this file leads here, so the URI is a guess');
  mappings.unshift({ uri: `/${basename(target)}/`, path: target });
}

/** Returns the sections that apply to all requests at a URI and its path, in the order in which Apache merges them. */
export function levelsAt({ servers, pathSections, mappings }: VirtualHost, { uri, path: written }: Mapping): Section[] {
  // A directory's own sections also cover its URI without the slash.
  const isDirectory = (path: string): boolean =>
    tryStat(path)?.isDirectory() ?? mappings.some((mapping) => mapping.path === `${path}/`);
  const path = written !== undefined && !written.endsWith('/') && isDirectory(written) ? `${written}/` : written;
  const applies = (section: Section): boolean =>
    isLocation(section)
      ? uri === section.args[0] || uri.startsWith(withSlash(section.args[0]))
      : path !== undefined && appliesToPath(section, path);
  return [...servers, ...pathSections.filter(applies)];
}

function appliesToPath(section: Section, path: string): boolean {
  const start = section.args[0].replace(/\/$/, '');
  // The path of an .htaccess file is a real one, whatever characters it has.
  if (path.startsWith(`${start}/`)) return true;
  return !section.isAccessFile && hasWildcard(start) && new RegExp(`^${regexOfGlob(start)}/`).test(path);
}

/** Returns the URI and the path of each scope, sorted by URI. A URI without a slash at its end may be a single file. */
export function scopeMappingsOf({ servers, mappings, pathSections, users }: VirtualHost): Mapping[] {
  const uris = pathSections
    .filter((section) => hasPlainPath(section) || section.isAccessFile)
    .flatMap((section) => {
      const [written] = section.args;
      const target = withSlash(written);
      if (isLocation(section)) return [target, written];
      return mappings.flatMap(({ uri, path }) =>
        path && target.startsWith(path) ? [uri + target.slice(path.length)] : [],
      );
    });
  const aliases = directivesNamed(servers, /^alias$/).flatMap(({ args }) =>
    args.length === 2 && isAbsolute(args[0]) ? [args[0]] : [],
  );
  const own = mappings
    .filter(({ uri, path }) => (!users || !uri.startsWith('/~')) && !(path && tryStat(path.slice(0, -1))?.isFile()))
    .map(({ uri }) => uri);
  const scopeMappings = [...new Set([...own, ...aliases, ...uris])].map((uri) => ({
    uri,
    path: pathFor(mappings, uri),
  }));
  return [...scopeMappings, ...(users ? [{ uri: USER_URI, path: users.path }] : [])].sort((a, b) =>
    a.uri < b.uri ? -1 : 1,
  );
}
