/** Rewrites the anchors of a regular expression, leaving escaped characters and classes as they are. */
export function withAnchors(pattern: string, start: string): string {
  return pattern.replace(/\\[^]|\[\^?\]?(?:\[:\w+:\]|\\[^]|[^\]])*\]|[$^]/g, (token) => {
    if (token === '$') return '\\z';
    if (token === '^' || token === '\\A') return start;
    return token.replace(/\\?\$|\\[^]/g, (part) => (part.endsWith('$') ? '\\x24' : part));
  });
}

/** nginx refuses a `$` in a `set`, so an anchor becomes `\z` and a literal one `\x24`. */
export function withoutDollars(pattern: string): string {
  return withAnchors(pattern, '^');
}

/** A pattern that was matched against the bare name, as one for `$autols_ignores`, which sees the whole URI. */
export function onNameAlone(pattern: string, ignoresCase: boolean): string {
  const lastSegment = '/(?!\\.\\.\\z)(?=[^/]*\\z).*';
  return `${lastSegment}(?${ignoresCase ? 'i' : ''}:${withAnchors(pattern, '(?<=/)')})`;
}

/** A pattern for a name or a relative path, as one for the URI. It may match more, never less. */
export function anywhereInUri(pattern: string): string {
  return withAnchors(pattern, '/').replaceAll('\\z', '$');
}

export function literally(text: string): string {
  return text.replace(/[.*+?^$|()[\]{}\\]/g, '\\$&');
}

/** A shell pattern, whose wildcards stay within one step of a path. */
export function regexOfGlob(glob: string): string {
  return glob.replace(/\[!?[^\]]+\]|[^]/g, (token) => {
    if (token.length > 1) return token.replace(/^\[!/, '[^');
    return token === '*' ? '[^/]*' : token === '?' ? '[^/]' : literally(token);
  });
}

/**
 * The plain text that every match of a regular expression starts with, after its `^`, and ends with, before its `$`.
 * Each is empty where that is not certain. `afterStart` is the rest of the pattern.
 */
export function literalsOf(pattern: string): { start: string; end: string; afterStart: string } {
  const tokens = pattern.match(/\\[^]|\[\^?\]?(?:\[:\w+:\]|\\[^]|[^\]])*\]|[^]/g) ?? [];
  let depth = 0;
  const hasAlternatives = tokens.some((token) => {
    depth += Number(token === '(') - Number(token === ')');
    return token === '|' && depth === 0;
  });
  // Flags, quoting and numeric escapes change the meaning of the letters that follow them.
  if (hasAlternatives || /\(\?[^:=!]|\(\*|\\[^\WdDsSwW]/.test(pattern))
    return { start: '', end: '', afterStart: pattern };

  const isPlain = (token = ''): boolean => /^(?:[\w/~@=,:-]|\\[^\w\s])$/.test(token);
  const textOf = (plain: string[]): string => plain.map((token) => token.slice(-1)).join('');
  let after = 1;
  while (tokens[0] === '^' && isPlain(tokens[after]) && !/^[*+?{]/.test(tokens[after + 1] ?? '')) after++;
  let before = tokens.length - 1;
  while (tokens.at(-1) === '$' && isPlain(tokens[before - 1])) before--;
  return {
    start: textOf(tokens.slice(1, after)),
    end: textOf(tokens.slice(before, -1)),
    afterStart: tokens.slice(after).join(''),
  };
}
