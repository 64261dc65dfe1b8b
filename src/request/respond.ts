// The path of every request that module.ts could not answer straight from the cache. `respond` decides whether the
// cache takes part, and `renderUncached` in render.ts goes through the steps of making a reply.
import type { LocationConfig } from '../config/nginx/location-config';
import { realDirectory } from '../config/nginx/served';
import { triedFile } from '../config/nginx/try-files';
import { activateSettings } from '../config/settings/read';
import { NO_STORE } from '../listing/create-job';
import { parseQuery } from '../listing/model/query';
import { locateInTree, type PathInTree } from '../listing/visibility/path-in-tree';
import { addDependencies, trackDependenciesSync } from '../platform/disk/dependencies';
import { requireDirectory } from './before-listing';
import { respondThroughCache } from './cache/pages';
import type { Host } from './model/host';
import type { Reply } from './model/reply';
import type { ParsedRequest, Request } from './model/request';
import { renderUncached } from './render';
import { indexFile, mustLeaveToNginx } from './welcome';

/** Parses the settings and the query, and returns the reply for the host to send. Errors are thrown, not sent. */
export function respond(request: Request, host: Host): Promise<Reply> {
  requireDirectory(request);
  const settings = activateSettings(request.variables);
  const query = parseQuery(request.args);
  const locationConfig = host.locationConfig();
  // The page offers only what the location can do.
  if (settings.manage.length > 0 && typeof locationConfig.writable() === 'string') settings.manage = [];
  const located = trackDependenciesSync(() => locateInTree(request, settings, locationConfig));
  const cache = usableCache(request, located.result, locationConfig, host);
  const parsed: ParsedRequest = { request, settings, query, locationConfig, pathInTree: located.result, cache };

  if (cache === undefined || !isCacheable(parsed)) return renderUncached(parsed, host, NO_STORE);
  return respondThroughCache({ cache, request, settings, host }, (store = NO_STORE) => {
    // A cached page also depends on where the symlinks on the way to the tree lead, which was found out above.
    addDependencies(located.tracked);
    return renderUncached(parsed, host, store);
  });
}

/**
 * Returns the cache directory, unless the cache is off or lies inside a served tree. There, anyone could download the
 * pages and archives that were made for other logins.
 */
function usableCache(request: Request, { root }: PathInTree, config: LocationConfig, host: Host): string | undefined {
  const { cache } = request;
  if (cache === undefined) return undefined;
  const realPath = realDirectory(cache);
  if (!realPath.startsWith(root.realPath) && !config.serves(realPath)) return cache;
  host.error(
    `the cache ${cache} is not used, as it lies inside a tree that is served; set $autols_cache to a directory outside`,
  );
  return undefined;
}

/**
 * Only listings are cached as pages. A directory that will not be listed now, for example because it has a welcome
 * file, must not be answered with a page that was cached earlier either.
 */
function isCacheable({ request, settings, query, locationConfig }: ParsedRequest): boolean {
  const isListing =
    request.method !== 'POST' && request.uri.endsWith('/') && !query.command && query.part === undefined;
  if (!isListing || settings.printDebug || settings.cacheTtl === 0) return false;
  return (
    !triedFile(locationConfig) &&
    !indexFile(settings, request, locationConfig) &&
    !mustLeaveToNginx(request, locationConfig, false)
  );
}
