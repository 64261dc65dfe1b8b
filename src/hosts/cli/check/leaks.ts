// What a configuration protects, and a listing would hand out all the same.
import { readSettings, type Variables } from '../../../config/settings/read';
import { closingOf, handlerIn, inForce, listingIn, type Block } from '../../../config/wiring/blocks';
import { everyLocation, isRegex, locationFor } from '../../../config/wiring/match';
import { siteOf } from '../../../config/wiring/places';
import { placeServing } from '../../../config/wiring/served';
import type { Directive } from '../../../config/wiring/syntax';
import { directoryAt } from '../../../listing/scan/scan';
import { jobFor } from '../../../listing/start';
import { whyPathIsHidden } from '../../../listing/visibility/decision';
import { isFault } from '../../../platform/fault';
import { UNPACED } from '../../../platform/pace';
import { segmentsOf, withSlash } from '../../../platform/text/paths';
import { withoutDollars } from '../migrate/patterns';
import { pathOf } from '../nginx-conf/paths';
import { joinList, quote } from '../nginx-conf/write';
import { cachesOf, possibleValues } from './assignments';
import type { Problem } from './problems';
import { samplesOf } from './samples';

const HIDING = ['hide', 'ignores', 'dotfiles', 'markers', 'browse'];
const WALKS = [
  { variable: '$autols_archive', values: ['tree'], name: 'archives', isDeep: true },
  { variable: '$autols_search', values: ['on'], name: 'searches', isDeep: true },
  { variable: '$autols_directory_sizes', values: ['on'], name: 'totals', isDeep: true },
  { variable: '$autols_archive', values: ['files'], name: 'archives', isDeep: false },
];

export function checkLeaks(servers: Block[], all: Directive[]): Problem[] {
  const tops = servers.map((server) => siteOf(server).top);
  return servers.flatMap((server) =>
    everyLocation(server)
      .filter((block) => listingIn(block))
      .flatMap((block) => [
        ...reachedLocations(block, server, all),
        ...cachesOf(block, all)
          .filter(({ text }) => tops.some((top) => placeServing(top, text)))
          .map(({ text, position }) => ({
            message: `the cache ${text} lies inside a tree that is served, where anyone could fetch it; set $autols_cache to a directory outside`,
            position,
          })),
      ]),
  );
}

