import MarkdownIt from 'markdown-it';
import footnotes from 'markdown-it-footnote';
import { toUnicodeString } from '../../../platform/engine/strings';
import { inBatches, type Scheduler } from '../../../platform/scheduler';
import type { Prose } from '../prose';
import { isHarmless } from './allowed';
import { adaptInline, markAlertsAndTasks, singleTildes, withoutFrontMatter } from './github';
import { limitWork } from './limits';
import { sanitizer } from './sanitize';
import { parseBlocks, renderWithPauses } from './pauses';

/** GitHub's Markdown, made safe for a text that anyone may have uploaded. Throws if it is too intricate. */
export async function renderMarkdown(
  source: string,
  showsOutsideImages: boolean,
  scheduler: Scheduler,
): Promise<Prose> {
  const markdown = new MarkdownIt('default', { html: true, maxNesting: 20 } as MarkdownIt['options']);
  markdown.validateLink = isHarmless;
  markdown.use(footnotes).use(singleTildes).inline.ruler.disable('footnote_inline');
  limitWork(markdown);

  const environment = {};
  const tokens = await parseBlocks(markdown, withoutFrontMatter(source), environment, scheduler);
  markAlertsAndTasks(tokens);
  const cleaner = sanitizer(showsOutsideImages);
  const pieces = await renderWithPauses(markdown, tokens, environment, scheduler, adaptInline);
  await inBatches(scheduler, toUnicodeString(pieces.join('')).split('<'), cleaner.feed);
  return cleaner.end();
}
