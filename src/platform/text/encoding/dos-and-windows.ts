// Holds what both the server and the viewer in the browser need to read texts from Windows and DOS.

/** The characters of the DOS code page 437 for the bytes from 0x80 on. */
export const CP437_FROM_0X80 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
  '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0';

/**
 * Detects UTF-16. Returns the index of the high byte in each pair (0 for big-endian, 1 for little-endian), or undefined
 * for another encoding. Without a byte-order mark it goes by the zeros, which are the high bytes of Latin text.
 */
export function utf16HighByte(bytes: Uint8Array): 0 | 1 | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 1;
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 0;
  const sample = Math.min(bytes.length, 256);
  const zeros = [0, 0];
  for (let at = 0; at < sample; at++) if (bytes[at] === 0) zeros[at % 2]++;
  // In UTF-16 that is mostly Latin, nearly every second byte is zero. A few zeros in another text must not count.
  if (Math.abs(zeros[0] - zeros[1]) <= sample / 8) return undefined;
  return zeros[0] > zeros[1] ? 0 : 1;
}
