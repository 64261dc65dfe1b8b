// Decodes a text file for the viewer, in whichever encoding it was saved.
import { CP437_FROM_0X80, utf16HighByte } from '../../../platform/text/encoding/dos-and-windows';

/**
 * Returns the text with LF line ends, or undefined if the file is binary. A file that is neither UTF-8 nor UTF-16 is
 * read as code page 437 if `isDos` is set, and in `legacyEncoding` otherwise.
 */
export function decodeTextFile(bytes: Uint8Array, legacyEncoding: string, isDos: boolean): string | undefined {
  // The bytes may end in the middle of a character, which `stream` drops instead of treating it as invalid.
  const decodeWith = (encoding: string): string => new TextDecoder(encoding).decode(bytes, { stream: true });
  const highByte = utf16HighByte(bytes);
  const text = decodeWith(highByte === undefined ? 'utf-8' : highByte === 0 ? 'utf-16be' : 'utf-16le');
  if (text.includes('\0')) return undefined;
  const invalidCount = text.split('\ufffd').length - 1;
  // A file with a few invalid sequences still counts as UTF-8 if it has more valid characters beyond ASCII.
  const isUnicode =
    highByte !== undefined || invalidCount === 0 || invalidCount < text.replace(/[\0-\x7f\ufffd]/g, '').length;
  const fromDos = (byte: number): string => (byte < 0x80 ? String.fromCharCode(byte) : CP437_FROM_0X80[byte - 0x80]);
  return (isUnicode ? text : isDos ? Array.from(bytes, fromDos).join('') : decodeWith(legacyEncoding)).replace(
    /\r\n?/g,
    '\n',
  );
}
