// Compiles the regular expressions that people write in settings and files. They use Perl's syntax, as everywhere in
// nginx. The built-in engine runs PCRE, while QuickJS and Node run ECMAScript, so each pattern is rewritten into the
// subset of the syntax that means the same to both.
import { lookUp } from '../../engine/arrays';
import { codePoints, unicodeRegExp } from '../../engine/strings';

const MAX_PATTERN_LENGTH = 4096;

/**
 * Matches only at the very end of the text. `$` would not do, because in PCRE it also matches before a final newline.
 */
const END = '(?![\\s\\S])';
const END_OF_LAST_LINE = `(?=\\n?${END})`;
const ANCHORS: Record<string, string> = { A: '^', z: END, Z: END_OF_LAST_LINE, b: '\\b', B: '\\B' };
const CONTROLS: Record<string, string> = { a: '\x07', e: '\x1b', f: '\f', n: '\n', r: '\r', t: '\t' };
const SPACES = ' \\t\\r\\n\\f\\x0b';
const CLASSES: Record<string, string> = { d: '0-9', w: 'A-Za-z0-9_', s: SPACES, h: ' \\t' };
const POSIX_CLASSES: Record<string, string> = {
  alnum: 'A-Za-z0-9',
  alpha: 'A-Za-z',
  ascii: '\\x00-\\x7f',
  blank: CLASSES.h,
  cntrl: '\\x00-\\x1f\\x7f',
  digit: CLASSES.d,
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '!-\\/:-@\\[-`{-~',
  space: SPACES,
  upper: 'A-Z',
  word: CLASSES.w,
  xdigit: '0-9A-Fa-f',
};

/** A pattern as code points, the position that has been reached in it, and the `i` and `s` flags that apply there. */
interface Reader {
  symbols: string[];
  at: number;
  ignoresCase: boolean;
  matchesNewline: boolean;
}

/** Throws an Error that says what is wrong with the pattern, in the same words on every engine. */
export function compileRegex(pattern: string): RegExp {
  'use lazy';
  return compileSource(portableSource(pattern));
}

/** Compiles a pattern that `portableSource` has rewritten already. */
export function compileSource(source: string): RegExp {
  try {
    return unicodeRegExp(source, '');
  } catch {
    throw new Error('it is not a valid regular expression');
  }
}

/**
 * Tests a text, and returns `whenUndecided` if PCRE throws because backtracking has passed its limit. The caller passes
 * the answer that is safe in that case.
 */
export function testOr(regex: RegExp, text: string, whenUndecided: boolean): boolean {
  try {
    return regex.test(text);
  } catch {
    return whenUndecided;
  }
}

/**
 * Rewrites a Perl pattern into one that is also valid ECMAScript under the `u` flag, so that a browser can run it too.
 */
