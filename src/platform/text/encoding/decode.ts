// Decodes the content of a text file, whichever editor and system it was saved with.
import { joinEach, replaceAll } from '../../engine/strings';
import { sequenceLength } from './bytes';
import type { Decoder } from './decoders';
import { fromLegacy } from './legacy';
import { CP437_FROM_0X80, utf16HighByte } from './dos-and-windows';

/**
 * Matches white space, including the no-break and ideographic spaces that word processors and input methods leave.
 * PCRE's `\s` does not match those two.
 */
export const ANY_SPACE = /[\s\u00a0\u3000]/;

/** Decodes code page 437, the DOS encoding that `.nfo` files draw their pictures in. */
export function fromCp437(bytes: Buffer): string {
  return joinEach(bytes.length, (at) =>
    bytes[at] < 0x80 ? String.fromCharCode(bytes[at]) : CP437_FROM_0X80[bytes[at] - 0x80],
  );
}

/**
 * Decodes a file as UTF-8, as UTF-16, or else with the `legacy` decoder. A byte-order mark is dropped, and all line
 * ends become "\n". A NUL becomes U+FFFD, since it would be taken for the marker of an invalid byte (see bytes.ts).
 */
export function decodeText(bytes: Buffer, legacy: Decoder = fromLegacy): string {
  'use lazy';
  const text = decodeCharacters(bytes, legacy);
  const withoutBom = text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
  const withUnixLines = replaceAll(replaceAll(withoutBom, '\r\n', '\n'), '\r', '\n');
  // DOS editors end a file with Ctrl-Z.
  const withoutEndMark = withUnixLines.endsWith('\x1a') ? withUnixLines.slice(0, -1) : withUnixLines;
  return replaceAll(withoutEndMark, '\0', '\ufffd');
}

function decodeCharacters(bytes: Buffer, legacy: Decoder): string {
  const highByte = utf16HighByte(bytes);
  if (highByte !== undefined) return decodeUtf16(bytes, highByte);
  return asUtf8(bytes) ?? legacy(bytes);
}

/** Decodes UTF-8, or returns undefined if the bytes seem to be in a legacy encoding. */
export function asUtf8(bytes: Buffer): string | undefined {
  const text = bytes.toString();
  return !text.includes('\ufffd') || isMostlyUtf8(bytes) ? text : undefined;
}

function decodeUtf16(bytes: Buffer, highByte: 0 | 1): string {
  const unit = (index: number): number => bytes[2 * index + highByte] * 256 + bytes[2 * index + 1 - highByte];
  const isHighSurrogate = (index: number): boolean => (unit(index) & 0xfc00) === 0xd800;
  const isLowSurrogate = (index: number): boolean => (unit(index) & 0xfc00) === 0xdc00;
  return joinEach(bytes.length >> 1, (index) => {
    const code = unit(index);
    if (code < 0xd800 || code > 0xdfff) return String.fromCharCode(code);
    if (isLowSurrogate(index)) return index > 0 && isHighSurrogate(index - 1) ? '' : '\ufffd';
    if (!isLowSurrogate(index + 1)) return '\ufffd';
    return String.fromCodePoint(0x10000 + ((code & 0x3ff) << 10) + (unit(index + 1) & 0x3ff));
  });
}

/**
 * Whether there are more valid multi-byte sequences than invalid bytes. One damaged character, or a read that stopped
 * inside a character, should not make a UTF-8 file count as a legacy one.
 */
function isMostlyUtf8(bytes: Buffer): boolean {
  let balance = 0;
  for (let at = 0; at < bytes.length;) {
    const length = sequenceLength(bytes, at);
    if (length !== 1) balance += length === 0 ? -1 : 1;
    at += length || 1;
  }
  return balance > 0;
}
