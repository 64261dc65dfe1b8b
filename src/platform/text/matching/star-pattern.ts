// Matches globs whose only wildcard is `*`. Most globs are like that, and native string searches match them several
// times faster than the general matcher in glob.ts does.

export type Matcher = (text: string) => boolean;

/** Takes the texts between the stars, such as `['a', '.txt']` for `a*.txt`. The result tests a whole text. */
export function compileStars(literals: string[]): Matcher {
  const first = literals[0];
  if (literals.length === 1) return (text) => text === first;
  const last = literals[literals.length - 1];
  const middle = literals.slice(1, -1).filter((literal) => literal !== '');
  return (text) => {
    if (!text.endsWith(last) || !text.startsWith(first)) return false;
    let at = first.length;
    for (const literal of middle) {
      at = text.indexOf(literal, at);
      if (at < 0) return false;
      at += literal.length;
    }
    return at <= text.length - last.length;
  };
}
