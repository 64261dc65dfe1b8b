// Runs markdown-it in small steps. Its own `render` does a whole text in one call, which would block the worker's other
// requests, and appends to one long string, which is slow on the built-in engine. These two functions call the
// library's stages themselves, and pause between blocks.
import type MarkdownIt from 'markdown-it';
import type Token from 'markdown-it/lib/token.mjs';
import type { Scheduler } from '../../../platform/scheduler';

/** With more than this many characters left, the block parser always pauses before it goes on. */
const LONG_TEXT = 16384;
const TOKENS_PER_BATCH = 32;
/** Footnotes are limited because the plugin copies all their tokens for each footnote. */
const MAX_FOOTNOTE_TOKENS = 5000;

/**
 * Parses a text into block tokens, leaving their inline text unparsed.
 *
 * The library's parser cannot be suspended. So when a pause is due between two top-level blocks, an added rule
 * remembers the line and pretends to have consumed the rest of the text. The parser returns, and after the pause it is
 * started again at that line. `limitWork` must have been called, as the rule is placed before its own.
 */
export async function parseBlocks(
  markdown: MarkdownIt,
  source: string,
  environment: object,
  scheduler: Scheduler,
): Promise<Token[]> {
  const tokens: Token[] = [];
  const state = new markdown.block.State(source, markdown, environment, tokens);
  let resumeAt = 0;
  let startedAt = 0;
  markdown.block.ruler.before('limit_work', 'pause', (_, line, endLine) => {
    if (state.level > 0 || line === startedAt || !scheduler.isYieldDue()) return false;
    resumeAt = line;
    state.line = endLine;
    return true;
  });
  while (resumeAt < state.lineMax) {
    // There can be no pause inside a list or table, and a single one may be all of the remaining text.
    await (source.length - state.bMarks[resumeAt] > LONG_TEXT ? scheduler.pause() : scheduler.yieldIfDue());
    startedAt = resumeAt;
    resumeAt = state.lineMax;
    markdown.block.tokenize(state, startedAt, state.lineMax);
  }
  return tokens;
}

/**
 * Parses the inline text of `tokens` and renders them, a few at a time, into pieces of HTML. `adapt` may change each
 * batch of tokens just before it is rendered.
 */
export async function renderWithPauses(
  markdown: MarkdownIt,
  tokens: Token[],
  environment: object,
  scheduler: Scheduler,
  adapt: (tokens: Token[]) => void,
): Promise<string[]> {
  const pieces: string[] = [];
  const batch = new markdown.core.State('', markdown, environment);
  const flush = (): void => {
    markdown.core.process(batch);
    adapt(batch.tokens);
    pieces.push(markdown.renderer.render(batch.tokens, markdown.options, environment));
    batch.tokens = [];
  };

  // The blocks are parsed already. Footnotes are set aside and rendered last, once all references to them are known.
  markdown.core.ruler.disable(['block', 'footnote_tail']);
  const footnoteTokens: Token[] = [];
  let footnoteDepth = 0;
  for (const token of tokens) {
    if (token.type === 'footnote_reference_open') footnoteDepth++;
    (footnoteDepth > 0 ? footnoteTokens : batch.tokens).push(token);
    if (token.type === 'footnote_reference_close') footnoteDepth--;
    // A batch ends only after a visible closing tag, because the renderer looks at the neighbours of other tokens.
    if (batch.tokens.length < TOKENS_PER_BATCH || token.nesting !== -1 || token.hidden) continue;
    flush();
    if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
  }
  flush();

  if (footnoteTokens.length > MAX_FOOTNOTE_TOKENS) throw new Error('the text has too many footnotes');
  markdown.core.ruler.enable('footnote_tail');
  batch.tokens = footnoteTokens;
  flush();
  return pieces;
}
