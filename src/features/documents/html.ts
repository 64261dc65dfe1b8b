// Turns a header, README or footer into the HTML that goes into the page.
import { fillIn, phrase } from '../../config/language/translations';
import type { Directory } from '../../listing/model/entries';
import type { Job } from '../../listing/model/job';
import { abortsRequest, messageOf } from '../../platform/errors';
import type { Scheduler } from '../../platform/scheduler';
import { encodePath, escapeHtml, legible } from '../../platform/text/escaping/escape';
import type { Document } from './files';
import { resolveRelativeLinks } from './links';
import { renderMarkdown } from './markdown/render.lazy';
import type { RenderedMarkdown } from './prose';

/**
 * The bytes of memory that the built-in engine takes per byte of ordinary Markdown. A text dense with markup takes
 * more, which shows while it is rendered.
 */
const MEMORY_PER_MARKDOWN_BYTE = 500;

/**
 * Only an HTML file that the operator named exactly is passed through. Markdown is sanitised, and all else is escaped.
 * Markdown that cannot be rendered is shown as plain text, with a warning.
 */
export async function documentHtml({ name, format, text }: Document, job: Job, directory: Directory): Promise<string> {
  if (format === 'html') return extractBody(text);
  if (format === 'link') {
    const link = `<a href="${encodePath(name)}">${escapeHtml(legible(name))}</a>`;
    return `<p>${fillIn(escapeHtml(phrase(job.translations, 'too-large')), () => link)}</p>`;
  }
  if (format === 'nfo') return `<pre class="nfo" tabindex="0">\n${escapeHtml(text)}</pre>`;
  if (format === 'markdown') {
    const { outsideImages } = job.settings;
    const key = `markdown ${String(outsideImages)} ${text}`;
    const { prose, problem = '' } = await job.store.remember(key, () =>
      tryRenderMarkdown(text, outsideImages, job.scheduler),
    );
    if (prose) return resolveRelativeLinks(prose, job, directory);
    job.warn(`${directory.path}${name} is shown as plain text: ${problem}`);
  }
  return `<pre class="plain">\n${escapeHtml(text)}</pre>`;
}

/** Returns a failure as `problem` rather than throwing, so that it is cached and the costly attempt not repeated. */
async function tryRenderMarkdown(
  text: string,
  outsideImages: boolean,
  scheduler: Scheduler,
): Promise<{ prose?: RenderedMarkdown; problem?: string }> {
  await scheduler.reserveMemory(text.length * MEMORY_PER_MARKDOWN_BYTE);
  try {
    const prose = await renderMarkdown(text, outsideImages, scheduler);
    return { prose };
  } catch (error) {
    if (abortsRequest(error)) throw error;
    return { problem: messageOf(error) };
  }
}

/**
 * Returns only what belongs inside <body>. Headers written for other servers often include the start of a page, and
 * footers its end.
 */
function extractBody(html: string): string {
  const opening = /<body(?:\s[^>]*)?>/i.exec(html) ?? /<\/head\s*>/i.exec(html);
  const rest = opening ? html.slice(opening.index + opening[0].length) : html;
  const end = rest.search(/<\/(?:body|html)\s*>/i);
  return end < 0 ? rest : rest.slice(0, end);
}
