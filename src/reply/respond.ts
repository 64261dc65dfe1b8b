// request → settings → scan → visibility → order → render → reply
import { archiveDownload } from '../archive/download';
import { cacheOf } from '../cache/find';
import { FORGETFUL, throughCache, type Remember } from '../cache/pages';
import { denial } from '../fault';
import type { Job } from '../job';
import { assemble } from '../listing/assemble';
import { latestMatch } from '../listing/latest';
import { offerOf, reportRules, type Offer } from '../listing/offer';
import { applyTotals, totalsOf } from '../listing/totals';
import { debugReport } from '../render/debug';
import { renderListing } from '../render/page';
import { chooseView } from '../render/view';
import { parseQuery, type Query } from '../request/query';
import type { Request } from '../request/request';
import { directoryAt } from '../scan/scan';
import { readSettings } from '../settings/read';
import type { Settings } from '../settings/table';
import { encodePath, escapeHtml } from '../text/escape';
import { fromSegments, segmentsOf, withSlash } from '../text/paths';
import { trailOf } from '../visibility/trail';
import type { Wiring } from '../wiring/resolve';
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
  const answer = (remember: Remember): Promise<Reply> =>
    answerAfresh({ request, sentUri, host, settings, query, remember });

  const cache = cacheOf(request);
  const isListing =
    request.method !== 'POST' && request.uri.endsWith('/') && query.archive === undefined && query.latest === undefined;
  const isCacheable =
    isListing && !settings.printDebug && settings.cacheTtl > 0 && !hasWelcome(settings, request, host.wiring());
  return cache !== undefined && isCacheable
    ? throughCache({ cache, request, settings, host }, answer)
    : answer(FORGETFUL);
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
  remember: Remember;
}

async function answerAfresh(asked: Asked): Promise<Reply> {
  const { request, host, settings, query } = asked;
  const trail = trailOf(request, settings);
  const job: Job = {
    settings,
    root: trail.root,
    pace: host.pace,
    warn: host.warn,
    trace: settings.printDebug ? [] : undefined,
  };
  const lap = stopwatch(job);
  // Under `merge_slashes off`, a doubled slash would slip past patterns on the URI.
  const directory = directoryAt(withSlash(request.path), fromSegments(segmentsOf(request.uri)));
  const admission = await admit(job, directory, trail, request, asked.sentUri, host.wiring());
  if (admission.kind !== 'admitted') return admission;
  lap('scan');
  const offer = await offerOf(job, directory, admission.all);
  lap('visibility');

  if (query.archive !== undefined) return archiveDownload(job, offer, query.archive, request, host);
  if (query.latest === undefined) return listingReply(asked, job, offer, lap);
  const name = await latestMatch(job.pace, offer.contents, query.latest);
  if (name === undefined) throw denial(404, `no stable version in ${directory.uri} matches ${query.latest}`);
  return { kind: 'redirect', status: 302, location: encodePath(name) };
}

async function listingReply(asked: Asked, job: Job, offer: Offer, lap: (stage: string) => void): Promise<Reply> {
  const { request, settings, query } = asked;
  const view = chooseView(settings, query, request.accept);
  lap('template');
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
