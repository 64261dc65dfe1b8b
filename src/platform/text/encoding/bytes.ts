import { codePoints, countsUtf16, decodePart } from '../../engine/strings';

// File names are bytes, and not always UTF-8. So that a name can still travel as a string, each stray
// byte is written as NUL, which no name holds, followed by the character with that byte's number.
export const INVALID_BYTE_MARKER = '\0';

const WINDOWS_1252_FROM_0X80 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

export function fromWindows1252(byte: number): string {
  return byte >= 0x80 && byte < 0xa0 ? WINDOWS_1252_FROM_0X80[byte - 0x80] : String.fromCharCode(byte);
}

export function toWindows1252(character: string): number | undefined {
  const code = character.charCodeAt(0);
  if (code < 0x80 || (code >= 0xa0 && code <= 0xff)) return code;
  const index = code === 0xfffd ? -1 : WINDOWS_1252_FROM_0X80.indexOf(character);
  return index < 0 ? undefined : 0x80 + index;
}

/** The length of the valid UTF-8 sequence at `at`, or 0. */
export function sequenceLength(bytes: Buffer, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (at + length > bytes.length) return 0;
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (bytes[at + 1] < lowest || bytes[at + 1] > highest) return 0;
  for (let next = 2; next < length; next++) if ((bytes[at + next] & 0xc0) !== 0x80) return 0;
  return length;
}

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

export function toBytes(text: string): Buffer {
  if (!text.includes(INVALID_BYTE_MARKER)) return Buffer.from(text);
  const pieces = text.split(INVALID_BYTE_MARKER);
  const buffers = [Buffer.from(pieces[0])];
  for (let index = 1; index < pieces.length; index++) {
    buffers.push(Buffer.from([pieces[index].charCodeAt(0)]), Buffer.from(pieces[index].slice(1)));
  }
  return Buffer.concat(buffers);
}

/** Rewrites the stray bytes of a text with `invalidByte`, and the stretches between them with `rest`. */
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

/** Splits into characters; a stray byte is one. */
export function characters(text: string): string[] {
  const points = codePoints(text);
  if (!text.includes(INVALID_BYTE_MARKER)) return points;
  const whole: string[] = [];
  for (let at = 0; at < points.length; at++)
    whole.push(points[at] === INVALID_BYTE_MARKER ? INVALID_BYTE_MARKER + points[++at] : points[at]);
  return whole;
}

/** For long texts. The built-in engine searches them faster with a regular expression, and QuickJS without. */
export function hasInvalidBytes(text: string): boolean {
  return countsUtf16() ? text.includes(INVALID_BYTE_MARKER) : /\x00/.test(text);
}

export function isAscii(text: string): boolean {
  return !/[^\x01-\x7f]/.test(text);
}
