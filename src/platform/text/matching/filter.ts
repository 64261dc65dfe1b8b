// Matches names against what a visitor types into the filter box. The module and the browser both use this, so that
// they agree. Callers must have folded the case and accents of all texts first; see folding.ts.
import { compileStars, type Matcher } from './star-pattern';

function wordsOf(filter: string): string[] {
  return filter
    .replace(/\u3000/g, ' ')
    .split(' ')
    .filter((word) => word !== '');
}

/**
 * A name must contain every word, in any order. A word with a star may instead match the whole name, as `*.iso` does.
 */
export function compileFilter(filter: string): Matcher {
  const tests = wordsOf(filter).map((word): Matcher => {
    const matches = word.includes('*') ? compileStars(word.split('*')) : undefined;
    return (name) => name.includes(word) || matches?.(name) === true;
  });
  return tests.length === 1 ? tests[0] : (name) => tests.every((passes) => passes(name));
}

/**
 * Whether every name that passes `filter` is certain to pass `earlier` too. The browser can then filter the rows that
 * it has, instead of asking the server again.
 */
export function isNarrowerFilter(filter: string, earlier: string): boolean {
  const words = wordsOf(filter);
  return wordsOf(earlier).every((old) =>
    words.some((word) => word === old || (!word.includes('*') && word.includes(old))),
  );
}
