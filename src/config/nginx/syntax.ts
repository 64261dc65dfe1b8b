// Parses the text of one nginx configuration file into a tree of directives. Includes are left as they are written.
import { lookUp } from '../../platform/engine/arrays';
import { replaceAll } from '../../platform/engine/strings';
import { appError, isAppError, type Position } from '../../platform/errors';
import { scanStatements, type Statement } from './tokens';

const MAX_NESTING = 64;
const ESCAPES: Record<string, string> = { t: '\t', r: '\r', n: '\n', '"': '"', "'": "'", '\\': '\\' };

/** One argument of a directive, with its quotes and escapes removed. */
export interface Word {
  text: string;
  position: Position;
}

export interface Directive {
  name: string;
  position: Position;
  args: Word[];
  /**
   * Offsets in the file: `start` is at the name, `body` is just past the `;` or `{`, and `end` is past the `;` or `}`.
   */
  span: { start: number; body: number; end: number };
  /** The directives inside the braces. Only a block has this field. */
  children?: Directive[];
}

/** Returns the arguments of a directive as plain strings. */
export function argumentsOf({ args }: Directive): string[] {
  return args.map((word) => word.text);
}

/** Returns the directives and all that are nested in them, in the order in which they are written. */
export function everyDirective(directives: Directive[], into: Directive[] = []): Directive[] {
  for (const directive of directives) {
    into.push(directive);
    if (directive.children) everyDirective(directive.children, into);
  }
  return into;
}

/**
 * Decides whether a directive becomes part of the tree. `block` is the name of the nearest kept block around it, and
 * `previous` that of the statement before it. What is kept from inside a dropped block moves up into `block`.
 */
export type DirectiveFilter = (name: string, block: string, previous: string) => boolean;

export interface ParseOptions {
  keep?: DirectiveFilter;
  /** The name of the block that includes this text, for `keep`. */
  block?: string;
  /** The number of the text's first line, if the text is only a part of its file. */
  firstLine?: number;
}

/** Parses exactly as nginx does. Throws an error with a position if the syntax is wrong. */
export function parseExactly(file: string, source: string, options: ParseOptions = {}): Directive[] {
  const { keep, block = '', firstLine = 1 } = options;
  const top: Directive[] = [];
  // For each open block, this holds its name, its position and the nearest kept block, which may be itself. These are
  // parallel arrays because the built-in engine would hold an object for every block until the request ends.
  const open = {
    names: [] as string[],
    lines: [] as number[],
    columns: [] as number[],
    kept: [] as (Directive | undefined)[],
  };
  let depth = 0;
  let parent: Directive | undefined;
  let previous = '';

  scanStatements(file, source, firstLine, (statement) => {
    if (statement.terminator === '}') {
      const outer = --depth > 0 ? open.kept[depth - 1] : undefined;
      if (parent && parent !== outer) parent.span.end = statement.end;
      parent = outer;
      previous = '';
      return;
    }
    const name = wordText(source, statement, 0);
    const isKept = !keep || keep(name, parent ? parent.name : block, previous);
    const directive = isKept ? directiveOf(file, source, name, statement) : undefined;
    previous = name;
    if (directive) (parent?.children ?? top).push(directive);
    if (statement.terminator !== '{') return;

    const line = statement.lines[0];
    const column = statement.columns[0];
    if (depth === MAX_NESTING) throw appError(`blocks nest at most ${MAX_NESTING} deep`, { file, line, column });
    if (directive) directive.children = [];
    parent = directive ?? parent;
    open.names[depth] = name;
    open.lines[depth] = line;
    open.columns[depth] = column;
    open.kept[depth++] = parent;
  });
  if (depth === 0) return top;
  const position = { file, line: open.lines[depth - 1], column: open.columns[depth - 1] };
  throw appError(`the "${open.names[depth - 1]}" block is never closed`, position);
}

/**
 * Parses a file that a user hands to the command line. Text pasted from a web page often has no-break spaces. nginx
 * reads those as part of a word, and so do we, unless nginx would refuse the result: then they count as spaces.
 */
export function parseConfiguration(file: string, source: string): Directive[] {
  const withPlainSpaces = replaceAll(replaceAll(source, '\u00a0', ' '), '\u3000', ' ');
  if (withPlainSpaces === source) return parseExactly(file, source);
  try {
    const directives = parseExactly(file, source);
    if (!everyDirective(directives).some(({ name }) => /[\u00a0\u3000]/.test(name))) return directives;
  } catch (error) {
    // If the spaces were not the cause, the second parse reports the same error.
    if (!isAppError(error)) throw error;
  }
  return parseExactly(file, withPlainSpaces);
}

function directiveOf(file: string, source: string, name: string, statement: Statement): Directive {
  const { wordCount, starts, lines, columns, end } = statement;
  const args: Word[] = [];
  for (let index = 1; index < wordCount; index++) {
    const position = { file, line: lines[index], column: columns[index] };
    args.push({ text: wordText(source, statement, index), position });
  }
  const position = { file, line: lines[0], column: columns[0] };
  return { name, position, args, span: { start: starts[0], body: end, end } };
}

function wordText(source: string, { starts, ends }: Statement, index: number): string {
  const first = source[starts[index]];
  const quotes = first === '"' || first === "'" ? 1 : 0;
  return unescaped(source.slice(starts[index] + quotes, ends[index] - quotes));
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
