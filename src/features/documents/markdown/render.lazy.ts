// Renders Markdown as GitHub does, for a text that anyone may have uploaded. This is a lazy module, so only requests
// that render Markdown pay for loading markdown-it.
//
// The text is parsed into blocks and rendered to HTML in small steps, so that other requests are served in between
// (pauses.ts). Meanwhile the work is counted, and a text that is built to be slow is given up (limits.ts). Raw HTML is
// allowed in the source, so the whole result then goes through the sanitiser (sanitize.ts), which alone decides what
// reaches the page.
//
// The viewer runs this same code in the browser; see hosts/browser/parts/markdown/renderer.d.ts.
import MarkdownIt from 'markdown-it';
import footnotes from 'markdown-it-footnote';
import { countsUtf16, toUnicodeString } from '../../../platform/engine/strings';
import { inBatches, type Scheduler } from '../../../platform/scheduler';
import type { RenderedMarkdown } from '../prose';
import { hasAllowedScheme } from './allowed';
import { adaptInline, markAlertsAndTasks, singleTildes, withoutFrontMatter } from './github';
import { limitWork } from './limits';
import { createSanitizer } from './sanitize';
import { parseBlocks, renderWithPauses } from './pauses';

/** Throws if the text passes a limit. The parser is made anew each time, since its added rules keep state. */
export async function renderMarkdown(
  source: string,
  showsOutsideImages: boolean,
  scheduler: Scheduler,
): Promise<RenderedMarkdown> {
  const markdown = new MarkdownIt('default', { html: true, maxNesting: 20 } as MarkdownIt['options']);
  markdown.validateLink = hasAllowedScheme;
  markdown.use(footnotes).use(singleTildes).inline.ruler.disable('footnote_inline');
  limitWork(markdown);

  const environment = {};
  const tokens = await parseBlocks(markdown, withoutFrontMatter(source), environment, scheduler);
  markAlertsAndTasks(tokens);
  const htmlSanitizer = createSanitizer(showsOutsideImages);
  const pieces = await renderWithPauses(markdown, tokens, environment, scheduler, adaptInline);
  // Only the built-in engine has byte strings, and a browser lacks the Buffer that converts them.
  const html = countsUtf16() ? pieces.join('') : toUnicodeString(pieces.join(''));
  await inBatches(scheduler, html.split('<'), htmlSanitizer.feed);
  return htmlSanitizer.end();
}
