// Splits the text of an nginx configuration into statements, by the rules of nginx's own ngx_conf_read_token.
//
// A worker runs this over the files of every site, on an engine that frees no memory during a request. So it looks at
// character codes and reports offsets, and the caller makes strings and objects only for the statements that it wants.
import { asciiCodes } from '../../platform/engine/strings';
import { appError, type Position } from '../../platform/errors';

const [TAB, NEWLINE, RETURN, SPACE] = [0x09, 0x0a, 0x0d, 0x20];
const [DOUBLE_QUOTE, HASH, DOLLAR, SINGLE_QUOTE] = [0x22, 0x23, 0x24, 0x27];
const [SEMICOLON, BACKSLASH, OPEN_BRACE, CLOSE_BRACE] = [0x3b, 0x5c, 0x7b, 0x7d];

/** The words up to a `;` or a `{`, or a lone `}`. The scanner reuses one object, so a caller copies what it keeps. */
export interface Statement {
  terminator: ';' | '{' | '}';
  wordCount: number;
  /** These four arrays hold, for each word, its offsets in the text (quotes included), its line and its column. */
  starts: number[];
  ends: number[];
  lines: number[];
  columns: number[];
  /** The offset just past the terminator. */
  end: number;
}

/** For each character code, whether it is an ordinary part of an unquoted word. The first scan fills this table in. */
const isPlain: boolean[] = [];

function fillPlainCodes(): void {
  const special = [TAB, NEWLINE, RETURN, SPACE, SEMICOLON, OPEN_BRACE, BACKSLASH];
  while (isPlain.length < 256) isPlain.push(!special.includes(isPlain.length));
}

/** Calls `onStatement` for each statement in turn. `firstLine` is for a text that is only a part of its file. */
export function scanStatements(
  file: string,
  source: string,
  firstLine: number,
  onStatement: (statement: Statement) => void,
): void {
  const codes = asciiCodes(source);
  if (isPlain.length === 0) fillPlainCodes();
  const statement: Statement = { terminator: ';', wordCount: 0, starts: [], ends: [], lines: [], columns: [], end: 0 };
  const { starts, ends, lines, columns } = statement;
  const { length } = codes;
  let line = firstLine;
  let lineStart = 0;
  let count = 0;
  let depth = 0;

  const positionAt = (at: number): Position => ({ file, line, column: at - lineStart + 1 });
  const countLines = (from: number, to: number): void => {
    for (let at = from; at < to; at++) {
      if (codes[at] !== NEWLINE) continue;
      line++;
      lineStart = at + 1;
    }
  };
  const lacksSemicolon = (): Error =>
    appError(`"${source.slice(starts[0], ends[0])}" lacks its ";"`, { file, line: lines[0], column: columns[0] });

  for (let at = 0; at < length;) {
    let code = codes[at];
    while (code === SPACE || code === TAB || code === RETURN) code = codes[++at];
    if (at >= length) break;

    if (code === NEWLINE) {
      line++;
      lineStart = ++at;
    } else if (code === HASH) {
      at = source.indexOf('\n', at);
      if (at < 0) break;
    } else if (code === SEMICOLON || code === OPEN_BRACE || code === CLOSE_BRACE) {
      if (code === CLOSE_BRACE && count > 0) throw lacksSemicolon();
      if (code === CLOSE_BRACE && depth === 0) throw appError('this "}" closes no block', positionAt(at));
      if (code !== CLOSE_BRACE && count === 0) throw appError(`unexpected "${source[at]}"`, positionAt(at));
      let end = at + 1;
      // The Lua code in a block such as `content_by_lua_block` is skipped, so it is reported as a directive without a
      // block.
      const isLua = code === OPEN_BRACE && source.slice(starts[0], ends[0]).endsWith('_by_lua_block');
      if (isLua) {
        end = endOfLua(source, at, positionAt(at));
        countLines(at, end);
      }
      statement.terminator = code === SEMICOLON || isLua ? ';' : code === OPEN_BRACE ? '{' : '}';
      if (statement.terminator !== ';') depth += code === OPEN_BRACE ? 1 : -1;
      statement.wordCount = count;
      statement.end = at = end;
      count = 0;
      onStatement(statement);
    } else {
      const start = at;
      starts[count] = start;
      lines[count] = line;
      columns[count] = start - lineStart + 1;
      if (code === DOUBLE_QUOTE || code === SINGLE_QUOTE) {
        at = endOfQuote(source, start, positionAt(start));
        countLines(start, at);
      } else {
        for (;;) {
          while (isPlain[codes[at]]) at++;
          // A backslash takes the next character into the word, and so does the "$" of "${name}".
          const isEscape = codes[at] === BACKSLASH;
          if (!isEscape && !(codes[at] === OPEN_BRACE && isVariableStart(codes, start, at - 1))) break;
          if (isEscape) countLines(at + 1, at + 2);
          at = Math.min(length, at + (isEscape ? 2 : 1));
        }
      }
      ends[count++] = at;
    }
  }
  if (count > 0) throw lacksSemicolon();
}

/** Whether the character at `at` is a dollar sign that no backslash has escaped. */
function isVariableStart(codes: Uint8Array, wordStart: number, at: number): boolean {
  let backslashes = 0;
  while (at - backslashes > wordStart && codes[at - backslashes - 1] === BACKSLASH) backslashes++;
  return codes[at] === DOLLAR && backslashes % 2 === 0;
}

/** Returns the offset just past the quote that closes the one at `start`. */
function endOfQuote(source: string, start: number, position: Position): number {
  const mark = source[start];
  for (let at = source.indexOf(mark, start + 1); at >= 0; at = source.indexOf(mark, at + 1)) {
    let backslashes = 0;
    while (source[at - backslashes - 1] === '\\') backslashes++;
    if (backslashes % 2 === 0) return at + 1;
  }
  throw appError('this quote is never closed', position);
}

/**
 * Returns the offset just past the brace that closes a Lua block. Braces in Lua's strings and comments do not count.
 */
function endOfLua(source: string, start: number, position: Position): number {
  for (let at = start, depth = 0; at < source.length; at++) {
    const character = source[at];
    const long = character === '[' || character === '-' ? /^(?:--)?\[(=*)\[/.exec(source.slice(at, at + 20)) : null;
    if (long) at = source.indexOf(`]${long[1]}]`, at);
    else if (character === '-' && source[at + 1] === '-') at = source.indexOf('\n', at);
    else if (character === '"' || character === "'") at = endOfQuote(source, at, position) - 1;
    else if (character === '{') depth++;
    else if (character === '}' && --depth === 0) return at + 1;
    if (at < 0) break;
  }
  throw appError('this Lua block is never closed', position);
}
