// Encodes a finished page in the charset that `$autols_charset` names.
import { codePoints } from '../../engine/strings';
import { hasInvalidBytes, isAscii, INVALID_BYTE_MARKER, toBytes, toWindows1252 } from './bytes';

/** `off` sends UTF-8 without saying so, as nginx does by default. */
export const CHARSETS = ['utf-8', 'iso-8859-1', 'windows-1252', 'us-ascii', 'off'] as const;

export type Charset = (typeof CHARSETS)[number];

export function isUtf8(charset: Charset): boolean {
  return charset === 'utf-8' || charset === 'off';
}

/**
 * Joins the pieces of a page into its body. A character that the charset lacks becomes a character reference such as
 * `&#8364;` if the page is markup, and `?` otherwise.
 */
export function encodePieces(pieces: string[], charset: Charset, isMarkup: boolean): Buffer {
  const isPlain = (piece: string): boolean => (isUtf8(charset) ? !hasInvalidBytes(piece) : isAscii(piece));
  if (!pieces.every(isPlain)) return Buffer.concat(pieces.map((piece) => encodeText(piece, charset, isMarkup)));
  // Writing each piece straight into the body keeps a huge page in memory twice rather than three times.
  const lengths = pieces.map((piece) => Buffer.byteLength(piece));
  const body = Buffer.alloc(lengths.reduce((sum, length) => sum + length, 0));
  let offset = 0;
  pieces.forEach((piece, index) => {
    if (piece !== '') offset += body.write(piece, offset, lengths[index]);
  });
  return body;
}

function encodeText(text: string, charset: Charset, isMarkup: boolean): Buffer {
  'use lazy';
  if (isUtf8(charset) || isAscii(text)) return toBytes(text);
  // The text is encoded line by line, because most lines are ASCII and need no loop over their characters.
  const encodeLine = (line: string): Buffer => {
    if (isAscii(line)) return Buffer.from(line);
    const bytes: number[] = [];
    for (const character of codePoints(line)) {
      if (character === INVALID_BYTE_MARKER) continue;
      const byte = byteOf(character, charset);
      if (byte !== undefined) bytes.push(byte);
      else pushAscii(bytes, isMarkup ? `&#${character.codePointAt(0) ?? 0xfffd};` : '?');
    }
    return Buffer.from(bytes);
  };
  const lines = text.split('\n');
  const buffers: Buffer[] = [];
  lines.forEach((line, index) => buffers.push(encodeLine(index < lines.length - 1 ? `${line}\n` : line)));
  return Buffer.concat(buffers);
}

function pushAscii(bytes: number[], text: string): void {
  for (let at = 0; at < text.length; at++) bytes.push(text.charCodeAt(at));
}

/**
 * Returns the byte for a character, or undefined if the charset lacks it. The other two are subsets of Windows-1252.
 */
function byteOf(character: string, charset: Charset): number | undefined {
  const byte = toWindows1252(character);
  if (byte === undefined || byte < 0x80 || charset === 'windows-1252') return byte;
  return charset === 'iso-8859-1' && byte >= 0xa0 ? byte : undefined;
}
