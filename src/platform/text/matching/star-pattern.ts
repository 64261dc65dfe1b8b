export type Matcher = (text: string) => boolean;

/** The usual glob has only stars, and native searches match it several times faster. It takes the texts between them. */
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
