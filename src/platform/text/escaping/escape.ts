import { replaceAll, replaceCharacters } from '../../engine/strings';
import { hasInvalidBytes, mapInvalidBytes } from '../encoding/bytes';
import { isEncodingChosen, readableName } from '../encoding/legacy';

/** Rewrites a text character by character; `needs` finds the texts that it would change. */
export interface Escaper {
  needs: RegExp;
  escape: (text: string) => string;
}

export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

export function escaperFor(characterClass: string, replace: (found: string) => string): Escaper {
  const everywhere = new RegExp(characterClass, 'g');
  return { needs: new RegExp(characterClass), escape: (text) => replaceCharacters(text, everywhere, replace) };
}

/** Escapes a whole column with a few native calls, which is far cheaper on njs than a call per text. */
export function escapeAll(texts: string[], escaper: Escaper): string[] {
  if (!escaper.needs.test(texts.join(''))) return texts;
  if (isEncodingChosen() && hasInvalidBytes(texts.join(''))) return texts.map(escaper.escape);
  const escaped = escaper.escape(texts.join('^')).split(escaper.escape('^'));
  return escaped.length === texts.length ? escaped : texts.map(escaper.escape);
}

export function escapeHtml(text: string): string {
  const withoutTags = replaceAll(replaceAll(replaceAll(text, '&', '&amp;'), '<', '&lt;'), '>', '&gt;');
  return replaceAll(withoutTags, '"', '&quot;');
}

export function escapeAttribute(text: string): string {
  return replaceAll(escapeHtml(text), "'", '&#39;');
}

function percentEncode(byte: number): string {
  return `%${hex(byte, 2)}`;
}

function encodeUtf8(text: string): string {
  const encoded = encodeURIComponent(text);
  if (!/[!'()*]/.test(encoded)) return encoded;
  return "!'()*".split('').reduce((all, mark) => replaceAll(all, mark, percentEncode(mark.charCodeAt(0))), encoded);
}

/** Percent-encodes every byte but `A-Za-z0-9-._~`. */
export function encodeComponent(text: string): string {
  return mapInvalidBytes(text, percentEncode, encodeUtf8);
}

export function encodePath(text: string): string {
  return replaceAll(encodeComponent(text), '%2F', '/');
}

/** These turn the text after them around, so that "exe.txt" can read as "txt.exe". */
const TURNS_TEXT = /[\u202a-\u202e\u2066-\u2069]/;

/** A name as it may be shown to people. */
export function legible(text: string): string {
  const shown = readableName(text);
  return TURNS_TEXT.test(shown) ? replaceCharacters(shown, new RegExp(TURNS_TEXT.source, 'g'), () => '\ufffd') : shown;
}

/** Shows control characters as their pictures (␊), so that a name cannot start a line or steer a terminal. */
export function oneLine(text: string): string {
  return replaceCharacters(legible(text), /[\x00-\x1f\x7f-\x9f\u2028\u2029]/g, (found) => {
    const code = found.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : '\ufffd';
  });
}

/** XML 1.0 has no way to write most control characters. */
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
