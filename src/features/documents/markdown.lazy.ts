import MarkdownIt from 'markdown-it';
import type Token from 'markdown-it/lib/token.mjs';
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { ordinary } from '../../platform/engine/strings';
import type { Pace } from '../../platform/pace';
import { escapeHtml } from '../../platform/text/escape';
import { limitWork, renderInTurns } from './markdown-limits';

/** Keeps the ids of an uploaded text apart from those of the page. */
const ANCHOR_PREFIX = 'doc-';

const hasScheme = (url: string): boolean => /^[a-z][a-z\d+.-]*:/i.test(url);

/** CommonMark with tables, made safe for a text that anyone may have uploaded. Throws if it is too intricate. */
export function renderMarkdown(source: string, pace: Pace): Promise<string> {
  const markdown = new MarkdownIt('default', { html: false, maxNesting: 20 } as MarkdownIt['options']);
  markdown.validateLink = (url) =>
    !hasScheme(url) || /^(?:https?|ftps?|rsync|git|ssh|mailto|magnet|tel|ircs?|xmpp):/i.test(url);
  limitWork(markdown);

  const { rules } = markdown.renderer;
  const renderImage = rules.image;
  // An image from elsewhere would tell its host about every visitor, so it becomes a link.
  rules.image = (tokens, index, options, environment, renderer) => {
    const image = tokens[index];
    const url = image.attrGet('src') ?? '';
    image.attrSet('loading', 'lazy');
    if (renderImage && !hasScheme(url) && !url.startsWith('//'))
      return renderImage(tokens, index, options, environment, renderer);
    const label = escapeHtml(renderer.renderInlineAsText(image.children ?? [], options, environment) || url);
    return image.level > 0 && isInLink(tokens, index) ? label : `<a href="${escapeHtml(url)}">${label}</a>`;
  };

  const uses = dictionary<number>();
  return renderInTurns(markdown, source, pace, (tokens) => adaptTokens(tokens, uses)).then(ordinary);
}

function isInLink(tokens: Token[], index: number): boolean {
  let at = index;
  while (at > 0 && !tokens[at].type.startsWith('link_')) at--;
  return tokens[at].type === 'link_open';
}

/** Gives headings the anchors that a table of contents expects, and does without `style`, which a CSP blocks. */
function adaptTokens(tokens: Token[], uses: Dictionary<number>): void {
  tokens.forEach((token, index) => {
    const style = token.attrGet('style');
    if (style !== null) token.attrs = [['class', style.replace('text-align:', 'align-')]];
    if (token.type === 'heading_open') {
      const slug = tokens[index + 1].content
        .slice(0, 200)
        .toLowerCase()
        .replace(/[!-,./:-@[-^`{-~]/g, '')
        .replace(/\s/g, '-');
      const earlier = uses[slug] ?? 0;
      uses[slug] = earlier + 1;
      token.attrSet('id', ANCHOR_PREFIX + slug + (earlier > 0 ? `-${earlier}` : ''));
    }
    for (const child of token.children ?? []) {
      const href = child.type === 'link_open' ? (child.attrGet('href') ?? '') : '';
      if (href.startsWith('#')) child.attrSet('href', `#${ANCHOR_PREFIX}${href.slice(1)}`);
    }
  });
}
