// Finds the locations that a request for a listing can be in. nginx has no variable that names the current location,
// so it is worked out from the URI and the root, and there can be more than one answer.
import { withSlash } from '../../platform/text/parsing/paths';
import type { LocationSummary } from './location-summary';
import { everyLocation, possibleLocations } from './match';
import type { RequestTarget } from './request-target';

/**
 * Returns the locations of one server that the request can be in, the likeliest first. Besides being selected by its
 * URI, a location can be entered by its `@name`, or keep a request whose URI it has rewritten. Of those, only the
 * locations that list directories and can have the request's `$document_root` remain.
 */
export function candidateLocations(server: LocationSummary, request: RequestTarget): LocationSummary[] {
  const fits = ({ lists, root, switchesRoot }: LocationSummary): boolean =>
    lists && (!root || root.includes('$') || switchesRoot || withSlash(root) === withSlash(request.root));
  const selected = possibleLocations(server, request.uri);
  const others = everyLocation(server).filter(
    (location) => (location.modifier === '@' || location.keepsRewritten) && !selected.includes(location),
  );
  return [...selected, ...others].filter(fits);
}

/** Returns every location that lists directories. If no candidate was found, the request can be in any of them. */
export function listingLocations(servers: LocationSummary[]): LocationSummary[] {
  const all: LocationSummary[] = [];
  for (const server of servers) everyLocation(server, all);
  return all.filter(({ lists }) => lists);
}

/** Whether the candidates differ in `index` or `try_files`. If they agree, it does not matter which one is right. */
export function disagreeOnFiles(locations: LocationSummary[]): boolean {
  const rules = ({ index, tryFiles }: LocationSummary): string => JSON.stringify([index, tryFiles]);
  return locations.length > 1 && locations.some((other) => rules(other) !== rules(locations[0]));
}
