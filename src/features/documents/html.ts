import { fillIn, phrase } from '../../config/language/translations';
import type { Directory } from '../../listing/model/entries';
import type { Job } from '../../listing/model/job';
import { abortsRequest, messageOf } from '../../platform/errors';
import type { Scheduler } from '../../platform/scheduler';
import { encodePath, escapeHtml, legible } from '../../platform/text/escaping/escape';
import type { Document } from './files';
import { withLinksChecked } from './links';
import { renderMarkdown } from './markdown/render.lazy';
import type { Prose } from './prose';

/** For prose on the built-in engine. A dense text takes more, which shows as it is rendered. */
const MEMORY_PER_MARKDOWN_BYTE = 500;

/** A header, README or footer as markup. Only a file that the operator named is passed through as HTML. */
export async function documentHtml({ name, format, text }: Document, job: Job, directory: Directory): Promise<string> {
  if (format === 'html') return bodyOf(text);
  if (format === 'link') {
    const link = `<a href="${encodePath(name)}">${escapeHtml(legible(name))}</a>`;
    return `<p>${fillIn(escapeHtml(phrase(job.translations, 'too-large')), () => link)}</p>`;
  }
  if (format === 'nfo') return `<pre class="nfo" tabindex="0">\n${escapeHtml(text)}</pre>`;
  if (format === 'markdown') {
    const { outsideImages } = job.settings;
    const key = `markdown ${String(outsideImages)} ${text}`;
    const { prose, problem = '' } = await job.store.remember(key, () =>
      tryMarkdown(text, outsideImages, job.scheduler),
    );
    if (prose) return withLinksChecked(prose, job, directory);
    job.warn(`${directory.path}${name} is shown as plain text: ${problem}`);
  }
  return `<pre class="plain">\n${escapeHtml(text)}</pre>`;
}

async function tryMarkdown(
  text: string,
  outsideImages: boolean,
  scheduler: Scheduler,
): Promise<{ prose?: Prose; problem?: string }> {
  await scheduler.reserveMemory(text.length * MEMORY_PER_MARKDOWN_BYTE);
  try {
    const prose = await renderMarkdown(text, outsideImages, scheduler);
    return { prose };
  } catch (error) {
    if (abortsRequest(error)) throw error;
    return { problem: messageOf(error) };
  }
}

/** Headers written for other servers often bring a page head, and footers the end of the page. */
function bodyOf(html: string): string {
  const opening = /<body(?:\s[^>]*)?>/i.exec(html) ?? /<\/head\s*>/i.exec(html);
  const rest = opening ? html.slice(opening.index + opening[0].length) : html;
  const end = rest.search(/<\/(?:body|html)\s*>/i);
  return end < 0 ? rest : rest.slice(0, end);
}
