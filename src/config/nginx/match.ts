// nginx's choice of a location for a URI.
import { joinEach } from '../../platform/engine/strings';
import { isAscii, toBytes } from '../../platform/text/encoding/bytes';
import { compileRegex } from '../../platform/text/matching/regex';

export interface Selector<Self> {
  /** `=`, `^~`, `~`, `~*`, `@`, or empty. */
  modifier: string;
  pattern: string;
  children: Self[];
}

export function isRegex({ modifier }: Selector<unknown>): boolean {
  return modifier.startsWith('~');
}

/** The location that nginx chooses. A regular expression that we cannot evaluate counts as not matching. */
export function locationFor<T extends Selector<T>>(server: T, uri: string): T {
  return search(server, uri, []).found;
}

/** That location, followed by those that nginx may choose instead because we cannot evaluate their patterns. */
export function possibleLocations<T extends Selector<T>>(server: T, uri: string): T[] {
  const undecided: T[] = [];
  return [search(server, uri, undecided).found, ...undecided];
}

/** Follows ngx_http_core_find_location. `isFinal` keeps the regular expressions of the blocks outside from being tried. */
function search<T extends Selector<T>>(block: T, uri: string, undecided: T[]): { found: T; isFinal: boolean } {
  let prefix: T | undefined;
  // nginx accepts prefix and exact locations inside a regex location, but never looks at them.
  for (const child of isRegex(block) ? [] : block.children) {
    const { modifier, pattern } = child;
    if (modifier === '=' && pattern === uri) return { found: child, isFinal: true };
    const isPrefix = (modifier === '' || modifier === '^~') && uri.startsWith(pattern);
    if (isPrefix && pattern.length > (prefix?.pattern.length ?? 0)) prefix = child;
  }
  const inner = prefix ? search(prefix, uri, undecided) : { found: block, isFinal: false };
  if (inner.isFinal || prefix?.modifier === '^~') return inner;
  for (const child of block.children.filter(isRegex)) {
    const matches = matchesRegex(child.modifier, child.pattern, uri);
    if (matches) return { found: search(child, uri, undecided).found, isFinal: true };
    if (matches === undefined) everyLocation(child, undecided);
  }
  return inner;
}

/** `operator` is `~` or `~*`. Undefined where we cannot be sure to give the answer that nginx's PCRE gives. */
export function matchesRegex(operator: string, pattern: string, text: string): boolean | undefined {
  const source = operator === '~*' ? `(?i)${pattern}` : pattern;
  if (!isTranslatedExactly(source)) return undefined;
  try {
    return compileRegex(asBytes(source)).test(asBytes(text));
  } catch {
    // The pattern is beyond `compileRegex`, or PCRE gave up on it. The caller logs what follows from not knowing.
    return undefined;
  }
}

/** nginx matches bytes, not characters: to it, "é" is two dots. */
function asBytes(text: string): string {
  if (isAscii(text)) return text;
  const bytes = toBytes(text);
  return joinEach(bytes.length, (at) => String.fromCharCode(bytes[at]));
}

/**
 * `compileRegex` only comes close to some of PCRE, such as possessive repeats, back references and the case of letters
 * beyond ASCII. So a pattern is trusted only if it is made of the parts that mean exactly the same.
 */
function isTranslatedExactly(source: string): boolean {
  const ignoresCase = /\(\?i[):]/.test(source);
  // Each understood escape and group opening becomes an ordinary character, so that any other one stands out.
  const rest = source
    .replace(/\\(?:[^A-Za-z0-9]|[AbBdDnrstwWzZ])/g, '_')
    .replace(/\(\?(?:[:=!]|<[=!]|P?<\w+>|'\w+'|(?:i|s|is|si)[):])/g, '_');
  if (/\\|\([?*]|[*+?}]\+|\{,/.test(rest)) return false;
  if (!ignoresCase) return true;
  const ranges = (rest.match(/\[[^\]]*\]/g) ?? []).join('').replace(/[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|\[\^?-|-\]/g, '');
  return isAscii(source) && !ranges.includes('-');
}

/** The block and all locations inside it. */
export function everyLocation<T extends Selector<T>>(block: T, into: T[] = []): T[] {
  into.push(block);
  for (const child of block.children) everyLocation(child, into);
  return into;
}
