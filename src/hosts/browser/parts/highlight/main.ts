// The entry point of the part `highlight.html`, which colours source code in the viewer.
import { offerPart } from '../offer';
import { createScheduler } from '../pauses';
import { colourStart } from './colour';
import { highlighter } from './languages';

/** The time that one file may take in all. What has not been coloured by then stays plain. */
const MAX_MILLISECONDS = 3000;

export interface CodeBlock {
  /** An element that holds only text. */
  element: HTMLElement;
  /** A name or an alias that highlight.js has for the language. A block in an unknown language stays plain. */
  language: string;
}

export interface HighlightPart {
  colour(blocks: CodeBlock[], signal: AbortSignal): Promise<void>;
}

offerPart('highlight', {
  async colour(blocks, signal) {
    const scheduler = createScheduler(signal);
    let timeLeft = MAX_MILLISECONDS;
    for (const { element, language } of blocks.filter((block) => highlighter.getLanguage(block.language))) {
      const coloured = document.createDocumentFragment();
      let rest = element.textContent;
      while (rest !== '' && timeLeft > 0) {
        const startedAt = performance.now();
        const piece = colourStart(rest, language);
        rest = rest.slice(piece.textContent.length);
        coloured.append(piece);
        timeLeft -= performance.now() - startedAt;
        await scheduler.yieldIfDue();
      }
      element.replaceChildren(coloured, rest);
    }
    if (timeLeft <= 0) console.info('autols: colouring takes too long, so the rest of the text stays plain');
  },
});
