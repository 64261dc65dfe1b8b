// Turns an Apache configuration into nginx locations: one for each place that lists, or that differs from one that does.
import { readInput } from '../../input';
import { quote } from '../../nginx-conf/write';
import { NO_HANDLER, phpGuard } from '../access';
import type { Location, Server } from '../model';
import { wholeFile, type Notes } from '../notes';
import { locationText } from '../print';
import { doubtAbout, isLoaded, isWhole } from './conditions';
import { diversionsBy } from './diversions';
import { translateDocuments } from './documents';
import { noteDropped } from './dropped';
import { guardsOf, STOCK_GUARD } from './guards';
import { hideRefused } from './hiding';
import { asServer, hostOf, levelsAt, spotsOf, USER_URI, type Host } from './host';
import { linkLines, linksOnTheWay } from './links';
import { decidesListing, isListing, translateListing } from './listing';
import { isAbsolute, isAccessFile, mappingFor, type Mapping } from './mappings';
import { optionsOf } from './options';
import { noFacts, parseApache, rootsOf } from './parse';
import { rewriteRules } from './rewrites';
import { ruleLines, STOP_LISTING, type Rule } from './rules';
import { commentsFor, verdictOn, type Scope } from './scope';
import { everythingIn, isNamed, named, textOf, type Directive, type Doubt, type Section } from './sections';
import { environmentIn } from './variables';

export function fromApache(file: string, notes: Notes): Server[] {
  const facts = { ...noFacts(), variables: environmentIn(isAccessFile(file) ? [] : rootsOf(file)) };
  const top = asServer(parseApache(file, readInput(file), { facts, notes }), file, notes);
  const virtualHosts = top.sections.filter((section) => isNamed(section, /^virtualhost$/));
  const hosts = virtualHosts.length > 0 ? virtualHosts.map((host) => [top, takenToExist(host, notes)]) : [[top]];

  const servers = hosts.flatMap((sections) => {
    const locations = locationsOf(hostOf(sections, file, facts, notes));
    const host = sections.at(1);
    const name = textOf(named(sections.slice(1), /^servername$/).at(0));
    const remark = host && `In the server ${name && `${name} `}at ${textOf(host)}`;
    if (locations.length > 0) return [{ remark, text: locations.map(locationText).join('\n\n') }];
    if (host) notes.dropped(host, 'it lists no directory, so nothing is printed for it');
    return [];
  });
  if (servers.length > 0) noteDropped(top, notes);
  for (const root of virtualHosts.length > 0 ? named([top], /^documentroot$/) : [])
    notes.dropped(root, 'only the virtual hosts are printed, and not the main server beside them');
  if (servers.length > 0 && !isWhole(facts))
    notes.guessed(
      wholeFile(file),
      'this is not the main configuration, whose access rules are taken to refuse nothing here',
    );
  return servers;
}

/** A condition around a whole virtual host, such as <IfModule mod_ssl.c>, does not change the rules inside it. */
function takenToExist(host: Section, notes: Notes): Section {
  const { conditions } = host;
  for (const { from } of conditions) notes.guessed(from, 'the virtual host inside is taken to exist');
  for (const inner of everythingIn([host]))
    inner.conditions = inner.conditions.filter((one) => !conditions.includes(one));
  return host;
}

function locationsOf(host: Host): Location[] {
  const scopes = spotsOf(host).map((spot) => scopeOf(spot, host));
  const lists = ({ uri, levels }: Scope): boolean =>
    uri.endsWith('/') &&
    isListing(levels) &&
    isLoaded('autoindex', host.facts) !== false &&
    (decidesListing(levels) || !isWhole(host.facts));
  const listing = scopes.filter(lists);
  const isWanted = ({ uri }: Mapping): boolean =>
    (host.users !== undefined && uri.startsWith('/~')) ||
    listing.some((other) => uri.startsWith(other.uri) || `${uri}/` === other.uri);
  for (const { from } of host.mappings)
    if (from && isNamed(from, /^alias$/) && listing.length > 0 && !isWanted({ uri: from.args[0] }))
      host.notes.dropped(from, 'it lists no directory, so nothing is printed for it');
  return scopes.filter(isWanted).map((scope) => locationOf(scope, listing.includes(scope), scopes, host));
}

