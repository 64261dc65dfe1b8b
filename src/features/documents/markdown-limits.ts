// markdown-it is written for engines that collect garbage and append to strings in place. Every version of
// njs's built-in engine does neither, which would make its time and memory quadratic in the length of a text.
import type MarkdownIt from 'markdown-it';
import type Token from 'markdown-it/lib/token.mjs';
import type { Pace } from '../../platform/pace';

/** Characters that may be copied or rescanned in all; real documents stay far below. */
const MAX_WORK = 1e8;
const MAX_STEPS = 64000;
const MAX_PENDING = 256;
const LONG_TEXT = 16384;
const TOKENS_PER_PIECE = 32;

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
  markdown.inline.ruler.disable(['linkify', 'html_inline']);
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
        if (part.content.length > MAX_PENDING) spendOnEscaping(part.content);
        for (const attribute of part.attrs ?? []) spendOnEscaping(attribute[1]);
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

/**
 * The library's own steps, on a few tokens at a time, so that other requests get in and no long string is appended
 * to. `adapt` sees each run of tokens before it is rendered.
 */
export async function renderInTurns(
  markdown: MarkdownIt,
  source: string,
  pace: Pace,
  adapt: (tokens: Token[]) => void,
): Promise<string> {
  const environment = {};
  const tokens: Token[] = [];
  const state = new markdown.block.State(source, markdown, environment, tokens);
  let resumeAt = 0;
  let startedAt = 0;
  markdown.block.ruler.before('limit_work', 'pause', (_, line, endLine) => {
    if (state.level > 0 || line === startedAt || !pace.isDue()) return false;
    resumeAt = line;
    state.line = endLine;
    return true;
  });
  while (resumeAt < state.lineMax) {
    // One list or table cannot pause, and can be all that is left.
    await (source.length - state.bMarks[resumeAt] > LONG_TEXT ? pace.pause() : pace.breathe());
    startedAt = resumeAt;
    resumeAt = state.lineMax;
    markdown.block.tokenize(state, startedAt, state.lineMax);
  }

  markdown.core.ruler.disable('block');
  const pieces: string[] = [];
  const run = new markdown.core.State('', markdown, environment);
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    run.tokens.push(token);
    if (at < tokens.length - 1 && (run.tokens.length < TOKENS_PER_PIECE || token.nesting !== -1 || token.hidden))
      continue;
    markdown.core.process(run);
    adapt(run.tokens);
    pieces.push(markdown.renderer.render(run.tokens, markdown.options, environment));
    run.tokens = [];
    if (pace.isDue()) await pace.breathe();
  }
  return pieces.join('');
}
