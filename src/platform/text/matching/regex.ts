import { lookUp } from '../../engine/arrays';
import { codePoints, unicodeRegExp } from '../../engine/strings';

// People write Perl's regular expressions, as everywhere in nginx. The built-in engine runs PCRE, while
// QuickJS and Node run ECMAScript, so each pattern is rewritten into the part that means the same to both.

const MAX_PATTERN_LENGTH = 4096;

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

interface Reader {
  symbols: string[];
  at: number;
  ignoresCase: boolean;
  matchesNewline: boolean;
}

/** Throws an Error that says what is wrong with the pattern, in the same words on every engine. */
export function compileRegex(pattern: string): RegExp {
  return compileSource(portableSource(pattern));
}

export function compileSource(source: string): RegExp {
  try {
    return unicodeRegExp(source, '');
  } catch {
    throw new Error('it is not a valid regular expression');
  }
}

/** PCRE throws where backtracking passes its limit; the caller chooses the answer that is safe then. */
export function testOr(regex: RegExp, text: string, whenUndecided: boolean): boolean {
  try {
    return regex.test(text);
  } catch {
    return whenUndecided;
  }
}

/** The pattern as ECMAScript with the `u` flag reads it, which a browser can run too. */
export function portableSource(pattern: string): string {
  if (pattern.length > MAX_PATTERN_LENGTH) throw new Error(`it is over ${MAX_PATTERN_LENGTH} characters long`);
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
      // Possessive repeats differ from plain ones only in what they refuse to give back.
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

function take(reader: Reader, pattern: RegExp): RegExpExecArray | null {
  const found = pattern.exec(reader.symbols.slice(reader.at, reader.at + 40).join(''));
  if (found) reader.at += found[0].length;
  return found;
}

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
  return others === '' ? literal(character) : `[${character}${others}]`;
}

function readEscaped(reader: Reader): string {
  const code = take(reader, /^x(?:\{([0-9a-fA-F]{1,5})\}|([0-9a-fA-F]{1,2}))/);
  if (code) return String.fromCodePoint(parseInt(code[1] || code[2], 16));
  if (reader.at >= reader.symbols.length) throw new Error('it ends with a backslash');
  const symbol = reader.symbols[reader.at++];
  const control = lookUp(CONTROLS, symbol);
  if (control === undefined && /[A-Za-z0-9]/.test(symbol)) throw new Error(`"\\${symbol}" is not supported`);
  return control ?? symbol;
}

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
    members.push(span(from, to) + otherCases(reader, from, to));
  }
  return `${start}${members.join('')}]`;
}

function span(from: string, to: string): string {
  const member = (character: string): string => (character === '-' ? '\\-' : literal(character));
  return from === to ? member(from) : `${member(from)}-${member(to)}`;
}

/** Case is spelt out, since no engine here can switch the `i` flag on for a part of a pattern. */
function otherCases(reader: Reader, from: string, to: string): string {
  if (!reader.ignoresCase) return '';
  const flip = (letter: string): string =>
    letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase();
  const [first, last] = [flip(from), flip(to)];
  const areLetters = first !== from && last !== to && first.length === 1 && last.length === 1;
  return areLetters && first <= last ? span(first, last) : '';
}

function literal(character: string): string {
  // njs 0.8.9 takes any "[]" for an empty class, even after a backslash, and PCRE reads "[:" and "[=" its own way.
  if (character < ' ' || '[:='.includes(character))
    return `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return '\\^$.*+?()[]{}|/'.includes(character) ? `\\${character}` : character;
}
