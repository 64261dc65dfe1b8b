// nginx's choice of a location for a URI.
import { compileRegex, testOr } from '../../platform/text/regex';

export interface Selector<Self> {
  /** `=`, `^~`, `~`, `~*`, `@`, or empty. */
  modifier: string;
  pattern: string;
  children: Self[];
}

export function isRegex({ modifier }: Selector<unknown>): boolean {
  return modifier.startsWith('~');
}

export function locationFor<T extends Selector<T>>(server: T, uri: string): T {
  return search(server, uri).found;
}

/** `isFinal` keeps the regular expressions of the blocks outside from being tried. */
function search<T extends Selector<T>>(block: T, uri: string): { found: T; isFinal: boolean } {
  let prefix: T | undefined;
  for (const child of block.children) {
    const { modifier, pattern } = child;
    if (modifier === '=' && pattern === uri) return { found: child, isFinal: true };
    const isPrefix = (modifier === '' || modifier === '^~') && uri.startsWith(pattern);
    if (isPrefix && pattern.length > (prefix?.pattern.length ?? 0)) prefix = child;
  }
  const inner = prefix ? search(prefix, uri) : { found: block, isFinal: false };
  if (inner.isFinal || prefix?.modifier === '^~') return inner;
  const regex = block.children.find((child) => isRegex(child) && matchesRegex(child.modifier, child.pattern, uri));
  return regex ? { found: search(regex, uri).found, isFinal: true } : inner;
}

/** `operator` is `~` or `~*`. Undefined for a pattern that only PCRE itself could read. */
export function matchesRegex(operator: string, pattern: string, text: string): boolean | undefined {
  try {
    return testOr(compileRegex(operator === '~*' ? `(?i)${pattern}` : pattern), text, false);
  } catch {
    return undefined;
  }
}

/** The block and all locations inside it. */
export function everyLocation<T extends Selector<T>>(block: T, into: T[] = []): T[] {
  into.push(block);
  for (const child of block.children) everyLocation(child, into);
  return into;
}
