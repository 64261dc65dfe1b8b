import type { EscapeContext } from '../escaping';
import { scriptTracker } from './script';
import { styleTracker } from './style';
import type { Tracker } from './tracker';

const URL_ATTRIBUTE =
  /^(?:action|background|cite|codebase|data|formaction|longdesc|manifest|ping|poster|.*(?:href|src|srcset|url|uri))$/;

/** Stands for an earlier variable in the value so far. */
export const EARLIER_VARIABLE = 'x';

/** What a variable needs, besides the quoting, inside an attribute whose value so far is `written`. */
export function contextInAttribute(name: string, written: string): EscapeContext {
  const value = written.replace(/&(?:quot|#0*34|#x0*22);/gi, '"').replace(/&(?:apos|#0*39|#x0*27);/gi, "'");
  if (name.startsWith('on')) return placeAfter(scriptTracker(), value);
  if (name === 'style') return placeAfter(styleTracker(), value);
  if (name === 'srcdoc') return ['path'];
  if (!URL_ATTRIBUTE.test(name) && !(name === 'content' && /url\s*=/i.test(value))) return [];
  const script = /^\s*javascript:([\s\S]*)/i.exec(value);
  if (script) return [...placeAfter(scriptTracker(), script[1]), 'scriptUrl'];
  return [/[?#]/.test(value) ? 'query' : 'path'];
}

function placeAfter(tracker: Tracker, text: string): EscapeContext {
  tracker.feed(text);
  return tracker.place('');
}
