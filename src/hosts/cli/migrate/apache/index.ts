import { basename, dirname } from 'node:path';
import { segmentsOf, withSlash } from '../../../../platform/text/paths';
import { readInput } from '../../input';
import { quote } from '../../nginx-conf/write';
import { NO_HANDLER, PHP_GUARD } from '../access';
import { Notes, Translation, type Location, type Server, type Statement } from '../model';
import { withoutDollars } from '../patterns';
import { locationText } from '../print';
import { accessLines, hasAccessRules } from './access';
import { appliesToPath, guardsOf, isPlain, STOCK_GUARD } from './guards';
import { accessFilesFor } from './htaccess';
import { isListing, optionsOf, translateListing } from './listing';
import {
  homesIn,
  isAccessFile,
  mappingsOf,
  pathFor,
  userDirectoriesOf,
  type Mapping,
  type UserDirectories,
} from './mappings';
import { isNamed, named, parseApache, type Section } from './parse';

/** One host, with the main configuration around it. */
interface Host {
  servers: Section[];
  mappings: Mapping[];
  /** <Directory> from the outermost on, then <Location> as they are written: the order in which Apache merges them. */
  scoped: Section[];
  users?: UserDirectories;
  notes: Notes;
}

const USER_URI = '/~*/';
const isLocation = (section: Section): boolean => isNamed(section, /^location$/);

export function fromApache(path: string, notes: Notes): Server[] {
  const top = parseApache(path, readInput(path));
  const hosts = top.sections.filter((section) => isNamed(section, /^virtualhost$/));
  return (hosts.length > 0 ? hosts.map((host) => [top, host]) : [[top]]).flatMap((servers) => {
    const locations = locationsOf(hostOf(servers, path, notes));
    const name = named(servers.slice(1), /^servername$/).at(0);
    const text = locations.map(locationText).join('\n\n');
    return locations.length > 0 ? [{ remark: name && `In the server ${name.args.join(' ')}`, text }] : [];
  });
}

function hostOf(servers: Section[], file: string, notes: Notes): Host {
  const users = userDirectoriesOf(servers, notes);
  const mappings = [...(users ? homesIn(users) : []), ...mappingsOf(servers, file, notes)];
  const sections = servers.flatMap((server) => server.sections);
  const directories = sections.filter((section) => isNamed(section, /^directory$/) && section.args.length === 1);
  const locations = sections.filter((section) => isLocation(section) && isPlain(section));
  const host: Host = { servers, mappings, scoped: inOrder(directories, locations), users, notes };
  for (const section of directories.filter(isPlain)) addGuess(host, section);

  const overrideAt = (path: string): Statement | undefined => {
    if (isAccessFile(file))
      return path.startsWith(mappings[0].path ?? '')
        ? { ...servers[0], name: 'AllowOverride', args: ['All'] }
        : undefined;
    const override = named(levelsAt(host, { uri: '', path }), /^allowoverride$/).at(-1);
    return override && !/^none$/i.test(override.args[0]) ? override : undefined;
  };
  const name =
    named(servers, /^accessfilename$/)
      .at(-1)
      ?.args.at(0) ?? '.htaccess';
  const tops = [...mappings, ...spotsOf(host)].flatMap(({ uri, path }) =>
    path === undefined || uri === USER_URI ? [] : [path],
  );
  const files = accessFilesFor([...new Set(tops)], name, overrideAt).filter(
    ({ args }) => !isAccessFile(file) || args[0] !== mappings[0].path,
  );
  return { ...host, scoped: inOrder([...directories, ...files], locations) };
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
  notes.add(section, 'no DocumentRoot or Alias in this file leads here, so the URI is a guess');
  mappings.unshift({ uri: `/${basename(target)}/`, path: target });
}

function levelsAt({ servers, scoped }: Host, { uri, path }: Mapping): Section[] {
  const applies = (section: Section): boolean =>
    isLocation(section)
      ? withSlash(uri).startsWith(withSlash(section.args[0]))
      : path !== undefined && appliesToPath(section, withSlash(path));
  return [...servers, ...scoped.filter(applies)];
}

