/** nginx has no escape for a dollar sign, so a variable has to hold one. */
export const DOLLAR_DEFINITION = 'geo $dollar { default "$"; }';

/** One argument of a directive, so that nginx reads back exactly `text`. */
export function quote(text: string): string {
  if (/^[\w./:=+@%,*^~-]+$/.test(text)) return text;
  const escaped = text.replace(/\\(?=["'\\trn\n]|$)/g, '\\\\').replaceAll('\n', '\\n');
  return text.includes('"') && !text.includes("'") ? `'${escaped}'` : `"${escaped.replaceAll('"', '\\"')}"`;
}

/** For directives that expand variables. The result may need DOLLAR_DEFINITION in `http`. */
export function quoteLiteral(text: string): string {
  return quote(text.replaceAll('$', '${dollar}'));
}

/** The text of a list setting; the inverse of `splitList`. */
export function joinList(items: readonly string[]): string {
  const quoteItem = (item: string): string => {
    if (!/\s|^(?:[^='"<]+=)?["']/.test(item)) return item;
    const mark = ["'", '"'].find((candidate) => !new RegExp(`${candidate}\\s`).test(item));
    if (mark === undefined) throw new Error('it has both kinds of quote before a space, which a list item cannot');
    return mark + item + mark;
  };
  return items.map(quoteItem).join(' ');
}
