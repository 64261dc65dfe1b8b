// The library's own steps, on a few tokens at a time, so that other requests get in and no long string is appended to.
import type MarkdownIt from 'markdown-it';
import type Token from 'markdown-it/lib/token.mjs';
import type { Scheduler } from '../../../platform/scheduler';

const LONG_TEXT = 16384;
const TOKENS_PER_PIECE = 32;
/** The plugin copies all of them for each one. */
const MAX_FOOTNOTE_TOKENS = 5000;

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
    // One list or table cannot pause, and can be all that is left.
    await (source.length - state.bMarks[resumeAt] > LONG_TEXT ? scheduler.pause() : scheduler.yieldIfDue());
    startedAt = resumeAt;
    resumeAt = state.lineMax;
    markdown.block.tokenize(state, startedAt, state.lineMax);
  }
  return tokens;
}

/** `adapt` sees each run of tokens before it is rendered. */
export async function renderWithPauses(
  markdown: MarkdownIt,
  tokens: Token[],
  environment: object,
  scheduler: Scheduler,
  adapt: (tokens: Token[]) => void,
): Promise<string[]> {
  const pieces: string[] = [];
  const run = new markdown.core.State('', markdown, environment);
  const flush = (): void => {
    markdown.core.process(run);
    adapt(run.tokens);
    pieces.push(markdown.renderer.render(run.tokens, markdown.options, environment));
    run.tokens = [];
  };

  markdown.core.ruler.disable(['block', 'footnote_tail']);
  const annotations: Token[] = [];
  let noteDepth = 0;
  for (const token of tokens) {
    if (token.type === 'footnote_reference_open') noteDepth++;
    (noteDepth > 0 ? annotations : run.tokens).push(token);
    if (token.type === 'footnote_reference_close') noteDepth--;
    if (run.tokens.length < TOKENS_PER_PIECE || token.nesting !== -1 || token.hidden) continue;
    flush();
    if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
  }
  flush();

  if (annotations.length > MAX_FOOTNOTE_TOKENS) throw new Error('the text has too many footnotes');
  markdown.core.ruler.enable('footnote_tail');
  run.tokens = annotations;
  flush();
  return pieces;
}
