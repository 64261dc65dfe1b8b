// Finds the escape context of a variable inside the value of an HTML attribute, for the HTML tracker. Depending on the
// attribute's name, its value is a script, a style, a URL or plain text.
import type { EscapeContext } from '../escaping';
import { scriptTracker } from './script';
import { styleTracker } from './style';
import type { Tracker } from './tracker';

/** The attributes that hold a URL. The endings also cover names such as `data-src` and `xlink:href`. */
const URL_ATTRIBUTE =
  /^(?:action|background|cite|codebase|data|formaction|longdesc|manifest|ping|poster|.*(?:href|src|srcset|url|uri))$/;

/** The text that stands in for a variable's value, which is unknown while the template is loaded. */
export const VARIABLE_PLACEHOLDER = 'x';

/**
 * Returns the escapings that a variable needs in the attribute `name`, apart from the one for the attribute's quotes.
 * `valueSoFar` is the part of the attribute's value before the variable.
 */
export function contextInAttribute(name: string, valueSoFar: string): EscapeContext {
  // A browser decodes character references before it parses the value, so `&quot;` can open a string in a script.
  const value = valueSoFar.replace(/&(?:quot|#0*34|#x0*22);/gi, '"').replace(/&(?:apos|#0*39|#x0*27);/gi, "'");
  if (name.startsWith('on')) return contextAfter(scriptTracker(), value);
  if (name === 'style') return contextAfter(styleTracker(), value);
  // `srcdoc` holds a whole document, which is not tracked. Percent-encoded text cannot become markup in it.
  if (name === 'srcdoc') return ['path'];
  // `content` holds a URL in <meta http-equiv="refresh" content="0; url=…">.
  if (!URL_ATTRIBUTE.test(name) && !(name === 'content' && /url\s*=/i.test(value))) return [];
  const script = /^\s*javascript:([\s\S]*)/i.exec(value);
  if (script) return [...contextAfter(scriptTracker(), script[1]), 'scriptUrl'];
  return [/[?#]/.test(value) ? 'query' : 'path'];
}

function contextAfter(tracker: Tracker, text: string): EscapeContext {
  tracker.feed(text);
  return tracker.feedVariable('');
}
