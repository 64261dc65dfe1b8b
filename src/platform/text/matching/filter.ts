// The filter, for the module and the browser alike. All texts here are folded already.
import { compileStars, type Matcher } from './star-pattern';

function wordsOf(filter: string): string[] {
  return filter
    .replace(/\u3000/g, ' ')
    .split(' ')
    .filter((word) => word !== '');
}

/** A name must hold every word, in any order. A word with a star may also match the whole name, as `*.iso` does. */
export function compileFilter(filter: string): Matcher {
  const tests = wordsOf(filter).map((word): Matcher => {
    const matches = word.includes('*') ? compileStars(word.split('*')) : undefined;
    return (name) => name.includes(word) || matches?.(name) === true;
  });
  return tests.length === 1 ? tests[0] : (name) => tests.every((passes) => passes(name));
}

/** Whether all that passes `filter` is certain to pass `earlier` too. */
export function narrows(filter: string, earlier: string): boolean {
  const words = wordsOf(filter);
  return wordsOf(earlier).every((old) =>
    words.some((word) => word === old || (!word.includes('*') && word.includes(old))),
  );
}
