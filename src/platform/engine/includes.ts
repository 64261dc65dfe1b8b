// Searches a long text for plain texts, in the way that is quickest on each engine. QuickJS has a fast `includes` and
// slow regular expressions, and with the built-in engine it is the other way round.
import { dictionary, type Dictionary } from './arrays';
import { countsUtf16 } from './strings';

/** Compiling a regular expression takes the built-in engine as long as `includes` takes for this many characters. */
const WORTH_COMPILING = 1500;

/**
 * A pure cache, because a walk asks the same of each directory. Only the built-in engine fills it, so it ends with the
 * request.
 */
let patterns: Dictionary<RegExp> | undefined;

/** Whether the text includes any of the `parts`. The dot is the only regex metacharacter that a part may have. */
export function includesAny(text: string, parts: string[]): boolean {
  if (text.length * parts.length < WORTH_COMPILING || countsUtf16()) return parts.some((part) => text.includes(part));
  const source = parts.join('|').split('.').join('\\.');
  patterns ??= dictionary();
  return text.search((patterns[source] ??= new RegExp(source))) >= 0;
}