export function portableSource(pattern: string): string {
  if (pattern.length > MAX_PATTERN_LENGTH) throw new Error(`it is over ${MAX_PATTERN_LENGTH} characters long`);
  // Text between `\Q` and `\E` is literal, so its punctuation is escaped first.
  const unquoted = pattern.replace(/\\Q([\s\S]*?)(?:\\E|$)|\\[\s\S]/g, (found: string, quoted?: string) =>
    found.startsWith('\\Q') ? (quoted ?? '').replace(/[!-/:-@[-`{-~]/g, '\\$&') : found,
  );
  const reader = { symbols: codePoints(unquoted), at: 0, ignoresCase: false, matchesNewline: false };
  const outerFlags: { ignoresCase: boolean; matchesNewline: boolean; isLookaround: boolean }[] = [];
  const pieces: string[] = [];
  let canRepeat = false;

  while (reader.at < reader.symbols.length) {
    const repeat = take(reader, /^([*+?]|\{\d+(?:,\d*)?\})([?+]?)/);
    if (repeat) {
      if (!canRepeat) throw new Error(`"${repeat[1]}" has nothing to repeat`);
      // ECMAScript has no possessive quantifiers such as `a++`. They become greedy ones, which differ only in that they
      // can backtrack.
      pieces.push(repeat[2] === '?' ? repeat[0] : repeat[1]);
      canRepeat = false;
      continue;
    }
    const symbol = reader.symbols[reader.at++];
    let piece: string;
    if (symbol === '(') {
      const { ignoresCase, matchesNewline } = reader;
      piece = readGroupStart(reader);
      if (piece !== '') outerFlags.push({ ignoresCase, matchesNewline, isLookaround: /[=!]$/.test(piece) });
      canRepeat = false;
    } else if (symbol === ')') {
      const outer = outerFlags.pop();
      if (!outer) throw new Error('a ")" closes no group');
      reader.ignoresCase = outer.ignoresCase;
      reader.matchesNewline = outer.matchesNewline;
      piece = ')';
      canRepeat = !outer.isLookaround;
    } else {
      piece = readAtom(reader, symbol);
      canRepeat = piece !== '|' && !Object.values(ANCHORS).includes(piece);
    }
    pieces.push(piece);
  }
  if (outerFlags.length > 0) throw new Error('a "(" is never closed');
  return pieces.join('');
}

/** Matches an anchored pattern at the reader's position, and moves past the match if there is one. */
function take(reader: Reader, pattern: RegExp): RegExpExecArray | null {
  const found = pattern.exec(reader.symbols.slice(reader.at, reader.at + 40).join(''));
  if (found) reader.at += found[0].length;
  return found;
}

/** Reads what follows a "(", and returns the opening to write. That is empty for `(?i)`, which only sets flags. */
function readGroupStart(reader: Reader): string {
  if (reader.symbols[reader.at] !== '?' || take(reader, /^\?P?[<']\w+[>']/)) return '(';
  const lookaround = take(reader, /^\?<?[=!]/);
  if (lookaround) return `(${lookaround[0]}`;
  if (take(reader, /^\?>/)) return '(?:';
  const flags = take(reader, /^\?([is]*)-?([is]*)([:)])/);
  if (!flags) throw new Error('this kind of "(?" group is not supported');
  if (flags[0].includes('i')) reader.ignoresCase = flags[1].includes('i');
  if (flags[0].includes('s')) reader.matchesNewline = flags[1].includes('s');
  return flags[3] === ':' ? '(?:' : '';
}

/** Translates one item that is neither a group nor a quantifier. `symbol` is its first character, already read. */
function readAtom(reader: Reader, symbol: string): string {
  if (symbol === '|' || symbol === '^') return symbol;
  if (symbol === '$') return END_OF_LAST_LINE;
  if (symbol === '.') return reader.matchesNewline ? '[\\s\\S]' : '[^\\n]';
  if (symbol === '[') return readClass(reader);
  if (symbol === '\\') {
    const special = take(reader, /^[AzZbBdDwWsShH1-9]/)?.[0];
    if (special !== undefined) {
      const members = lookUp(CLASSES, special.toLowerCase());
      if (members) return `[${lookUp(CLASSES, special) ? '' : '^'}${members}]`;
      return lookUp(ANCHORS, special) ?? `(?:\\${special})`;
    }
  }
  const character = symbol === '\\' ? readEscaped(reader) : symbol;
  const others = otherCases(reader, character, character);
  return others === '' ? escapeLiteral(character) : `[${character}${others}]`;
}

/** Reads what follows a backslash, and returns the single character that it stands for. */
function readEscaped(reader: Reader): string {
  const code = take(reader, /^x(?:\{([0-9a-fA-F]{1,5})\}|([0-9a-fA-F]{1,2}))/);
  if (code) return String.fromCodePoint(parseInt(code[1] || code[2], 16));
  if (reader.at >= reader.symbols.length) throw new Error('it ends with a backslash');
  const symbol = reader.symbols[reader.at++];
  const control = lookUp(CONTROLS, symbol);
  if (control === undefined && /[A-Za-z0-9]/.test(symbol)) throw new Error(`"\\${symbol}" is not supported`);
  return control ?? symbol;
}

/** Translates a character class whose "[" has been read already. */
function readClass(reader: Reader): string {
  if (take(reader, /^:\w+:\]/)) throw new Error('a class such as [:digit:] belongs inside a second pair of brackets');
  const start = take(reader, /^\^/) ? '[^' : '[';
  const members: string[] = [];
  const readMember = (): string => {
    if (reader.at >= reader.symbols.length) throw new Error('a "[" is never closed');
    const symbol = reader.symbols[reader.at++];
    return symbol === '\\' ? readEscaped(reader) : symbol;
  };
  while (members.length === 0 || !take(reader, /^\]/)) {
    const named = take(reader, /^(?:\[:(\w+):\]|\\([dwshDWS]))/);
    if (named) {
      const set = named[1] ? lookUp(POSIX_CLASSES, named[1]) : (lookUp(CLASSES, named[2]) ?? named[0]);
      if (set === undefined) throw new Error(`"${named[0]}" is not a character class`);
      members.push(reader.ignoresCase && /^(lower|upper)$/.test(named[1]) ? POSIX_CLASSES.alpha : set);
      continue;
    }
    const from = readMember();
    const to = take(reader, /^-(?!\]|\\[dwsh])/) ? readMember() : from;
    if ((to.codePointAt(0) ?? 0) < (from.codePointAt(0) ?? 0)) throw new Error(`"${from}-${to}" runs backwards`);
    members.push(classRange(from, to) + otherCases(reader, from, to));
  }
  return `${start}${members.join('')}]`;
}

function classRange(from: string, to: string): string {
  const member = (character: string): string => (character === '-' ? '\\-' : escapeLiteral(character));
  return from === to ? member(from) : `${member(from)}-${member(to)}`;
}

/**
 * Returns the same range in the other letter case, if case is being ignored. Both cases are written out, since no
 * engine here can switch the `i` flag on for only a part of a pattern.
 */
function otherCases(reader: Reader, from: string, to: string): string {
  if (!reader.ignoresCase) return '';
  const flip = (letter: string): string =>
    letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase();
  const [first, last] = [flip(from), flip(to)];
  const areLetters = first !== from && last !== to && first.length === 1 && last.length === 1;
  return areLetters && first <= last ? classRange(first, last) : '';
}

function escapeLiteral(character: string): string {
  // These are written in hex: njs 0.8.9 takes any "[]" for an empty class, even after a backslash, and PCRE reads "[:"
  // and "[=" as the start of a POSIX class.
  if (character < ' ' || '[:='.includes(character))
    return `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return '\\^$.*+?()[]{}|/'.includes(character) ? `\\${character}` : character;
}
