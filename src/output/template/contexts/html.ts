// The tracker (see tracker.ts) for HTML. It follows those states of the HTML standard's tokenizer that matter for
// escaping.
import type { EscapeContext } from '../escaping';
import { VARIABLE_PLACEHOLDER, contextInAttribute } from './attribute';
import { scriptTracker } from './script';
import { styleTracker } from './style';
import type { Tracker } from './tracker';

/**
 * `raw` is the content of one of the `RAW_TEXT_ELEMENTS`. `tag` is inside a tag, between its attributes. `beforeValue`
 * is after an attribute's "=", and `value` is inside its value.
 */
type State = 'text' | 'comment' | 'raw' | 'tagName' | 'tag' | 'attributeName' | 'beforeValue' | 'value';

/** A browser recognizes no tags inside these elements, except for their own end tag. */
const RAW_TEXT_ELEMENTS = ['script', 'style', 'title', 'textarea', 'xmp', 'iframe', 'noembed', 'noframes'];

const isSpace = (character: string): boolean => character <= ' ';

export function htmlTracker(): Tracker {
  let state: State = 'text';
  /** The name of the latest tag, in lower case. That of an end tag starts with "/". */
  let tag = '';
  let attribute = '';
  /** The quote around the current attribute value. It is empty if the value is unquoted. */
  let quote = '';
  /** The current attribute value, as far as it has been read. */
  let value = '';
  /** The tracker for the content of the current <script> or <style> element. */
  let innerTracker: Tracker | undefined;

  /** This function and the next three each read `text` from the index `at`, and return the index to continue at. */
  function readText(text: string, at: number): number {
    const open = text.indexOf('<', at);
    if (open < 0) return text.length;
    if (text.startsWith('<!--', open)) {
      state = 'comment';
      // The dashes are left unread, because `<!-->` is a complete comment.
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
      // The element is still open at the end of this text, so a variable may follow inside it. A script or style that
      // ends within the text has no variable in the rest of it, and need not be lexed.
      innerTracker?.feed(text.slice(at));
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

  /** Reads one character of a tag, outside any attribute value. */
  function readInTag(character: string): void {
    if (character === '>') {
      state = RAW_TEXT_ELEMENTS.includes(tag) ? 'raw' : 'text';
      innerTracker = tag === 'script' ? scriptTracker() : tag === 'style' ? styleTracker() : undefined;
      attribute = '';
    } else if (state === 'beforeValue') {
      if (!isSpace(character)) startValue(character);
    } else if (isSpace(character) || character === '/') {
      state = 'tag';
    } else if (state === 'tagName') {
      tag += character.toLowerCase();
    } else if (character === '=' && attribute !== '') {
      state = 'beforeValue';
    } else {
      attribute = (state === 'attributeName' ? attribute : '') + character.toLowerCase();
      state = 'attributeName';
    }
  }

  function startValue(first: string): void {
    state = 'value';
    quote = first === '"' || first === "'" ? first : '';
    value = quote ? '' : first;
  }

  function feedVariableInValue(following: string): EscapeContext {
    // The variable is the whole of an unquoted value if it follows the "=" and white space or ">" follows it.
    const isWhole = state === 'beforeValue' && /^[\s>]/.test(following);
    if (state === 'beforeValue') startValue('');
    const context = contextInAttribute(attribute, value);
    value += VARIABLE_PLACEHOLDER;
    return [...context, quote ? 'quoted' : isWhole ? 'wholeUnquoted' : 'unquoted'];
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
    feedVariable(following) {
      if (state === 'text' || state === 'comment') return [state];
      if (state === 'raw') return innerTracker ? innerTracker.feedVariable(following) : ['rawText'];
      if (state === 'value' || state === 'beforeValue') return feedVariableInValue(following);
      // In all other states, the variable is part of the name of a tag or an attribute.
      readInTag(VARIABLE_PLACEHOLDER);
      return ['name'];
    },
    describe() {
      if (state === 'text') return 'text';
      if (state === 'comment') return 'a comment';
      if (state === 'raw') return innerTracker ? innerTracker.describe() : `<${tag}>`;
      if (state !== 'value' || !quote) return 'a tag';
      // The path and the query of a URL count as the same state, so that a condition may add a query to a link.
      const innermost = contextInAttribute(attribute, value).filter(
        (escaping) => escaping !== 'path' && escaping !== 'query',
      );
      return `the ${attribute} attribute${innermost.length > 0 ? ` (${innermost[0]})` : ''}`;
    },
  };
}
