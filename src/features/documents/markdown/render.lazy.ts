import MarkdownIt from 'markdown-it';
import footnotes from 'markdown-it-footnote';
import { toUnicodeString } from '../../../platform/engine/strings';
import { inBatches, type Pace } from '../../../platform/pace';
import type { Prose } from '../prose';
import { isHarmless } from './allowed';
import { adaptInline, markAlertsAndTasks, singleTildes, withoutFrontMatter } from './github';
import { limitWork } from './limits';
import { sanitizer } from './sanitize';
import { parseBlocks, renderInTurns } from './turns';

/** GitHub's Markdown, made safe for a text that anyone may have uploaded. Throws if it is too intricate. */
export async function renderMarkdown(source: string, showsOutsideImages: boolean, pace: Pace): Promise<Prose> {
  const markdown = new MarkdownIt('default', { html: true, maxNesting: 20 } as MarkdownIt['options']);
  markdown.validateLink = isHarmless;
  markdown.use(footnotes).use(singleTildes).inline.ruler.disable('footnote_inline');
  limitWork(markdown);

  const environment = {};
  const tokens = await parseBlocks(markdown, withoutFrontMatter(source), environment, pace);
  markAlertsAndTasks(tokens);
  const cleaner = sanitizer(showsOutsideImages);
  const pieces = await renderInTurns(markdown, tokens, environment, pace, adaptInline);
  await inBatches(pace, toUnicodeString(pieces.join('')).split('<'), cleaner.feed);
  return cleaner.end();
}
