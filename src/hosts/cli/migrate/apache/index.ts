// Turns an Apache configuration into nginx locations: one for each place that lists, or that differs from one that does.
import { segmentsOf } from '../../../../platform/text/paths';
import { readInput } from '../../input';
import { quote } from '../../nginx-conf/write';
import { NO_HANDLER, phpGuard } from '../access';
import type { Location, Server, Translation } from '../model';
import { wholeFile, type Notes } from '../notes';
import { withoutDollars } from '../patterns';
import { locationText } from '../print';
import { doubtAbout, isLoaded, isWhole } from './conditions';
import { lookUp } from './directives';
import { diversionsBy } from './diversions';
import { translateDocuments } from './documents';
import { guardsOf, STOCK_GUARD } from './guards';
import { asServer, hostOf, levelsAt, spotsOf, USER_URI, type Host } from './host';
import { linkLines, linksOnTheWay } from './links';
import { decidesListing, isListing, translateListing, welcomeFilesOf } from './listing';
import { isAbsolute, isAccessFile, mappingFor, type Mapping } from './mappings';
import { optionsOf } from './options';
import { noFacts, parseApache, rootsOf } from './parse';
import { rewriteRules } from './rewrites';
import { matching, ruleLines, STOP_LISTING, welcomeLines, type Rule } from './rules';
import { commentsFor, verdictOn } from './scope';
import { everythingIn, isNamed, named, textOf, type Directive, type Doubt, type Section } from './sections';
import { environmentIn } from './variables';

/** A spot, with the sections that apply to it and what they say about access. */
interface Scope extends Mapping, ReturnType<typeof verdictOn> {
  levels: Section[];
}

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
  const settings = lists ? translateListing(levels, host) : undefined;
  const lines = [
    ...place.lines,
    ...(settings ? translateDocuments(settings, levels, scope, host) : []),
    ...linkLines(levels, scope, settings, host),
    ...access,
    ...rules.flatMap(({ when, action, doubts: own = [] }) => [...commentsFor(own, notes), ...ruleLines(when, action)]),
    ...(settings ? hideRefused(settings, scope, rules, scopes, host) : []),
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

/** Apache lists no entry that it would refuse, and no directory whose welcome file it would refuse. */
function hideRefused(settings: Translation, scope: Scope, rules: Rule[], scopes: Scope[], host: Host): string[] {
  const refused = scopes
    .filter(({ uri, lines }) => uri.startsWith(scope.uri) && ![scope.lines.join(), ''].includes(lines.join()))
    .map(({ uri }) => uri);
  settings.add(
    'hide',
    [...new Set(refused.map((uri) => uri.replace(/[[*?]/g, '[$&]').replace(/\/$/, '')))],
    scope.levels[0],
  );
  for (const { hides } of rules)
    if (hides) settings.add('ignores', [withoutDollars(hides.replace('(?s)', ''))], scope.levels[0]);

  return welcomeFilesOf(scope.levels, host).flatMap((name) => {
    // A welcome file elsewhere answers for every directory.
    if (/[/$]/.test(name)) {
      const statement = named(scope.levels, /^directoryindex$/).findLast(({ args }) => args.includes(name));
      const decision = 'Remove this rule if Apache did list these directories.';
      return [
        host.notes.closed(statement ?? scope.levels[0], `${name} may answer in place of a listing`, decision),
        `${STOP_LISTING};`,
      ];
    }
    const parents = refused.filter((uri) => !uri.endsWith('/') && segmentsOf(uri).at(-1) === name);
    const stops = parents.map((uri) => [[matching('$uri', uri.slice(0, -name.length), '=')]]);
    return welcomeLines(
      [...rules, ...stops.map((when) => ({ when, action: STOP_LISTING, stopsWelcome: () => when }))],
      name,
    );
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

function errorPages(levels: Section[], notes: Notes): string[] {
  const innermost = new Map(named(levels, /^errordocument$/).map((statement) => [statement.args[0], statement]));
  return [...innermost.values()].flatMap((statement) => {
    const [status, target = ''] = statement.args;
    if (/^[45]\d\d$/.test(status) && /^\/[^$]*$/.test(target)) return [`error_page ${status} ${quote(target)};`];
    notes.dropped(statement, 'only a page on this server is translated');
    return [];
  });
}

/** Notes the directives that have no part in listings or in access: each kind once, and the server's own together. */
function noteDropped(top: Section, notes: Notes): void {
  const byName = new Map<string, Directive[]>();
  for (const directive of everythingIn([top]).filter((one) => !('sections' in one))) {
    const name = directive.name.toLowerCase();
    if (!byName.get(name)?.push(directive)) byName.set(name, [directive]);
  }
  const ofServer: string[] = [];
  for (const [first, ...others] of byName.values()) {
    const effect = isNamed(first, /^(?:addtype|forcetype|action|remoteip.*|.*outputfilter.*)$/)
      ? 'dropped'
      : lookUp(first)?.effect;
    if (effect === 'server') ofServer.push(first.name);
    const more = others.length > 0 ? `, here or in ${others.length} more of its lines` : '';
    if (effect === 'dropped') notes.dropped(first, `${first.name} is not translated${more}`);
  }
  if (ofServer.length > 0) notes.dropped(top, `the set-up of the server itself: ${ofServer.sort().join(', ')}`);
}
