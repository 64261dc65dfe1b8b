// Lets a string carry bytes that are not UTF-8.
//
// A file name is a sequence of bytes, and need not be valid UTF-8. Decoding it in the usual way turns each invalid byte
// into U+FFFD, after which the file can be neither opened nor linked to. So `fromBytes` writes an invalid byte as two
// characters: a NUL, and then the character whose code is that byte. The Latin-1 name "caf\xe9" becomes "caf\0é". No
// file name can hold a NUL, so this is unambiguous, and `toBytes` restores the exact bytes. A name that is valid UTF-8
// is an ordinary string.
//
// Such a string has to be converted where it leaves autols: by `nativePath` for the file system, by `encodeComponent`
// for a URL, and by `readableName` for people to read.
import { codePoints, countsUtf16, decodePart } from '../../engine/strings';

/** The character that comes before each invalid byte in a string. */
export const INVALID_BYTE_MARKER = '\0';

/** The bytes from 0x80 to 0x9F, which are the only ones in which Windows-1252 differs from Latin-1. */
const WINDOWS_1252_FROM_0X80 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

export function fromWindows1252(byte: number): string {
  return byte >= 0x80 && byte < 0xa0 ? WINDOWS_1252_FROM_0X80[byte - 0x80] : String.fromCharCode(byte);
}

/** Returns the byte for a character, or undefined if Windows-1252 lacks it. */
export function toWindows1252(character: string): number | undefined {
  const code = character.charCodeAt(0);
  if (code < 0x80 || (code >= 0xa0 && code <= 0xff)) return code;
  const index = code === 0xfffd ? -1 : WINDOWS_1252_FROM_0X80.indexOf(character);
  return index < 0 ? undefined : 0x80 + index;
}

/** Returns the length of the valid UTF-8 sequence that starts at `at`, or 0 if none does. */
export function sequenceLength(bytes: Buffer, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (at + length > bytes.length) return 0;
  // The range of the second byte rules out overlong forms, surrogates and code points past U+10FFFF.
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (bytes[at + 1] < lowest || bytes[at + 1] > highest) return 0;
  for (let next = 2; next < length; next++) if ((bytes[at + next] & 0xc0) !== 0x80) return 0;
  return length;
}

/** Decodes UTF-8 without loss, by marking each invalid byte. */
export function fromBytes(bytes: Buffer): string {
  const text = bytes.toString();
  if (!text.includes('\ufffd')) return text;
  const pieces: string[] = [];
  let validFrom = 0;
  for (let at = 0; at < bytes.length;) {
    const length = bytes[at] < 0x80 ? 1 : sequenceLength(bytes, at);
    if (length === 0) {
      pieces.push(decodePart(bytes, validFrom, at), INVALID_BYTE_MARKER + String.fromCharCode(bytes[at]));
      validFrom = at + 1;
    }
    at += length || 1;
  }
  pieces.push(decodePart(bytes, validFrom, bytes.length));
  return pieces.join('');
}

/** Encodes a text as UTF-8, and turns each marked invalid byte back into that byte. */
export function toBytes(text: string): Buffer {
  if (!text.includes(INVALID_BYTE_MARKER)) return Buffer.from(text);
  const pieces = text.split(INVALID_BYTE_MARKER);
  const buffers = [Buffer.from(pieces[0])];
  for (let index = 1; index < pieces.length; index++) {
    buffers.push(Buffer.from([pieces[index].charCodeAt(0)]), Buffer.from(pieces[index].slice(1)));
  }
  return Buffer.concat(buffers);
}

/** Rewrites each invalid byte of a text with `invalidByte`, and the valid text between them with `rest`. */
export function mapInvalidBytes(
  text: string,
  invalidByte: (byte: number) => string,
  rest: (text: string) => string,
): string {
  if (!text.includes(INVALID_BYTE_MARKER)) return rest(text);
  return text
    .split(INVALID_BYTE_MARKER)
    .map((piece, index) => (index === 0 ? rest(piece) : invalidByte(piece.charCodeAt(0)) + rest(piece.slice(1))))
    .join('');
}

/** Splits a text into characters. An invalid byte and its marker count as one character. */
export function characters(text: string): string[] {
  const points = codePoints(text);
  if (!text.includes(INVALID_BYTE_MARKER)) return points;
  const whole: string[] = [];
  for (let at = 0; at < points.length; at++)
    whole.push(points[at] === INVALID_BYTE_MARKER ? INVALID_BYTE_MARKER + points[++at] : points[at]);
  return whole;
}

/** Use this for long texts. The built-in engine searches them faster with a regular expression, and QuickJS without. */
export function hasInvalidBytes(text: string): boolean {
  return countsUtf16() ? text.includes(INVALID_BYTE_MARKER) : /\x00/.test(text);
}

/** NUL does not count as ASCII here, because it marks an invalid byte. */
export function isAscii(text: string): boolean {
  return !/[^\x01-\x7f]/.test(text);
}
