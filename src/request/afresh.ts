// scan → visibility → order → render → reply
import type { Command } from '../config/settings/choices';
import type { Wiring } from '../config/wiring/resolve';
import { assemble, measuresAll } from '../listing/assemble';
import type { Answer, Job } from '../listing/model/job';
import type { Offer } from '../listing/model/listing';
import type { Query } from '../listing/model/query';
import { offerOf } from '../listing/offer';
import { directoryAt } from '../listing/scan/scan';
import type { Trail } from '../listing/visibility/trail';
import { debugReport } from '../output/debug';
import { renderListing } from '../output/page';
import { chooseView, type View } from '../output/view';
import { fault } from '../platform/fault';
import { escapeHtml } from '../platform/text/escape';
import { fromSegments, segmentsOf, withSlash } from '../platform/text/paths';
import { admit } from './admit';
import type { Reply } from './model/reply';
import type { Request } from './model/request';
import { toDownload, toPage } from './page';

export interface Asked {
  job: Job;
  request: Request;
  /** The request's target as the client wrote it. */
  sentUri: string;
  query: Query;
  trail: Trail;
  wiring: Wiring;
}

export async function answerAfresh({ job, request, sentUri, query, trail, wiring }: Asked): Promise<Reply> {
  const { settings } = job;
  const { command } = query;
  await job.pace.reserve(0);
  const lap = stopwatch(job);
  // Under `merge_slashes off`, a doubled slash would slip past patterns on the URI.
  const directory = directoryAt(withSlash(request.path), fromSegments(segmentsOf(request.uri)));
  let chosen: Promise<View> | undefined;
  const choose = (): Promise<View> => (chosen ??= chooseView(settings, query, request.accept, job.store));
  const admission = await admit(job, directory, trail, request, sentUri, wiring, () =>
    command ? Promise.resolve(false) : choose().then((view) => measuresAll(settings, query, view)),
  );
  if (admission.kind !== 'admitted') return admission;
  lap('scan');
  const offer = await offerOf(job, directory, admission.all);
  lap('visibility');

  if (command) {
    const answer = await runCommand(job, offer, command.name, command.value);
    return answer.kind === 'link'
      ? { kind: 'redirect', status: 302, location: answer.href }
      : toDownload(answer, wiring);
  }
  offer.curator?.report();
  const view = await choose();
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
  return toPage(rendered, view, listing, wiring);
}

function runCommand(job: Job, offer: Offer, name: Command, value: string): Promise<Answer> {
  const run = job.features.map(({ commands }) => commands?.[name]).find(Boolean);
  if (!run) throw fault(`no feature answers "${name}"`);
  return run(job, offer, value);
}

function stopwatch({ trace }: Job): (stage: string) => void {
  let last = Date.now();
  return (stage) => {
    trace?.push(`${stage}: ${Date.now() - last} ms`);
    last = Date.now();
  };
}
