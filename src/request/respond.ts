// A request that the quick look into the cache has not answered.
import { chooseTranslations } from '../config/language/choose';
import { readSettings } from '../config/settings/read';
import type { Settings } from '../config/settings/table';
import type { LocationConfig } from '../config/nginx/location-config';
import { realDirectory } from '../config/nginx/served';
import { triedFile } from '../config/nginx/try-files';
import { FEATURES } from '../features';
import { parseQuery } from '../listing/model/query';
import { NO_STORE, jobFor } from '../listing/start';
import { locateInTree, type PathInTree } from '../listing/visibility/path-in-tree';
import { useEncoding } from '../platform/text/encoding/legacy';
import { requireDirectory } from './admit';
import { answerAfresh } from './afresh';
import { keepFile } from './cache/files';
import { throughCache, type Render } from './cache/pages';
import type { Host } from './model/host';
import type { Reply } from './model/reply';
import type { Request } from './model/request';
import { indexFile, mustLeaveToNginx } from './welcome';

export function respond(request: Request, sentUri: string, host: Host): Promise<Reply> {
  requireDirectory(request);
  const settings = readSettings(request.variables);
  // For a query that is not UTF-8.
  useEncoding(settings.encoding);
  const query = parseQuery(request.args);
  const firstTrail = locateInTree(request, settings, host.locationConfig());
  const cache = usableCache(request, firstTrail, host);
  const answer: Render = (store = NO_STORE) => {
    // Again, so that where its links lead is part of the evidence.
    const pathInTree = store === NO_STORE ? firstTrail : locateInTree(request, settings, host.locationConfig());
    const job = jobFor(settings, pathInTree, FEATURES, host.scheduler, host.warn);
    job.translations = chooseTranslations(settings.language, settings.languagePath, request.languages);
    const canSendFiles = cache !== undefined && request.defaultCache !== '';
    job.store = {
      remember: store.remember,
      revise: store.revise,
      keepFile: canSendFiles ? (wanted) => keepFile(cache, host, wanted) : undefined,
    };
    job.isGuarded = host.locationConfig().isGuarded;
    // Any site has a start page.
    job.leadsUpTo = (uri) =>
      !request.hasOddSlashes &&
      (uri === '/' || (host.locationConfig().lists(uri) ?? uri.startsWith(pathInTree.top.uri)));
    if (settings.edit && request.method === 'POST' && query.command?.name === 'edit')
      job.submission = host.submission();
    if (settings.printDebug) job.trace = [];
    return answerAfresh({ job, request, sentUri, query, pathInTree, locationConfig: host.locationConfig() });
  };

  const isListing =
    request.method !== 'POST' && request.uri.endsWith('/') && !query.command && query.part === undefined;
  const isCacheable =
    isListing && !settings.printDebug && settings.cacheTtl > 0 && !hasWelcome(settings, request, host.locationConfig());
  return cache !== undefined && isCacheable ? throughCache({ cache, request, settings, host }, answer) : answer();
}

/** In a tree that is served, anyone could fetch the pages and archives of other logins from it. */
function usableCache(request: Request, { root }: PathInTree, host: Host): string | undefined {
  const { cache } = request;
  if (cache === undefined || !(realDirectory(cache).startsWith(root.realPath) || host.locationConfig().serves(cache)))
    return cache;
  host.error(
    `the cache ${cache} is not used, as it lies inside a tree that is served; set $autols_cache to a directory outside`,
  );
  return undefined;
}

function hasWelcome(settings: Settings, request: Request, locationConfig: LocationConfig): boolean {
  return (
    (triedFile(locationConfig) ??
      indexFile(settings, request, locationConfig) ??
      mustLeaveToNginx(request, locationConfig, false)) !== undefined
  );
}
