// scan → visibility → order → render → reply
import { COMMANDS_FOR_ONE_FILE, type Command } from '../config/settings/choices';
import type { LocationConfig } from '../config/nginx/location-config';
import { assemble, measuresAll } from '../listing/assemble';
import type { Contents } from '../listing/model/entries';
import type { CommandResult, Job } from '../listing/model/job';
import type { VisibleDirectory } from '../listing/model/listing';
import type { Query } from '../listing/model/query';
import { applyVisibility } from '../listing/visible-directory';
import { readChainAhead, withOverrides } from '../listing/overrides/chain';
import { directoryAt, scan } from '../listing/scan/scan';
import type { PathInTree } from '../listing/visibility/path-in-tree';
import { debugReport } from '../output/debug';
import { renderListing } from '../output/page';
import { renderPart } from '../output/part';
import { chooseView, type View } from '../output/view';
import { appError } from '../platform/errors';
import { escapeHtml } from '../platform/text/escaping/escape';
import { fromSegments, segmentsOf, withSlash } from '../platform/text/parsing/paths';
import { admit } from './admit';
import type { Reply } from './model/reply';
import type { Request } from './model/request';
import { toContent, toDownload, toPage } from './to-reply';

export interface Asked {
  job: Job;
  request: Request;
  /** The request's target as the client wrote it. */
  sentUri: string;
  query: Query;
  pathInTree: PathInTree;
  locationConfig: LocationConfig;
}

export async function answerAfresh({
  job: ofLocation,
  request,
  sentUri,
  query,
  pathInTree,
  locationConfig,
}: Asked): Promise<Reply> {
  const { command, part } = query;
  await ofLocation.scheduler.reserveMemory(0);
  const lap = stopwatch(ofLocation);
  // Under `merge_slashes off`, a doubled slash would slip past patterns on the URI.
  const directory = directoryAt(withSlash(request.path), fromSegments(segmentsOf(request.uri)));
  if (ofLocation.settings.overrides.length > 0) await readChainAhead(ofLocation, directory);
  const job = withOverrides(ofLocation, directory);
  const { settings } = job;
  let chosen: Promise<View> | undefined;
  const choose = (): Promise<View> => (chosen ??= chooseView(settings, query, request.accept, job.store));
  const read = async (): Promise<Contents> => {
    const view = command ? undefined : await choose();
    return scan(job, directory, view !== undefined && measuresAll(settings, query, view));
  };
  const readsNames = part === undefined && !(command && COMMANDS_FOR_ONE_FILE.includes(command.name));
  const admission = await admit(
    job,
    directory,
    pathInTree,
    request,
    sentUri,
    locationConfig,
    readsNames ? read : undefined,
  );
  if (admission.kind !== 'admitted') return admission;
  if (part !== undefined) return answerPart(job, part, locationConfig);
  lap('scan');
  const { all } = admission;
  const visibleDirectory: VisibleDirectory = readsNames
    ? await applyVisibility(job, directory, all)
    : { directory, all, contents: all };
  lap('visibility');

  if (command) {
    const answer = await runCommand(job, visibleDirectory, command.name, command.value, query);
    if (answer.kind === 'link') return { kind: 'redirect', status: 302, location: answer.href };
    return answer.kind === 'file' ? toDownload(answer, locationConfig) : toContent(answer, locationConfig);
  }
  visibleDirectory.releaseLayout?.report();
  const view = await choose();
  const listing = await assemble(job, visibleDirectory, query, view);
  lap('order and stat');
  const rendered = await renderListing(view, listing, job.scheduler);
  lap('render');
  if (job.trace) {
    const report = debugReport(request.variables, view.template, listing, job.trace);
    if (rendered.mediaType === 'text/html')
      rendered.pieces.push(`<pre class="autols-debug">\n${escapeHtml(report.join('\n'))}</pre>\n`);
    else report.forEach(job.warn);
  }
  return toPage(rendered, view, listing, locationConfig);
}

/** No uploaded file can have the header, so the page's script knows by it what it may run. */
async function answerPart(job: Job, name: string, locationConfig: LocationConfig): Promise<Reply> {
  const body = await renderPart(job, name);
  const headers = { 'X-Autols-Part': '1', 'Cache-Control': 'private, no-cache', Vary: 'Accept-Language' };
  return toContent({ kind: 'bytes', body, mediaType: 'text/html', headers }, locationConfig);
}

function runCommand(
  job: Job,
  visibleDirectory: VisibleDirectory,
  name: Command,
  value: string,
  query: Query,
): Promise<CommandResult> {
  const run = job.features.map(({ commands }) => commands?.[name]).find(Boolean);
  if (!run) throw appError(`no feature answers "${name}"`);
  return run(job, visibleDirectory, value, query);
}

function stopwatch({ trace }: Job): (stage: string) => void {
  let last = Date.now();
  return (stage) => {
    trace?.push(`${stage}: ${Date.now() - last} ms`);
    last = Date.now();
  };
}
