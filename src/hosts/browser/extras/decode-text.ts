// Decodes a text file for the viewer, in whichever encoding it was saved. It follows the rules by which the server
// decodes a README (platform/text/encoding/decode.ts), but uses the browser's decoders.
import { CP437_FROM_0X80, utf16HighByte } from '../../../platform/text/encoding/dos-and-windows';

/**
 * Returns the text with LF line ends, or undefined if the file is binary. A file that is neither UTF-8 nor UTF-16 is
 * read as code page 437 if `isDos` is set, and in `legacyEncoding` otherwise. `isCut` says that the bytes are only the
 * start of the file.
 */
export function decodeTextFile(
  bytes: Uint8Array,
  legacyEncoding: string,
  isDos: boolean,
  isCut = false,
): string | undefined {
  // A cut may fall in the middle of a character, which `stream` drops instead of treating it as invalid.
  const decodeWith = (encoding: string): string => new TextDecoder(encoding).decode(bytes, { stream: isCut });
  const highByte = utf16HighByte(bytes);
  let text = decodeWith(highByte === undefined ? 'utf-8' : highByte === 0 ? 'utf-16be' : 'utf-16le');
  if (text.includes('\0')) return undefined;
  if (highByte === undefined && !isMostlyUtf8(text, bytes))
    text = isDos ? Array.from(bytes, fromDos).join('') : decodeWith(legacyEncoding);
  // DOS editors end a file with Ctrl-Z.
  return text.replace(/\r\n?/g, '\n').replace(/\x1a$/, '');
}

/** A file with some invalid bytes still counts as UTF-8 if it has more valid characters beyond ASCII. */
function isMostlyUtf8(decoded: string, bytes: Uint8Array): boolean {
  if (!decoded.includes('\ufffd')) return true;
  const valid = decoded.replaceAll('\ufffd', '');
  // The decoder has dropped a byte-order mark, and U+FFFD may also be written in the file. Both are valid characters.
  const startsWith = (at: number, ...sequence: number[]): boolean =>
    sequence.every((byte, index) => bytes[at + index] === byte);
  const writtenReplacements = bytes.filter((byte, at) => byte === 0xef && startsWith(at + 1, 0xbf, 0xbd)).length;
  const uncounted = writtenReplacements + Number(startsWith(0, 0xef, 0xbb, 0xbf));
  const invalidBytes = bytes.length - new TextEncoder().encode(valid).length - 3 * uncounted;
  return invalidBytes < Array.from(valid.replace(/[\0-\x7f]/g, '')).length + uncounted;
}

function fromDos(byte: number): string {
  return byte < 0x80 ? String.fromCharCode(byte) : CP437_FROM_0X80[byte - 0x80];
}