function reachedLocations(listing: Block, server: Block, all: Directive[]): Problem[] {
  const features = WALKS.filter(({ variable, values }) =>
    possibleValues(listing, variable, all).some((value) => values.includes(value.toLowerCase())),
  );
  if (features.length === 0) return [];
  const start = isRegex(listing) ? fixedStartOf(listing.pattern) : listing.modifier === '@' ? '/' : listing.pattern;
  const isDeep = features.some((feature) => feature.isDeep);

  return everyLocation(server).flatMap((other): Problem[] => {
    const protection = other === server || other === listing ? undefined : protectionOf(other, listing);
    if (!protection || (!isRegex(other) && (handlerIn(other) || !isSameTree(other, listing)))) return [];
    const reached = urisOf(other, withSlash(start)).filter(
      (uri) =>
        uri.startsWith(start) &&
        (isDeep || !uri.endsWith('/')) &&
        locationFor(server, uri) === other &&
        !isHidden(uri, listing, start, all),
    );
    if (reached.length === 0) return [];
    const [variable, item] = isRegex(other)
      ? [
          '$autols_ignores',
          `${other.modifier === '~*' ? '(?i)' : ''}${withoutDollars(other.pattern.replace(/\/\$?$/, '(/|$)'))}`,
        ]
      : [
          '$autols_hide',
          other.pattern.replace(/[[*?]/g, '[$&]').replace(/(?<=.)\/$/, '') +
            (other.modifier === '=' || other.pattern.endsWith('/') ? '' : '*'),
        ];
    const names = [...new Set(features.map(({ name }) => name))].join(' and ');
    const line = `set ${variable} ${quote(`${variable} ${joinList([item])}`)};`;
    const where = `${listing.opening?.position.file ?? ''}:${listing.opening?.position.line ?? 0}`;
    return [
      {
        message: `${names} reach past this ${protection.name}, as to ${reached[0]}; add to the location at ${where}: ${line}`,
        position: protection.position,
      },
    ];
  });
}

/** A rule that the listing's location does not have too. A script counts, since an archive would hold its source. */
function protectionOf(block: Block, listing: Block): Directive | undefined {
  const rules = ['auth_basic', 'auth_request', 'auth_jwt', 'auth_pam'].flatMap((name) => inForce(block, name));
  const denials = inForce(block, 'allow', 'deny').filter(({ name }) => name === 'deny');
  const closing = closingOf(block);
  const isRedirect = closing?.name === 'return' && !/^4/.test(closing.args[0].text);
  const script = isRegex(block) ? handlerIn(block) : undefined;
  const spelt = ({ name, args }: Directive): string => [name, ...args.map(({ text }) => text)].join(' ');
  const isShared = (rule: Directive): boolean => {
    const related =
      rule.name === 'deny' ? ['allow', 'deny'] : rule.name === 'auth_basic' ? ['auth_basic_user_file'] : [rule.name];
    const [theirs, ours] = [block, listing].map((side) =>
      inForce(side, ...related)
        .map(spelt)
        .join(';'),
    );
    return theirs === ours && inForce(listing, rule.name).some(({ args }) => args.at(0)?.text !== 'off');
  };
  return [...rules, ...denials, isRedirect ? undefined : closing, script].find(
    (rule) => rule && rule.args.at(0)?.text !== 'off' && !isShared(rule),
  );
}

/** A location with a root of its own elsewhere protects other files. One without protects those at its URI. */
function isSameTree(other: Block, listing: Block): boolean {
  const hasOwnRoot = other.directives.some(({ name }) => name === 'root' || name === 'alias');
  const [theirs, ours] = [other, listing].map((block) => pathOf(block, other.pattern));
  return !hasOwnRoot || theirs === undefined || ours === undefined || theirs === ours;
}

function fixedStartOf(pattern: string): string {
  const start = /^\^((?:[\w/-]|\\\.)*)/.exec(pattern)?.[1].replaceAll('\\', '') ?? '';
  return start.slice(0, start.lastIndexOf('/') + 1) || '/';
}

function urisOf(block: Block, start: string): string[] {
  if (!isRegex(block)) return block.modifier === '@' ? [] : [block.pattern];
  return samplesOf(block.pattern).flatMap((sample) => {
    const rest = block.pattern.endsWith('$') ? sample : `${sample}x`;
    return [rest, start + (rest.startsWith('/') ? rest.slice(1) : `x${rest}`)];
  });
}

/** A value from a `map` counts if any of its choices hides: the others are then for those who may see. */
function isHidden(uri: string, listing: Block, start: string, all: Directive[]): boolean {
  const choices = HIDING.flatMap((name): Variables[] =>
    possibleValues(listing, `$autols_${name}`, all).map((value) => ({ [`autols_${name}`]: value })),
  );
  const first = Object.assign({}, ...choices.toReversed()) as Variables;
  const topUri = start.slice(0, start.lastIndexOf('/') + 1);
  const top = directoryAt(pathOf(listing, topUri) ?? '/nonexistent/', topUri);
  return [{}, ...choices].some((choice) => {
    try {
      const job = jobFor(readSettings({ ...first, ...choice }), { root: top, top }, [], UNPACED, () => undefined);
      return (
        whyPathIsHidden(job, segmentsOf(uri.slice(topUri.length)), uri.endsWith('/') ? 'directory' : 'file') !==
        undefined
      );
    } catch (error) {
      // A wrong value has been reported already.
      if (isFault(error)) return true;
      throw error;
    }
  });
}
