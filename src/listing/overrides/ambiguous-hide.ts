// Finds the other things that a `hide` line may have meant. `hide my notes.txt` parses as two patterns, but its author
// may have meant one name with a space. A wrong guess would reveal a file, so every plausible meaning is hidden.
import { splitList } from '../../config/settings/parsers';
import { dictionary } from '../../platform/engine/arrays';
import { replaceAll, replaceCharacters } from '../../platform/engine/strings';
import { ANY_SPACE } from '../../platform/text/encoding/decode';

const CURLY_QUOTES = /[\u2018\u2019\u201a\u201c-\u201e\u00ab\u00bb]/g;

/** Returns the patterns to hide in addition to those that the list parses into. */
export function alternativePatterns(list: string): string[] {
  // One plain word is the usual case, and can mean nothing else.
  if (list.search(/[^\w.*?-]/) < 0) return [];
  const parsed = splitList(list, ANY_SPACE);
  // An author who uses plain quotes knows how items are separated, so no other way to split the list is tried.
  const items = list.search(/(?:^|[ \t])["']/) >= 0 ? parsed : splitInOtherWays(list, parsed);
  const alternatives: string[] = [];
  const isListed = dictionary<boolean>();
  for (const pattern of parsed) isListed[pattern] = true;
  const add = (pattern: string): void => {
    if (pattern !== '' && !isListed[pattern]) alternatives.push(pattern);
    isListed[pattern] = true;
  };
  for (const item of items) {
    add(item);
    add(asPath(item));
    // A bracket may be part of the name, as in `photo[1].jpg`, rather than the start of a character class.
    if (item.includes('[')) add(asPath(replaceAll(item, '[', '[[]')));
  }
  return alternatives;
}

/** Splits the list in other ways: not at all, at a word processor's curly quotes, at each space, and at commas. */
function splitInOtherWays(list: string, parsed: string[]): string[] {
  const quoted = replaceCharacters(list, CURLY_QUOTES, () => '\n')
    .split('\n')
    .filter((_, index) => index % 2 === 1);
  const items: string[] = [];
  for (const text of [list, ...quoted, ...replaceAll(list, '\t', ' ').split(' '), ...parsed])
    items.push(text, ...splitAtCommas(text));
  return items;
}

/**
 * Splits a text at commas and semicolons. One with no space after it may be part of a name, as in `*,v`, so it
 * separates only if every piece has a dot, as in `a.txt,b.txt`.
 */
function splitAtCommas(text: string): string[] {
  if (!text.includes(',') && !text.includes(';')) return [text.trim()];
  const plain = replaceAll(text, ';', ',');
  const tight = plain.split(',');
  const pieces = tight.every((piece) => piece.includes('.')) ? tight : `${plain} `.split(', ');
  return pieces.map((piece) => piece.trim());
}

/**
 * Turns `./sub/a` into `/sub/a`, and the Windows path `sub\a` into `sub/a`. An item that starts with a backslash is
 * left alone, since that more likely escapes a character.
 */
function asPath(item: string): string {
  if (item.startsWith('\\')) return item;
  const path = replaceAll(item, '\\', '/');
  return path.startsWith('./') ? path.slice(1) : path;
}
