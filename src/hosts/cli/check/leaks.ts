// Finds files that the configuration protects, but that autols would give away. nginx applies access rules to the URI
// of a request. An archive, a search or a total of sizes is requested at a directory's URI and reads the files below it
// straight from the disk, so the rules of other locations, such as `location /private/ { deny all; }`, never run.
import { listingDirectiveIn, type Block } from '../../../config/nginx/blocks';
import { everyLocation, isRegex, locationFor } from '../../../config/nginx/match';
import { summarizeServer } from '../../../config/nginx/location-summary';
import { locationServing, realDirectory } from '../../../config/nginx/served';
import type { Directive } from '../../../config/nginx/syntax';
import { withSlash } from '../../../platform/text/parsing/paths';
import { withoutDollars } from '../migrate/patterns';
import { joinList, quote } from '../nginx-conf/write';
import { cacheDirectoriesOf, possibleValues } from './assignments';
import type { Problem } from './problems';
import { isHiddenByListing, otherProtectedLocations, uriPrefixOf, sampleUrisOf } from './protections';
import { checkThumbnails } from './thumbnails';

/**
 * The features that read more than a plain listing shows, each with the setting and the values that turn it on. `name`
 * is for the message, and `isRecursive` means that the feature also enters subdirectories.
 */
const TREE_READING_FEATURES = [
  { variable: '$autols_archive', values: ['tree'], name: 'archives', isRecursive: true },
  { variable: '$autols_search', values: ['on'], name: 'searches', isRecursive: true },
  { variable: '$autols_directory_sizes', values: ['on'], name: 'totals', isRecursive: true },
  { variable: '$autols_archive', values: ['files'], name: 'archives', isRecursive: false },
];

/** Reports protected files that a feature or a thumbnail gives away, and a cache that lies in a served directory. */
export function checkLeaks(servers: Block[], all: Directive[]): Problem[] {
  const serverSummaries = servers.map(summarizeServer);
  return servers.flatMap((server) =>
    everyLocation(server)
      .filter((block) => listingDirectiveIn(block))
      .flatMap((block) => [
        ...checkBypassedLocations(block, server, all),
        ...checkThumbnails(block, server, all),
        ...cacheDirectoriesOf(block, all)
          .filter(({ text }) => serverSummaries.some((top) => locationServing(top, realDirectory(text))))
          .map(({ text, position }) => ({
            message: `the cache ${text} lies inside a tree that is served, where anyone could fetch it; set $autols_cache to a directory outside`,
            position,
          })),
      ]),
  );
}

/** Reports each protected location whose files a feature of `listing` would read, with the setting that hides them. */
function checkBypassedLocations(listing: Block, server: Block, all: Directive[]): Problem[] {
  const features = TREE_READING_FEATURES.filter(({ variable, values }) =>
    possibleValues(listing, variable, all).some((value) => values.includes(value.toLowerCase())),
  );
  if (features.length === 0) return [];
  const start = uriPrefixOf(listing);
  const isRecursive = features.some((feature) => feature.isRecursive);

  return otherProtectedLocations(listing, server).flatMap(({ other, protection }): Problem[] => {
    const reached = sampleUrisOf(other, withSlash(start)).filter(
      (uri) =>
        uri.startsWith(start) &&
        (isRecursive || !uri.endsWith('/')) &&
        locationFor(server, uri) === other &&
        !isHiddenByListing(uri, listing, start, all),
    );
    if (reached.length === 0) return [];
    // The suggested fix hides what the other location matches: by a regular expression if it has one, else by a glob.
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