/** Each URI at which something changes. One without its slash may be a single file. */
function spotsOf({ mappings, scoped, users }: Host): Mapping[] {
  const uris = scoped.filter(isPlain).flatMap((section) => {
    const [written] = section.args;
    const target = withSlash(written);
    if (isLocation(section)) return hasAccessRules(section) ? [target, written] : [target];
    return mappings.flatMap(({ uri, path }) =>
      path && target.startsWith(path) ? [uri + target.slice(path.length)] : [],
    );
  });
  const own = mappings.map(({ uri }) => uri).filter((uri) => !users || !uri.startsWith('/~'));
  const spots = [...new Set([...own, ...uris])].map((uri) => ({ uri, path: pathFor(mappings, uri) }));
  return [...spots, ...(users ? [{ uri: USER_URI, path: users.path }] : [])].sort((a, b) => (a.uri < b.uri ? -1 : 1));
}

function locationsOf(host: Host): Location[] {
  const spots = spotsOf(host);
  const listing = spots.filter((spot) => spot.uri.endsWith('/') && isListing(levelsAt(host, spot)));
  const isWanted = ({ uri }: Mapping): boolean =>
    (host.users !== undefined && uri.startsWith('/~')) || listing.some((other) => uri.startsWith(other.uri));
  const accessAt = (spot: Mapping): string => accessLines(levelsAt(host, spot), new Notes()).join();

  return spots.filter(isWanted).map((spot) => {
    const levels = levelsAt(host, spot);
    const access = accessLines(levels, host.notes);
    // One that is closed for a reason keeps its settings, for when the operator has written the rule.
    if (access.join() === 'deny all;' || access.at(0)?.endsWith(NO_HANDLER))
      return { selector: placeOf(spot, host).selector, lines: access };
    const guards = guardsOf(levels, host.notes);
    const settings = listing.includes(spot)
      ? translateListing(levels, (uri) => pathFor(host.mappings, uri), host.notes)
      : undefined;
    // Apache lists nothing that it would refuse.
    const refused = spots.filter(
      (other) => other.uri.startsWith(spot.uri) && ![accessAt(spot), ''].includes(accessAt(other)),
    );
    settings?.add('hide', [...new Set(refused.map(({ uri }) => uri.replace(/[[*?]/g, '[$&]').replace(/\/$/, '')))]);
    for (const { closes } of guards) if (closes) settings?.add('ignores', [withoutDollars(closes)], levels[0]);
    const lines = [
      ...access,
      ...new Set([STOCK_GUARD, ...guards.flatMap((guard) => guard.lines)]),
      ...(named(host.servers, /^loadmodule$/).length > 0 ? [] : PHP_GUARD),
      ...named(levels, /^errordocument$/).flatMap(errorPage),
    ];
    const location = { ...placeOf(spot, host), settings };
    return { ...location, lines: [...location.lines, ...linkLines(levels, spot, settings, host), ...lines] };
  });
}

function placeOf({ uri, path }: Mapping, { users }: Host): Location {
  if (users && uri === USER_URI) {
    const home = users.path.replace('*', '${userdir_name}').slice(0, -1);
    return {
      selector: ['~', `^/~(?<userdir_name>${users.users})(?<userdir_path>/.*)?$`],
      files: ['alias', `${home}$userdir_path`],
      lines: [`set $autols_root ${quote(home)};`],
    };
  }
  // Or the pattern for all users would win.
  const selector = !uri.endsWith('/') ? ['=', uri] : users && uri.startsWith('/~') ? ['^~', uri] : [uri];
  if (path === undefined) return { selector, lines: [] };
  return {
    selector,
    files: path.endsWith(uri) ? ['root', path.slice(0, -uri.length) || '/'] : ['alias', path],
    lines: [],
  };
}

function linkLines(levels: Section[], { uri }: Mapping, settings: Translation | undefined, { users }: Host): string[] {
  const options = optionsOf(levels);
  const isHome = users !== undefined && uri.startsWith('/~');
  if (options.has('followsymlinks') && !isHome) return [];
  const mayFollow = options.has('followsymlinks') || options.has('symlinksifownermatch');
  settings?.set('symlinks', mayFollow ? 'inside' : 'hide');
  // A user could make the directory itself a link.
  const start = isHome ? quote(dirname(users.path.split('*')[0] + 'user')) : '$document_root';
  return [`disable_symlinks ${mayFollow ? 'if_not_owner' : 'on'} from=${start};`];
}

function errorPage({ args: [status, target = ''] }: { args: string[] }): string[] {
  return /^[45]\d\d$/.test(status) && /^\/[^$]*$/.test(target) ? [`error_page ${status} ${quote(target)};`] : [];
}
