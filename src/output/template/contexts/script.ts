// The tracker (see tracker.ts) for JavaScript and JSON. It lexes just enough to distinguish code, strings, comments and
// regular expressions.
import type { Tracker } from './tracker';

/** Apart from `code`, a state is named by what opened it. `/` is a regular expression, and `/[` a class inside one. */
type State = 'code' | "'" | '"' | '`' | '//' | '/*' | '/' | '/[';

/** After one of these keywords, a slash starts a regular expression. After any other word, it divides. */
const KEYWORDS_BEFORE_VALUE = 'return typeof instanceof in of new delete void throw case do else yield await'.split(
  ' ',
);
/** The parentheses after these keywords are followed by a statement, which may start with a regular expression. */
const KEYWORDS_BEFORE_CONDITION = ['if', 'while', 'for', 'with'];

export function scriptTracker(): Tracker {
  let state: State = 'code';
  /** Whether a slash here would start a regular expression rather than divide. */
  let expectsValue = true;
  /** The latest identifier or keyword, unless punctuation has followed it. */
  let word = '';
  /**
   * For each open "(", "{" or "${", what its closing bracket leads to: the rest of a template literal, the start of a
   * statement, or the end of a value.
   */
  const brackets: ('template' | 'statement' | 'value')[] = [];

  /** Reads code at the index `at`, and returns how many characters it has consumed. */
  function readCode(text: string, at: number): number {
    const character = text[at];
    if (/[\w$]/.test(character) || character > '\x7f') {
      word = /[\w$]/.test(text.charAt(at - 1)) ? word + character : character;
      expectsValue = KEYWORDS_BEFORE_VALUE.includes(word);
      return 1;
    }
    if (character <= ' ') return 1;
    const pair = text.slice(at, at + 2);
    // In a classic script, `<!--` starts a comment that runs to the end of the line.
    if (pair === '//' || pair === '/*' || text.startsWith('<!--', at)) {
      state = pair === '/*' ? '/*' : '//';
      return 2;
    }
    // These operators can come before or after a value, so they leave `expectsValue` as it is.
    if (pair === '++' || pair === '--') return 2;
    readPunctuation(character);
    word = '';
    return 1;
  }

  function readPunctuation(character: string): void {
    if (character === "'" || character === '"' || character === '`' || (character === '/' && expectsValue)) {
      state = character;
      expectsValue = false;
    } else if (character === ')' || character === '}') {
      const outer = brackets.pop();
      if (outer === 'template') state = '`';
      expectsValue = outer === 'statement';
    } else {
      if (character === '(') brackets.push(KEYWORDS_BEFORE_CONDITION.includes(word) ? 'statement' : 'value');
      if (character === '{') brackets.push('statement');
      expectsValue = character !== ']';
    }
  }

  /** Does the same as `readCode` inside a string, a comment or a regular expression. */
  function readLiteralOrComment(text: string, at: number): number {
    const character = text[at];
    if (state === '/*') {
      if (!text.startsWith('*/', at)) return 1;
      state = 'code';
      return 2;
    }
    if (character === '\\' && state !== '//') return 2;
    if (state === '`' && text.startsWith('${', at)) {
      brackets.push('template');
      state = 'code';
      expectsValue = true;
      return 2;
    }
    if (character === state || (character === '\n' && state !== '`')) state = 'code';
    else if (state === '/' && character === '[') state = '/[';
    else if (state === '/[' && character === ']') state = '/';
    return 1;
  }

  // Lexing a library takes njs a long time, and most scripts end without a variable. So text waits until it matters.
  const unread: string[] = [];
  function catchUp(): void {
    for (const text of unread.splice(0, unread.length))
      for (let at = 0; at < text.length;) at += state === 'code' ? readCode(text, at) : readLiteralOrComment(text, at);
  }

  return {
    feed(text) {
      unread.push(text);
    },
    feedVariable() {
      catchUp();
      if (state !== 'code') return [state[0] === '/' ? 'pattern' : 'string'];
      expectsValue = false;
      return ['code'];
    },
    describe() {
      catchUp();
      return state === 'code' ? 'a script' : `a script after ${state}`;
    },
  };
}
