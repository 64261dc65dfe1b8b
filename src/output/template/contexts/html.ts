import type { EscapeContext } from '../escaping';
import { EARLIER_VARIABLE, contextInAttribute } from './attribute';
import { scriptTracker } from './script';
import { styleTracker } from './style';
import type { Tracker } from './tracker';

type State = 'text' | 'comment' | 'raw' | 'tagName' | 'tag' | 'attributeName' | 'beforeValue' | 'value';

const RAW_TEXT_ELEMENTS = ['script', 'style', 'title', 'textarea', 'xmp', 'iframe', 'noembed', 'noframes'];

const isSpace = (symbol: string): boolean => symbol <= ' ';

/** The states of the HTML standard's tokenizer that bear on escaping. */
export function htmlTracker(): Tracker {
  let state: State = 'text';
  let tag = '';
  let attribute = '';
  let quote = '';
  let value = '';
  /** For the content of <script> and <style>. */
  let inner: Tracker | undefined;

  /** Each reader starts at `at` and returns where to go on. */
  function readText(text: string, at: number): number {
    const open = text.indexOf('<', at);
    if (open < 0) return text.length;
    if (text.startsWith('<!--', open)) {
      state = 'comment';
      return open + 2;
    }
    // A "<" that ends the text is followed by a variable, which would become the tag's name.
    if (/^\/?(?:[A-Za-z]|$)/.test(text.slice(open + 1, open + 3)) && text[open + 1] !== '\n') {
      state = 'tagName';
      tag = text[open + 1] === '/' ? '/' : '';
      return open + 1 + tag.length;
    }
    return open + 1;
  }

  function readComment(text: string, at: number): number {
    const end = text.indexOf('-->', at);
    if (end < 0) return text.length;
    state = 'text';
    return end + 3;
  }

  function readRawText(text: string, at: number): number {
    let end = text.indexOf('</', at);
    while (end >= 0 && text.slice(end + 2, end + 2 + tag.length).toLowerCase() !== tag)
      end = text.indexOf('</', end + 2);
    if (end < 0) {
      // Only a script with a variable in it is worth lexing.
      inner?.feed(text.slice(at));
      return text.length;
    }
    state = 'text';
    return end;
  }

  function readValue(text: string, at: number): number {
    let end = quote ? text.indexOf(quote, at) : at;
    if (!quote) while (end < text.length && !isSpace(text[end]) && text[end] !== '>') end++;
    if (end < 0 || end === text.length) {
      value += text.slice(at);
      return text.length;
    }
    state = 'tag';
    attribute = '';
    return end + quote.length;
  }

  function readInTag(symbol: string): void {
    if (symbol === '>') {
      state = RAW_TEXT_ELEMENTS.includes(tag) ? 'raw' : 'text';
      inner = tag === 'script' ? scriptTracker() : tag === 'style' ? styleTracker() : undefined;
      attribute = '';
    } else if (state === 'beforeValue') {
      if (!isSpace(symbol)) startValue(symbol);
    } else if (isSpace(symbol) || symbol === '/') {
      state = 'tag';
    } else if (state === 'tagName') {
      tag += symbol.toLowerCase();
    } else if (symbol === '=' && attribute !== '') {
      state = 'beforeValue';
    } else {
      attribute = (state === 'attributeName' ? attribute : '') + symbol.toLowerCase();
      state = 'attributeName';
    }
  }

  function startValue(first: string): void {
    state = 'value';
    quote = first === '"' || first === "'" ? first : '';
    value = quote ? '' : first;
  }

  function placeInValue(following: string): EscapeContext {
    const isWhole = state === 'beforeValue' && /^[\s>]/.test(following);
    if (state === 'beforeValue') startValue('');
    const place = contextInAttribute(attribute, value);
    value += EARLIER_VARIABLE;
    return [...place, quote ? 'quoted' : isWhole ? 'wholeUnquoted' : 'unquoted'];
  }

  return {
    feed(text) {
      for (let at = 0; at < text.length;) {
        if (state === 'text') at = readText(text, at);
        else if (state === 'comment') at = readComment(text, at);
        else if (state === 'raw') at = readRawText(text, at);
        else if (state === 'value') at = readValue(text, at);
        else readInTag(text[at++]);
      }
    },
    place(following) {
      if (state === 'text' || state === 'comment') return [state];
      if (state === 'raw') return inner ? inner.place(following) : ['rawText'];
      if (state === 'value' || state === 'beforeValue') return placeInValue(following);
      readInTag(EARLIER_VARIABLE);
      return ['name'];
    },
    describe() {
      if (state === 'text') return 'text';
      if (state === 'comment') return 'a comment';
      if (state === 'raw') return inner ? inner.describe() : `<${tag}>`;
      if (state !== 'value' || !quote) return 'a tag';
      const innermost = contextInAttribute(attribute, value).filter((step) => step !== 'path' && step !== 'query');
      return `the ${attribute} attribute${innermost.length > 0 ? ` (${innermost[0]})` : ''}`;
    },
  };
}
