// Detects input that is a template for a configuration, with placeholders such as `{{ root }}` still in it. migrate
// refuses such a file, because a placeholder could stand for any path or access rule.
import { appError } from '../../../platform/errors';

/** The notations of template tools that mean nothing to a web server: Jinja, Go, ERB, PHP, autoconf and sed scripts. */
const TEMPLATE_NOTATIONS = [
  /\{\{[-~]?\s*[A-Za-z_.$][^{}]{0,200}\}\}/,
  /\{%[-+]?\s*[a-z]{2,}\b[^{}]{0,200}%\}/,
  /<%[^<>]{1,200}%>/,
  /<\?(?:php|=).{0,200}?\?>/,
  /(?<!\w)(?:@@?[A-Z][A-Z0-9_]+@@?|%%[A-Z][A-Z0-9_]+%%|__[A-Z][A-Z0-9_]+__)/,
];

/** The shell's `${NAME}` and `$NAME`. Each server has similar syntax of its own, which `IsOwnSyntax` excuses. */
const DOLLAR_NOTATION = /(?<!\\)\$(?:\{[^{}]{1,200}\}|[A-Z][A-Z0-9_]+\b(?!\[))/;

const ANY_NOTATION = new RegExp([...TEMPLATE_NOTATIONS, DOLLAR_NOTATION].map(({ source }) => source).join('|'), 'g');

/** The most placeholders that the error lists; it gives the number of the others. */
const MAX_NAMED = 20;

/** Decides whether `found`, which looks like a placeholder in `line`, is really the server's own syntax. */
export type IsOwnSyntax = (found: string, line: string) => boolean;

/** Throws if `text` has placeholders outside its comments, and names them. */
export function refusePlaceholders(file: string, text: string, isOwnSyntax: IsOwnSyntax): void {
  const lineOf = new Map<string, number>();
  text.split('\n').forEach((line, index) => {
    for (const [found] of withoutComment(line).matchAll(ANY_NOTATION)) {
      if (!lineOf.has(found) && !isOwnSyntax(found, line)) lineOf.set(found, index + 1);
    }
  });
  if (lineOf.size === 0) return;
  const named = [...lineOf].slice(0, MAX_NAMED).map(([found, line]) => `${file}:${line}: ${found}`);
  const rest = lineOf.size > MAX_NAMED ? [`and ${lineOf.size - MAX_NAMED} more`] : [];
  const message = `${file} is a template; fill in these placeholders, and run migrate on the result:`;
  throw appError([message, ...named, ...rest].join('\n  '));
}

/** Cuts a line at the first `#` that starts a word outside quotes. */
function withoutComment(line: string): string {
  const comment = [...line.matchAll(/"(?:\\.|[^"\\])*"|'[^']*'|(?<=^|[\s;{}])#/g)].find(([token]) => token === '#');
  return line.slice(0, comment?.index);
}
