import { joinEach, replaceAll } from '../../engine/strings';
import { sequenceLength } from './bytes';
import type { Decoder } from './decoders';
import { fromLegacy } from './legacy';
import { CP437_FROM_0X80, utf16HighByte } from './dos-and-windows';

/** With the spaces that word processors and input methods leave, which PCRE's `\s` does not match. */
export const ANY_SPACE = /[\s\u00a0\u3000]/;

export function fromCp437(bytes: Buffer): string {
  return joinEach(bytes.length, (at) =>
    bytes[at] < 0x80 ? String.fromCharCode(bytes[at]) : CP437_FROM_0X80[bytes[at] - 0x80],
  );
}

/**
 * Reads a file however it was saved: UTF-8, UTF-16, or else the `legacy` encoding; with or without a
 * byte-order mark; with any line ends.
 */
export function decodeText(bytes: Buffer, legacy: Decoder = fromLegacy): string {
  const text = decodeCharacters(bytes, legacy);
  const unmarked = text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
  const withUnixLines = replaceAll(replaceAll(unmarked, '\r\n', '\n'), '\r', '\n');
  // DOS editors end a file with Ctrl-Z.
  const ended = withUnixLines.endsWith('\x1a') ? withUnixLines.slice(0, -1) : withUnixLines;
  return replaceAll(ended, '\0', '\ufffd');
}

function decodeCharacters(bytes: Buffer, legacy: Decoder): string {
  const highByte = utf16HighByte(bytes);
  if (highByte !== undefined) return decodeUtf16(bytes, highByte);
  return asUtf8(bytes) ?? legacy(bytes);
}

/** Undefined for a text in a legacy encoding. */
export function asUtf8(bytes: Buffer): string | undefined {
  const text = bytes.toString();
  return !text.includes('\ufffd') || isMostlyUtf8(bytes) ? text : undefined;
}

function decodeUtf16(bytes: Buffer, highByte: 0 | 1): string {
  const unit = (index: number): number => bytes[2 * index + highByte] * 256 + bytes[2 * index + 1 - highByte];
  const isLead = (index: number): boolean => (unit(index) & 0xfc00) === 0xd800;
  const isTrail = (index: number): boolean => (unit(index) & 0xfc00) === 0xdc00;
  return joinEach(bytes.length >> 1, (index) => {
    const code = unit(index);
    if (code < 0xd800 || code > 0xdfff) return String.fromCharCode(code);
    if (isTrail(index)) return index > 0 && isLead(index - 1) ? '' : '\ufffd';
    if (!isTrail(index + 1)) return '\ufffd';
    return String.fromCodePoint(0x10000 + ((code & 0x3ff) << 10) + (unit(index + 1) & 0x3ff));
  });
}

/** One damaged character, or a read that stopped inside one, does not make a UTF-8 file a legacy one. */
function isMostlyUtf8(bytes: Buffer): boolean {
  let balance = 0;
  for (let at = 0; at < bytes.length;) {
    const length = sequenceLength(bytes, at);
    if (length !== 1) balance += length === 0 ? -1 : 1;
    at += length || 1;
  }
  return balance > 0;
}
