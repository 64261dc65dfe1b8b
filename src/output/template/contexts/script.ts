import type { Tracker } from './tracker';

type Mode = 'code' | "'" | '"' | '`' | '//' | '/*' | '/' | '/[';

const KEYWORDS_BEFORE_VALUE = 'return typeof instanceof in of new delete void throw case do else yield await'.split(
  ' ',
);
const KEYWORDS_BEFORE_CONDITION = ['if', 'while', 'for', 'with'];

/** Lexes JavaScript and JSON just far enough to tell code, strings, comments and regular expressions apart. */
export function scriptTracker(): Tracker {
  let mode: Mode = 'code';
  /** Whether a slash here would start a regular expression rather than divide. */
  let expectsValue = true;
  let word = '';
  /** For each open bracket, what closing it leads back to. */
  const brackets: ('template' | 'statement' | 'value')[] = [];

  /** Each reader takes the character at `at` and returns how many it used. */
  function readCode(text: string, at: number): number {
    const symbol = text[at];
    if (/[\w$]/.test(symbol) || symbol > '\x7f') {
      word = /[\w$]/.test(text.charAt(at - 1)) ? word + symbol : symbol;
      expectsValue = KEYWORDS_BEFORE_VALUE.includes(word);
      return 1;
    }
    if (symbol <= ' ') return 1;
    const pair = text.slice(at, at + 2);
    if (pair === '//' || pair === '/*' || text.startsWith('<!--', at)) {
      mode = pair === '/*' ? '/*' : '//';
      return 2;
    }
    if (pair === '++' || pair === '--') return 2;
    readPunctuation(symbol);
    word = '';
    return 1;
  }

  function readPunctuation(symbol: string): void {
    if (symbol === "'" || symbol === '"' || symbol === '`' || (symbol === '/' && expectsValue)) {
      mode = symbol;
      expectsValue = false;
    } else if (symbol === ')' || symbol === '}') {
      const outer = brackets.pop();
      if (outer === 'template') mode = '`';
      expectsValue = outer === 'statement';
    } else {
      if (symbol === '(') brackets.push(KEYWORDS_BEFORE_CONDITION.includes(word) ? 'statement' : 'value');
      if (symbol === '{') brackets.push('statement');
      expectsValue = symbol !== ']';
    }
  }

  function readInside(text: string, at: number): number {
    const symbol = text[at];
    if (mode === '/*') {
      if (!text.startsWith('*/', at)) return 1;
      mode = 'code';
      return 2;
    }
    if (symbol === '\\' && mode !== '//') return 2;
    if (mode === '`' && text.startsWith('${', at)) {
      brackets.push('template');
      mode = 'code';
      expectsValue = true;
      return 2;
    }
    if (symbol === mode || (symbol === '\n' && mode !== '`')) mode = 'code';
    else if (mode === '/' && symbol === '[') mode = '/[';
    else if (mode === '/[' && symbol === ']') mode = '/';
    return 1;
  }

  return {
    feed(text) {
      for (let at = 0; at < text.length;) at += mode === 'code' ? readCode(text, at) : readInside(text, at);
    },
    place() {
      if (mode !== 'code') return [mode[0] === '/' ? 'pattern' : 'string'];
      expectsValue = false;
      return ['code'];
    },
    describe: () => (mode === 'code' ? 'a script' : `a script after ${mode}`),
  };
}
