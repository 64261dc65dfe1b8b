// Renders a deferred part: a file that a template names with `<!--[Defer?File=more.html]-->`.
//
// A deferred part holds what most visitors never need, such as the modern theme's viewer. The `Defer` tag leaves the
// file out of the page and prints only its URL, `?part=more.html`, which the page's script fetches on first use. The
// file is a template itself. It is rendered with the settings and language of the page but without entries, so the
// directory is not scanned for it, and `autols build` writes it only once for a whole site. A visitor can ask only for
// the files that the page's template defers (see `partTemplate`).
import { blankListing } from '../listing/blank';
import type { Job } from '../listing/model/job';
import { encodePage } from './page';
import { renderTemplate } from './template/render';
import { partTemplate } from './view';

/** The result is UTF-8 whatever `$autols_charset` says, because a browser's `fetch` decodes all text as UTF-8. */
export async function renderPart(job: Job, name: string): Promise<Buffer> {
  const template = await partTemplate(job.settings, name, job.store);
  const pieces = await renderTemplate(template, blankListing(job), job.scheduler);
  return encodePage({ mediaType: 'text/html', charset: 'utf-8', pieces });
}
