// markdown-it is written for engines that collect garbage and append to strings in place. Every version of
// njs's built-in engine does neither, which would make its time and memory quadratic in the length of a text.
import type MarkdownIt from 'markdown-it';

/** Characters that may be copied or rescanned in all; real documents stay far below. */
const MAX_WORK = 1e8;
const MAX_STEPS = 64000;
const MAX_PENDING = 256;

/** Afterwards, parsing a text that is built to be slow throws instead. The count is the same on every engine. */
export function limitWork(markdown: MarkdownIt): void {
  let work = 0;
  let steps = 0;
  const spend = (characters: number): void => {
    work += characters;
    if (work > MAX_WORK || ++steps > MAX_STEPS) throw new Error('the text is too intricate');
  };

  // decodeText has dealt with line ends and NUL already.
  markdown.core.ruler.disable(['normalize', 'linkify', 'replacements', 'smartquotes']);
  markdown.inline.ruler.disable('linkify');
  let isCountingTokens = false;
  markdown.block.ruler.before('table', 'limit_work', (state, line) => {
    // A table makes three tokens for each cell, whether or not the text fills it.
    if (!isCountingTokens) {
      const push = state.push.bind(state);
      state.push = (type, tag, nesting) => {
        spend(0);
        return push(type, tag, nesting);
      };
    }
    isCountingTokens = true;
    const length = state.eMarks[line] - state.bMarks[line];
    spend((length * length) / 16);
    return false;
  });
  // Escaping rescans a text for each character that it replaces, and one definition can serve many links.
  const spendOnEscaping = (text: string): void => {
    work +=
      text.length *
      (8 + (text.split('"').length + text.split('<').length + text.split('>').length + text.split('&').length) / 4);
  };
  markdown.core.ruler.push('limit_work', ({ tokens }) => {
    for (const token of tokens) {
      for (const part of token.children ?? [token]) {
        if (part.content.length > MAX_PENDING && part.type !== 'html_block') spendOnEscaping(part.content);
        // The start of a list is a number.
        for (const attribute of part.attrs ?? []) if (attribute[1].length > 0) spendOnEscaping(attribute[1]);
        if (work > MAX_WORK) spend(0);
      }
    }
  });
  markdown.inline.ruler.before('text', 'limit_work', (state, silent) => {
    spend(state.src.length);
    // The rule for line breaks looks back at the pending text, so that must stay before a newline.
    if (!silent && state.pending.length > MAX_PENDING && state.src.charCodeAt(state.pos) !== 0x0a) state.pushPending();
    return false;
  });
}
