// Writes text in the encoding that a file already has.
import { codePoints } from '../../platform/engine/strings';
import { publicError } from '../../platform/errors';
import { asUtf8 } from '../../platform/text/encoding/decode';
import { fromLegacy } from '../../platform/text/encoding/legacy';
import { utf16HighByte } from '../../platform/text/encoding/dos-and-windows';

export type Encoder = (text: string) => Buffer;

export function encoderLike(bytes: Buffer): Encoder {
  const highByte = utf16HighByte(bytes);
  if (highByte !== undefined) return (text) => toUtf16(text, highByte);
  return asUtf8(bytes) === undefined ? legacyEncoder() : (text) => Buffer.from(text);
}

function toUtf16(text: string, highByte: 0 | 1): Buffer {
  const bytes: number[] = [];
  for (const character of codePoints(text)) {
    const code = character.codePointAt(0) ?? 0;
    for (const unit of code > 0xffff ? [0xd7c0 + (code >> 10), 0xdc00 + (code & 0x3ff)] : [code])
      bytes.push(highByte === 0 ? unit >> 8 : unit & 255, highByte === 0 ? unit & 255 : unit >> 8);
  }
  return Buffer.from(bytes);
}

/** Only decoders are bundled, so this tries the bytes until one of them gives the character. */
function legacyEncoder(): Encoder {
  const rows: string[][] = [];
  const rowAfter = (lead: number): string[] => {
    const bytes: number[] = [];
    for (let byte = 0x40; byte <= 0xff; byte++) bytes.push(...(lead === 0x80 ? [] : [lead]), byte, 0x0a);
    return fromLegacy(Buffer.from(bytes)).split('\n');
  };
  const bytesOf = (character: string): number[] => {
    if (character.charCodeAt(0) < 0x80) return [character.charCodeAt(0)];
    // No pair starts with 0x80, so that row stands for the single bytes.
    for (let lead = 0x80; lead < 0xff && character !== '\ufffd'; lead++) {
      const place = (rows[lead] ??= rowAfter(lead)).indexOf(character);
      if (place >= 0) return lead === 0x80 ? [0x40 + place] : [lead, 0x40 + place];
    }
    throw publicError(400, `The file is in an old encoding, which has no "${character}". Save it as UTF-8 first.`);
  };
  return (text) => Buffer.concat(codePoints(text).map((character) => Buffer.from(bytesOf(character))));
}
