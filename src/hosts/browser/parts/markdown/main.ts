// The entry point of the part `markdown.html`, which renders a Markdown file for the viewer with the renderer and the
// sanitiser of READMEs. The browser has fetched the file by its own URL, so nginx's access rules for it have applied.
import { renderMarkdown } from 'markdown-renderer';
import { create, get, markPressed } from '../../dom';
import type { Viewer } from '../../extras/presenter';
import type { Row } from '../../rows';
import { offerPart } from '../offer';
import { createScheduler } from '../pauses';
import { adaptLinks, scrollToLinkedSection } from './links';

export interface MarkdownPart {
  /** Returns the element with the formatted text. Throws if the text passes one of the renderer's limits. */
  render(text: string, row: Row, viewer: Viewer, signal: AbortSignal): Promise<HTMLElement>;
  /** Shows the formatted text, with a button that switches to its source and back. */
  display(article: HTMLElement, source: HTMLElement, viewer: Viewer, onShowSource: () => void): void;
}

const sourceButton = get('#show-source');
sourceButton.remove();
sourceButton.hidden = false;

offerPart('markdown', {
  async render(text, row, viewer, signal) {
    const parts = await renderMarkdown(text, 'outsideImages' in viewer.dialog.dataset, createScheduler(signal));
    // Images in a <template> do not load, so none is requested before its URL has been resolved.
    const { content } = create('template', {
      innerHTML: parts.map((part) => (typeof part === 'string' ? part : part.ifThere)).join(''),
    });
    const article = create('article', { className: 'prose', dir: 'auto', tabIndex: 0 });
    adaptLinks(content, article, row, viewer);
    article.append(content);
    return article;
  },

  display(article, source, viewer, onShowSource) {
    const show = (element: HTMLElement): void => {
      markPressed(sourceButton, element === source);
      viewer.display([element], [sourceButton]);
    };
    sourceButton.onclick = () => {
      show(article.isConnected ? source : article);
      if (source.isConnected) onShowSource();
    };
    show(article);
    // A swipe on a table that is wider than the screen has to scroll it.
    for (const table of article.querySelectorAll('table')) table.toggleAttribute('data-no-swipe', true);
    scrollToLinkedSection(article);
  },
});
