// request → settings → scan → visibility → order → render → reply
import { archiveDownload } from '../archive/download';
import { cacheOf } from '../cache/find';
import { FORGETFUL, throughCache, type Remember } from '../cache/pages';
import { denial } from '../fault';
import type { Job } from '../job';
import { assemble, measuresAll } from '../listing/assemble';
import { jobFor } from '../listing/job';
import { latestMatch } from '../listing/latest';
import { offerOf, reportRules, type Offer } from '../listing/offer';
import { applyTotals, totalsOf } from '../listing/totals';
import { debugReport } from '../render/debug';
import { renderListing } from '../render/page';
import { chooseView, type View } from '../render/view';
import { parseQuery, type Query } from '../request/query';
import type { Request } from '../request/request';
import { directoryAt } from '../scan/scan';
import { readSettings } from '../settings/read';
import type { Settings } from '../settings/table';
import { encodePath, escapeHtml } from '../text/escape';
import { fromSegments, segmentsOf, withSlash } from '../text/paths';
import { trailOf, type Trail } from '../visibility/trail';
import type { Wiring } from '../wiring/resolve';
import { realDirectory } from '../wiring/served';
import { triedFile } from '../wiring/try-files';
import { admit, requireDirectory } from './admit';
import type { Host } from './host';
import type { Reply } from './model';
import { toPage } from './page';
import { indexFile } from './welcome';

export function respond(request: Request, sentUri: string, host: Host): Promise<Reply> {
  requireDirectory(request);
  const settings = readSettings(request.variables);
  const query = parseQuery(request.args);
  const trail = trailOf(request, settings, host.wiring());
  const cache = usableCache(request, trail, host);
  const answer = (remember: Remember): Promise<Reply> =>
    answerAfresh({ request, sentUri, host, settings, query, trail, cache, remember });

  const isListing =
    request.method !== 'POST' && request.uri.endsWith('/') && query.archive === undefined && query.latest === undefined;
  const isCacheable =
    isListing && !settings.printDebug && settings.cacheTtl > 0 && !hasWelcome(settings, request, host.wiring());
  return cache !== undefined && isCacheable
    ? throughCache({ cache, request, settings, host }, answer)
    : answer(FORGETFUL);
}

/** In a tree that is served, anyone could fetch the pages and archives of other logins from it. */
function usableCache(request: Request, { root }: Trail, host: Host): string | undefined {
  const cache = cacheOf(request);
  if (cache === undefined || !(realDirectory(cache).startsWith(root.realPath) || host.wiring().serves(cache)))
    return cache;
  host.error(
    `the cache ${cache} is not used, as it lies inside a tree that is served; set $autols_cache to a directory outside`,
  );
  return undefined;
}

function hasWelcome(settings: Settings, request: Request, wiring: Wiring): boolean {
  return (triedFile(wiring) ?? indexFile(settings, request, wiring)) !== undefined;
}

interface Asked {
  request: Request;
  sentUri: string;
  host: Host;
  settings: Settings;
  query: Query;
  trail: Trail;
  cache: string | undefined;
  remember: Remember;
}

async function answerAfresh(asked: Asked): Promise<Reply> {
  const { request, host, settings, query, trail } = asked;
  await host.pace.reserve(0);
  const job = jobFor(settings, trail, host.pace, host.warn);
  job.isGuarded = host.wiring().isGuarded;
  if (settings.printDebug) job.trace = [];
  const lap = stopwatch(job);
  // Under `merge_slashes off`, a doubled slash would slip past patterns on the URI.
  const directory = directoryAt(withSlash(request.path), fromSegments(segmentsOf(request.uri)));
  let view: View | undefined;
  const viewOf = (): View => (view ??= chooseView(settings, query, request.accept));
  const withStats = (): boolean =>
    query.archive === undefined && query.latest === undefined && measuresAll(settings, query, viewOf());
  const admission = await admit(job, directory, trail, request, asked.sentUri, host.wiring(), withStats);
  if (admission.kind !== 'admitted') return admission;
  lap('scan');
  const offer = await offerOf(job, directory, admission.all);
  lap('visibility');

  if (query.archive !== undefined) return archiveDownload(job, offer, query.archive, request, asked.cache, host);
  if (query.latest === undefined) return listingReply(asked, job, offer, viewOf(), lap);
  const name = await latestMatch(job.pace, offer.contents, query.latest);
  if (name === undefined) throw denial(404, `no stable version in ${directory.uri} matches ${query.latest}`);
  return { kind: 'redirect', status: 302, location: encodePath(name) };
}

async function listingReply(
  asked: Asked,
  job: Job,
  offer: Offer,
  view: View,
  lap: (stage: string) => void,
): Promise<Reply> {
  const { request, settings, query } = asked;
  reportRules(job, offer);
  if (settings.directorySizes && (view.needs.stats || (query.sortKey ?? settings.sort?.key) === 'size')) {
    const totals = await asked.remember('totals', () => totalsOf(job, offer));
    applyTotals(offer, totals);
    lap('totals');
  }
  const listing = await assemble(job, offer, query, view);
  lap('order and stat');
  const rendered = await renderListing(view, listing, job.pace);
  lap('render');

  if (job.trace) {
    const report = debugReport(request.variables, view.template, listing, job.trace);
    if (rendered.mediaType === 'text/html')
      rendered.pieces.push(`<pre class="autols-debug">\n${escapeHtml(report.join('\n'))}</pre>\n`);
    else report.forEach(job.warn);
  }
  return toPage(rendered, view, listing, asked.host.wiring());
}

function stopwatch({ trace }: Job): (stage: string) => void {
  let last = Date.now();
  return (stage) => {
    trace?.push(`${stage}: ${Date.now() - last} ms`);
    last = Date.now();
  };
}
