import { basename, join } from 'node:path';
import { hasWildcard } from '../../../platform/text/glob';
import { withSlash } from '../../../platform/text/paths';
import { readInput } from '../input';
import { isNamed, keywordsOf, translateApache } from './apache-directives';
import { parseApache, type Section } from './apache-parse';
import { Notes, type Location, type Statement } from './model';

const LISTING = /^(?:index.*|adddescription|addicon.*|defaulticon|headername|readmename|fancyindexing)$/;
const ACCESS = /^(?:auth.*|require|deny|allow)$/;

/** A URI and the directory that it leads to. Both end in a slash. */
interface Mapping {
  uri: string;
  path?: string;
}

export function fromApache(path: string, notes: Notes): Location[] {
  const top = parseApache(path, readInput(path));
  const hosts = top.sections.filter((section) => isNamed(section, /^virtualhost$/));
  return (hosts.length > 0 ? hosts.map((host) => [top, host]) : [[top]]).flatMap((servers) => {
    const locations = locationsOf(servers, notes);
    const name = servers.at(1)?.statements.find((statement) => isNamed(statement, /^servername$/));
    if (name && locations.length > 0) locations[0].remark = `In the server ${name.args.join(' ')}`;
    return locations;
  });
}

/** `servers` is the main configuration, and perhaps a virtual host within it. */
function locationsOf(servers: Section[], notes: Notes): Location[] {
  const statements = servers.flatMap((server) => server.statements);
  const sections = servers.flatMap((server) => server.sections).filter((section) => !isNamed(section, /^virtualhost$/));
  const documentRoot = statements.findLast((statement) => isNamed(statement, /^documentroot$/))?.args.at(0);
  const mappings: Mapping[] = [
    ...statements
      .filter((one) => isNamed(one, /^alias$/) && one.args.length === 2)
      .map(({ args }) => ({ uri: withSlash(args[0]), path: withSlash(args[1]) })),
    { uri: '/', path: documentRoot && withSlash(documentRoot) },
  ];
  const isPlain = (section: Section): boolean =>
    isNamed(section, /^(?:directory|location)$/) && section.args.length === 1 && !hasWildcard(section.args[0]);
  const scoped = sections
    .filter(isPlain)
    .sort(
      (a, b) =>
        Number(isNamed(a, /^location$/)) - Number(isNamed(b, /^location$/)) || a.args[0].length - b.args[0].length,
    );
  noteTheRest(
    statements,
    sections.filter((section) => !isPlain(section)),
    notes,
  );

  const spots = new Map(
    [...mappings, ...scoped.flatMap((section) => spotsOf(section, mappings, notes))].map((spot) => [spot.uri, spot]),
  );
  const levelsAt = ({ uri, path }: Mapping): Statement[][] => [
    ...servers.map((server) => server.statements),
    ...scoped
      .filter((section) => (isNamed(section, /^location$/) ? uri : path)?.startsWith(withSlash(section.args[0])))
      .map((section) => section.statements),
  ];
  const listing = [...spots.values()].filter((spot) => isListing(levelsAt(spot)));
  return [...spots.values()]
    .filter((spot) => listing.some(({ uri }) => spot.uri.startsWith(uri)))
    .sort((a, b) => (a.uri < b.uri ? -1 : 1))
    .map((spot): Location => {
      const levels = levelsAt(spot);
      // An inner section's own rules replace those further out, such as the stock denial of "/".
      const access = levels.findLast((level) => level.some((one) => isNamed(one, ACCESS))) ?? [];
      for (const one of access.filter(
        (rule) => isNamed(rule, ACCESS) && !/^(?:all granted|from all)$/i.test(rule.args.join(' ')),
      )) {
        notes.add(one, 'access control is for nginx to do; add it before you switch');
      }
      const settings = listing.includes(spot) ? translateApache(levels, documentRoot, notes) : undefined;
      return { selector: [spot.uri], files: filesOf(spot), settings, children: [] };
    });
}

function filesOf({ uri, path }: Mapping): Location['files'] {
  if (path === undefined) return undefined;
  return path.endsWith(uri) ? ['root', path.slice(0, -uri.length) || '/'] : ['alias', path];
}

/** A file without any Options, such as an .htaccess, is taken to list if it says how. */
function isListing(levels: Statement[][]): boolean {
  const mentionsIndexes = levels
    .flat()
    .some((one) => isNamed(one, /^options$/) && one.args.some((word) => !/^[+-]/.test(word) || /indexes/i.test(word)));
  return mentionsIndexes
    ? keywordsOf(levels, /^options$/).has('indexes')
    : levels.flat().some((one) => isNamed(one, LISTING));
}

function spotsOf(section: Section, mappings: Mapping[], notes: Notes): Mapping[] {
  const target = withSlash(section.args[0]);
  if (isNamed(section, /^location$/)) {
    const mapping = mappings.find(({ uri }) => target.startsWith(uri));
    return [{ uri: target, path: mapping?.path && join(mapping.path, target.slice(mapping.uri.length)) }];
  }
  const within = mappings.flatMap(({ uri, path }) =>
    path && target.startsWith(path) ? [{ uri: uri + target.slice(path.length), path: target }] : [],
  );
  const isAbove = target === '/' || mappings.some(({ path }) => path?.startsWith(target));
  if (within.length > 0 || isAbove || !isListing([section.statements])) return within;
  notes.add(section, 'no DocumentRoot or Alias in this file leads here, so the URI is a guess');
  return [{ uri: `/${basename(target)}/`, path: target }];
}

function noteTheRest(statements: Statement[], sections: Section[], notes: Notes): void {
  for (const one of statements.filter((statement) => isNamed(statement, /^include(?:optional)?$/)))
    notes.add(one, 'not read; migrate that file too');
  for (const section of sections) {
    const matters = section.statements.some(
      (one) => isNamed(one, LISTING) || isNamed(one, ACCESS) || isNamed(one, /^options$/),
    );
    if (matters) notes.add(section, 'only <Directory> and <Location> with a plain path are translated');
  }
}
