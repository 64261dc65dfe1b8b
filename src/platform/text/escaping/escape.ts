// Escapes text for HTML, XML, URLs and single lines of plain text, so that a name from the disk or from a visitor stays
// text wherever it is written. The functions take one text; the `Escaper` constants are for `escapeAll`.
import { replaceAll, replaceCharacters } from '../../engine/strings';
import { hasInvalidBytes, mapInvalidBytes } from '../encoding/bytes';
import { isEncodingChosen, readableName } from '../encoding/legacy';

/** A way to rewrite texts character by character. `needs` matches every text that `escape` would change. */
export interface Escaper {
  needs: RegExp;
  escape: (text: string) => string;
}

/** Writes a number in upper-case hex, padded with zeros to at least this many digits. */
export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

/** Makes an escaper that replaces each character of a regular expression's class, such as `[<>]`. */
export function escaperFor(characterClass: string, replace: (found: string) => string): Escaper {
  const everywhere = new RegExp(characterClass, 'g');
  return { needs: new RegExp(characterClass), escape: (text) => replaceCharacters(text, everywhere, replace) };
}

/**
 * Escapes many texts with a few native calls, which is far cheaper on njs than a call for each text. If none of them
 * needs escaping, the same array is returned.
 */
export function escapeAll(texts: string[], escaper: Escaper): string[] {
  if (!escaper.needs.test(texts.join(''))) return texts;
  if (isEncodingChosen() && hasInvalidBytes(texts.join(''))) return texts.map(escaper.escape);
  // The texts are joined with "^", escaped together and split again. If a text has a "^" of its own, there are too many
  // pieces, and each text is escaped by itself after all.
  const escaped = escaper.escape(texts.join('^')).split(escaper.escape('^'));
  return escaped.length === texts.length ? escaped : texts.map(escaper.escape);
}

export function escapeHtml(text: string): string {
  const withoutTags = replaceAll(replaceAll(replaceAll(text, '&', '&amp;'), '<', '&lt;'), '>', '&gt;');
  return replaceAll(withoutTags, '"', '&quot;');
}

/** Also escapes the apostrophe, so that the result is safe in an attribute with either kind of quotes. */
export function escapeAttribute(text: string): string {
  return replaceAll(escapeHtml(text), "'", '&#39;');
}

function percentEncode(byte: number): string {
  return `%${hex(byte, 2)}`;
}

/** `encodeURIComponent` leaves five marks as they are, which are encoded afterwards. */
function encodeUtf8(text: string): string {
  let encoded = encodeURIComponent(text);
  for (let at = encoded.search(/[!'()*]/); at >= 0; at = encoded.search(/[!'()*]/))
    encoded = replaceAll(encoded, encoded[at], percentEncode(encoded.charCodeAt(at)));
  return encoded;
}

/** Percent-encodes every byte except `A-Za-z0-9-._~`. An invalid byte is encoded as the byte that it is. */
export function encodeComponent(text: string): string {
  return mapInvalidBytes(text, percentEncode, encodeUtf8);
}

/** Like `encodeComponent`, but keeps the slashes. */
export function encodePath(text: string): string {
  const encoded = encodeComponent(text);
  return text.includes('/') ? replaceAll(encoded, '%2F', '/') : encoded;
}

/** These characters change the direction of the text after them, so that "exe.txt" can be displayed as "txt.exe". */
const BIDI_CONTROLS = /[\u202a-\u202e\u2066-\u2069]/;

/** Makes a name safe to show to people: it decodes invalid bytes, and replaces `BIDI_CONTROLS` with U+FFFD. */
export function legible(text: string): string {
  const shown = readableName(text);
  return BIDI_CONTROLS.test(shown)
    ? replaceCharacters(shown, new RegExp(BIDI_CONTROLS.source, 'g'), () => '\ufffd')
    : shown;
}

/**
 * Like `legible`, but also shows control characters as symbols such as ␊, so that a name cannot start a new line or
 * send commands to a terminal.
 */
export function oneLine(text: string): string {
  return replaceCharacters(legible(text), /[\x00-\x1f\x7f-\x9f\u2028\u2029]/g, (found) => {
    const code = found.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : '\ufffd';
  });
}

/** XML 1.0 has no way to write most control characters, so they become U+FFFD. */
export function escapeXml(text: string): string {
  return replaceCharacters(escapeHtml(text), /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, () => '\ufffd');
}

export const READABLE: Escaper = { needs: /\x00/, escape: readableName };
export const LEGIBLE: Escaper = { needs: /[\x00\u202a-\u202e\u2066-\u2069]/, escape: legible };
export const HTML: Escaper = { needs: /[&<>"]/, escape: escapeHtml };
export const XML: Escaper = { needs: /[&<>"\x00-\x1f\ufffe\uffff]/, escape: escapeXml };
export const LINE: Escaper = { needs: /[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/, escape: oneLine };
export const PATH: Escaper = { needs: /[^A-Za-z0-9._~/-]/, escape: encodePath };
export const COMPONENT: Escaper = { needs: /[^A-Za-z0-9._~-]/, escape: encodeComponent };
