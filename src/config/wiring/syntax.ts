// The syntax of nginx's configuration.
import { lookUp } from '../../platform/engine/arrays';
import { fault, type Position } from '../../platform/fault';

const MAX_NESTING = 64;
const ESCAPES: Record<string, string> = { t: '\t', r: '\r', n: '\n', '"': '"', "'": "'", '\\': '\\' };

export interface Word {
  text: string;
  position: Position;
}

export interface Directive {
  name: string;
  position: Position;
  args: Word[];
  /** Offsets in its file: of its name, past its `;` or `{`, and past its very end. */
  span: { start: number; body: number; end: number };
  /** Present for a block. */
  children?: Directive[];
}

export function textsOf({ args }: Directive): string[] {
  return args.map((word) => word.text);
}

export function everyDirective(directives: Directive[], into: Directive[] = []): Directive[] {
  for (const directive of directives) {
    into.push(directive);
    if (directive.children) everyDirective(directive.children, into);
  }
  return into;
}

export function parseConfiguration(file: string, source: string): Directive[] {
  const top: Directive[] = [];
  const open: Directive[] = [];
  let words: Word[] = [];
  const requireEnded = (): void => {
    if (words.length > 0) throw fault(`"${words[0].text}" lacks its ";"`, words[0].position);
  };
  let start = 0;
  tokenize(file, source, (token, isPunctuation, at, end) => {
    if (!isPunctuation) {
      if (words.length === 0) start = at;
      words.push(token);
    } else if (token.text === '}') {
      requireEnded();
      const closed = open.pop();
      if (!closed) throw fault('this "}" closes no block', token.position);
      closed.span.end = end;
    } else {
      if (words.length === 0) throw fault(`unexpected "${token.text}"`, token.position);
      const directive: Directive = {
        name: words[0].text,
        position: words[0].position,
        args: words.slice(1),
        span: { start, body: end, end },
      };
      (open[open.length - 1]?.children ?? top).push(directive);
      if (token.text === '{') open.push(Object.assign(directive, { children: [] }));
      if (open.length > MAX_NESTING) throw fault(`blocks nest at most ${MAX_NESTING} deep`, token.position);
      words = [];
    }
  });
  requireEnded();
  const unclosed = open.pop();
  if (unclosed) throw fault(`the "${unclosed.name}" block is never closed`, unclosed.position);
  return top;
}

/** By hand, since a sticky regular expression would rescan the text for each token on the built-in engine. */
function tokenize(
  file: string,
  source: string,
  take: (token: Word, isPunctuation: boolean, at: number, end: number) => void,
): void {
  let line = 1;
  let lineStart = 0;
  let previous = '';
  for (let at = 0; at < source.length;) {
    const first = source[at];
    let end = at + 1;
    if (first === '#') {
      end = source.indexOf('\n', at);
      if (end < 0) return;
    } else if (first === '\n') {
      line++;
      lineStart = end;
    } else if (!isSpace(first)) {
      const position = { file, line, column: at - lineStart + 1 };
      const isPunctuation = first === ';' || first === '{' || first === '}';
      const isQuoted = first === '"' || first === "'";
      if (!isPunctuation) end = isQuoted ? quoteEnd(source, at, position) : wordEnd(source, at);
      const isLua = first === '{' && /_by_lua_block(?: \S+)?$/.test(previous);
      if (isLua) end = luaEnd(source, at, position);
      const written = source.slice(at, end);
      previous = isPunctuation ? '' : `${previous.slice(-40)} ${isQuoted ? written.slice(1, -1) : written}`;
      // The code of a Lua block is dropped, which leaves a plain directive.
      take(
        { text: isLua ? ';' : unescaped(isQuoted ? written.slice(1, -1) : written), position },
        isPunctuation,
        at,
        end,
      );
      if (written.includes('\n')) {
        line += written.split('\n').length - 1;
        lineStart = at + written.lastIndexOf('\n') + 1;
      }
    }
    at = end;
  }
}

function isSpace(character: string): boolean {
  return character <= ' ' || character === '\u00a0' || character === '\u3000';
}

function quoteEnd(source: string, start: number, position: Position): number {
  for (let at = start + 1; at < source.length; at += source[at] === '\\' ? 2 : 1) {
    if (source[at] === source[start]) return at + 1;
  }
  throw fault('this quote is never closed', position);
}

function luaEnd(source: string, start: number, position: Position): number {
  for (let at = start, depth = 0; at < source.length; at++) {
    const character = source[at];
    const long = character === '[' || character === '-' ? /^(?:--)?\[(=*)\[/.exec(source.slice(at, at + 20)) : null;
    if (long) at = source.indexOf(`]${long[1]}]`, at);
    else if (character === '-' && source[at + 1] === '-') at = source.indexOf('\n', at);
    else if (character === '"' || character === "'") at = quoteEnd(source, at, position) - 1;
    else if (character === '{') depth++;
    else if (character === '}' && --depth === 0) return at + 1;
    if (at < 0) break;
  }
  throw fault('this Lua block is never closed', position);
}

function wordEnd(source: string, start: number): number {
  for (let at = start; at < source.length; at++) {
    const character = source[at];
    if (character === '\\' || (character === '$' && source[at + 1] === '{')) at++;
    else if (character === ';' || character === '{' || isSpace(character)) return at;
  }
  return source.length;
}

function unescaped(text: string): string {
  if (!text.includes('\\')) return text;
  const pieces: string[] = [];
  for (let at = 0; at < text.length; at++) {
    const escape = text[at] === '\\' ? lookUp(ESCAPES, text.charAt(at + 1)) : undefined;
    pieces.push(escape ?? text[at]);
    if (escape !== undefined) at++;
  }
  return pieces.join('');
}