function scopeOf(spot: Mapping, host: Host): Scope {
  const levels = levelsAt(host, spot);
  const verdict = verdictOn(levels);
  const doubts = [...doubtsAboutPath(spot, host), ...linksOnTheWay(spot, host)];
  return {
    ...spot,
    levels,
    ...(doubts.length > 0 ? { lines: ['deny all;'], doubts: [...verdict.doubts, ...doubts] } : verdict),
  };
}

function doubtsAboutPath({ uri, path = '/' }: Mapping, { mappings }: Host): Doubt[] {
  const statement = mappingFor(mappings, uri)?.from;
  if (!statement) return [];
  const decision = 'Write out the directory that is meant, and run migrate again.';
  if (!isAbsolute(path))
    return [{ statement, ...(statement.problem ?? { reason: `nginx cannot take ${path} as a path`, decision }) }];
  const [prefix, target] = statement.args;
  if (isNamed(statement, /^alias$/) && prefix.endsWith('/') && !target.endsWith('/'))
    return [{ statement, reason: 'only the URI ends in a slash, so Apache looks beside that directory', decision }];
  return statement.conditions.map(doubtAbout);
}

function locationOf(scope: Scope, lists: boolean, scopes: Scope[], host: Host): Location {
  const { levels, doubts } = scope;
  const { notes } = host;
  const place = placeOf(scope, host);
  if (scope.path === undefined || scope.uri === USER_URI)
    notes.guessed(
      wholeFile(host.file),
      `directories under ${scope.uri} that migrate cannot see are taken to have no .htaccess`,
    );
  const access = [...commentsFor(doubts, notes), ...scope.lines];
  // One that is closed for a doubt keeps its settings, for when the operator has written the rule.
  const isDenied = access.join() === 'deny all;' || doubts.some(({ reason }) => reason === NO_HANDLER);
  if (isDenied || !isAbsolute(scope.path ?? '/')) return { selector: place.selector, lines: access };

  const runsIncludes = optionsOf(levels).has('includes');
  const rules = [
    STOCK_GUARD,
    ...rewriteRules(host.servers, levels, scope, isWhole(host.facts), notes),
    ...levels.flatMap(({ statements }) =>
      statements.flatMap((statement) => diversionsOf(statement, runsIncludes, notes)),
    ),
    ...guardsOf({ levels, spot: scope, notes }),
  ].filter((rule) => lists || rule.action !== STOP_LISTING);
  const listing = lists ? translateListing(levels, host) : undefined;
  const settings = listing?.settings;
  const lines = [
    ...place.lines,
    ...(settings ? translateDocuments(settings, levels, rules, scope, host) : []),
    ...linkLines(levels, scope, settings, host),
    ...access,
    ...rules.flatMap(({ when, action, doubts: own = [] }) => [...commentsFor(own, notes), ...ruleLines(when, action)]),
    ...(listing ? hideRefused(listing, scope, rules, scopes, host) : []),
    ...(isWhole(host.facts) ? [] : phpGuard(notes, host.file)),
    ...errorPages(levels, notes),
  ];
  return { ...place, settings, lines };
}

function diversionsOf(statement: Directive, runsIncludes: boolean, notes: Notes): Rule[] {
  const rules = diversionsBy(statement, runsIncludes);
  if (rules.some(({ doubts }) => !doubts))
    for (const { from } of statement.conditions)
      notes.guessed(from, 'what refuses or redirects inside is taken to count');
  return rules;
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

function errorPages(levels: Section[], notes: Notes): string[] {
  const innermost = new Map(named(levels, /^errordocument$/).map((statement) => [statement.args[0], statement]));
  return [...innermost.values()].flatMap((statement) => {
    const [status, target = ''] = statement.args;
    if (/^[45]\d\d$/.test(status) && /^\/[^$]*$/.test(target)) return [`error_page ${status} ${quote(target)};`];
    notes.dropped(statement, 'only a page on this server is translated');
    return [];
  });
}
