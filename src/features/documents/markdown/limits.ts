// Limits the work that one Markdown text may cause.
//
// markdown-it is written for engines that collect garbage and append to strings in place. No version of the built-in
// engine does either, so time and memory would be quadratic in the length of a text. We therefore add rules to the
// parser that match nothing. They only count the steps taken and estimate the characters copied, and throw when either
// passes its limit. Counting rather than timing gives the same result on every engine and machine.
import type MarkdownIt from 'markdown-it';

/** How many characters may be copied or rescanned in all. Real documents stay far below this. */
const MAX_WORK = 1e8;
/** How many blocks, block tokens and inline constructs a text may have in all. */
const MAX_STEPS = 64000;
/** Plain text that the parser has gathered becomes a token at this length, so that appending to it stays cheap. */
const MAX_PENDING = 256;

/** Installs the counting rules. Afterwards, parsing a text that is built to be slow throws an error. */
export function limitWork(markdown: MarkdownIt): void {
  let work = 0;
  let steps = 0;
  const spend = (characters: number): void => {
    work += characters;
    if (work > MAX_WORK || ++steps > MAX_STEPS) throw new Error('the text is too intricate');
  };

  // `normalize` is not needed, as `decodeText` has dealt with line ends and NUL already. The others are not used.
  markdown.core.ruler.disable(['normalize', 'linkify', 'replacements', 'smartquotes']);
  markdown.inline.ruler.disable('linkify');
  let isCountingTokens = false;
  markdown.block.ruler.before('table', 'limit_work', (state, line) => {
    // A table makes three tokens for each cell, even one that the text leaves out, so tokens are counted as well.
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
  // Escaping rescans a text for each character that it replaces. Attributes are counted at every use, because one
  // reference definition can serve many hyperlinks.
  const spendOnEscaping = (text: string): void => {
    work +=
      text.length *
      (8 + (text.split('"').length + text.split('<').length + text.split('>').length + text.split('&').length) / 4);
  };
  markdown.core.ruler.push('limit_work', ({ tokens }) => {
    for (const token of tokens) {
      for (const part of token.children ?? [token]) {
        if (part.content.length > MAX_PENDING && part.type !== 'html_block') spendOnEscaping(part.content);
        // The `start` of a list is a number and has no length, so this test skips it.
        for (const attribute of part.attrs ?? []) if (attribute[1].length > 0) spendOnEscaping(attribute[1]);
        if (work > MAX_WORK) spend(0);
      }
    }
  });
  markdown.inline.ruler.before('text', 'limit_work', (state, silent) => {
    spend(state.src.length);
    // The rule for line breaks looks for trailing spaces in the pending text, so that is kept before a newline.
    if (!silent && state.pending.length > MAX_PENDING && state.src.charCodeAt(state.pos) !== 0x0a) state.pushPending();
    return false;
  });
}
