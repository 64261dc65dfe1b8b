// What a configuration protects, and a listing would hand out all the same.
import { listingIn, type Block } from '../../../config/nginx/blocks';
import { everyLocation, isRegex, locationFor } from '../../../config/nginx/match';
import { summarizeServer } from '../../../config/nginx/location-summary';
import { locationServing } from '../../../config/nginx/served';
import type { Directive } from '../../../config/nginx/syntax';
import { withSlash } from '../../../platform/text/parsing/paths';
import { withoutDollars } from '../migrate/patterns';
import { joinList, quote } from '../nginx-conf/write';
import { cachesOf, possibleValues } from './assignments';
import type { Problem } from './problems';
import { isHidden, protectedBeside, startOf, urisOf } from './protections';
import { checkThumbnails } from './thumbnails';

const WALKS = [
  { variable: '$autols_archive', values: ['tree'], name: 'archives', isDeep: true },
  { variable: '$autols_search', values: ['on'], name: 'searches', isDeep: true },
  { variable: '$autols_directory_sizes', values: ['on'], name: 'totals', isDeep: true },
  { variable: '$autols_archive', values: ['files'], name: 'archives', isDeep: false },
];

export function checkLeaks(servers: Block[], all: Directive[]): Problem[] {
  const tops = servers.map(summarizeServer);
  return servers.flatMap((server) =>
    everyLocation(server)
      .filter((block) => listingIn(block))
      .flatMap((block) => [
        ...reachedLocations(block, server, all),
        ...checkThumbnails(block, server, all),
        ...cachesOf(block, all)
          .filter(({ text }) => tops.some((top) => locationServing(top, text)))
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
  const start = startOf(listing);
  const isDeep = features.some((feature) => feature.isDeep);

  return protectedBeside(listing, server).flatMap(({ other, protection }): Problem[] => {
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
