// A list to hide can be meant in more ways than it parses, and the wrong guess would show a file. So all are hidden.
import { splitList } from '../../config/settings/parsers';
import { dictionary } from '../../platform/engine/arrays';
import { replaceAll, replaceCharacters } from '../../platform/engine/strings';
import { ANY_SPACE } from '../../platform/text/encoding/decode';

const CURLY_QUOTES = /[\u2018\u2019\u201a\u201c-\u201e\u00ab\u00bb]/g;

/** The patterns beyond those that the list parses into. */
export function otherReadings(list: string): string[] {
  // One plain word is the usual case, and can mean nothing else.
  if (list.search(/[^\w.*?-]/) < 0) return [];
  const parsed = splitList(list, ANY_SPACE);
  // Whoever uses plain quotes knows how items are parted.
  const items = list.search(/(?:^|[ \t])["']/) >= 0 ? parsed : otherItems(list, parsed);
  const readings: string[] = [];
  const isKnown = dictionary<boolean>();
  for (const pattern of parsed) isKnown[pattern] = true;
  const add = (pattern: string): void => {
    if (pattern !== '' && !isKnown[pattern]) readings.push(pattern);
    isKnown[pattern] = true;
  };
  for (const item of items) {
    add(item);
    add(asPath(item));
    if (item.includes('[')) add(asPath(replaceAll(item, '[', '[[]')));
  }
  return readings;
}

/** Names with spaces, between commas or in a word processor's quotes. */
function otherItems(list: string, parsed: string[]): string[] {
  const quoted = replaceCharacters(list, CURLY_QUOTES, () => '\n')
    .split('\n')
    .filter((_, place) => place % 2 === 1);
  const items: string[] = [];
  for (const text of [list, ...quoted, ...replaceAll(list, '\t', ' ').split(' '), ...parsed])
    items.push(text, ...betweenCommas(text));
  return items;
}

/** A comma with no space after it may be part of a name, as in `*,v`. */
function betweenCommas(text: string): string[] {
  if (!text.includes(',') && !text.includes(';')) return [text.trim()];
  const plain = replaceAll(text, ';', ',');
  const tight = plain.split(',');
  const pieces = tight.every((piece) => piece.includes('.')) ? tight : `${plain} `.split(', ');
  return pieces.map((piece) => piece.trim());
}

/** From `./sub/a` and `sub\a`. A backslash at the start rather escapes something. */
function asPath(item: string): string {
  if (item.startsWith('\\')) return item;
  const path = replaceAll(item, '\\', '/');
  return path.startsWith('./') ? path.slice(1) : path;
}
