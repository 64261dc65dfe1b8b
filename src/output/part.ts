import { blankListing } from '../listing/blank';
import type { Job } from '../listing/model/job';
import { encodePage } from './page';
import { renderTemplate } from './template/render';
import { partTemplate } from './view';

/** It shows no directory, so it is the same for all. It is UTF-8, as `fetch` reads any text. */
export async function renderPart(job: Job, name: string): Promise<Buffer> {
  const template = await partTemplate(job.settings, name, job.store);
  const pieces = await renderTemplate(template, blankListing(job), job.scheduler);
  return encodePage({ mediaType: 'text/html', charset: 'utf-8', pieces });
}
