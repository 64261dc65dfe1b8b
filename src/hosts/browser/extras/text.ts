import { CP437_FROM_0X80, utf16HighByte } from '../../../platform/text/encoding/dos-and-windows';

/** Reads a file however it was saved; undefined if it is no text. It may have been cut inside a character. */
export function decode(bytes: Uint8Array, legacy: string, isDos: boolean): string | undefined {
  const as = (encoding: string): string => new TextDecoder(encoding).decode(bytes, { stream: true });
  const highByte = utf16HighByte(bytes);
  const text = as(highByte === undefined ? 'utf-8' : highByte === 0 ? 'utf-16be' : 'utf-16le');
  if (text.includes('\0')) return undefined;
  const damaged = text.split('\ufffd').length - 1;
  const isUnicode = highByte !== undefined || damaged === 0 || damaged < text.replace(/[\0-\x7f\ufffd]/g, '').length;
  const fromDos = (byte: number): string => (byte < 0x80 ? String.fromCharCode(byte) : CP437_FROM_0X80[byte - 0x80]);
  return (isUnicode ? text : isDos ? Array.from(bytes, fromDos).join('') : as(legacy)).replace(/\r\n?/g, '\n');
}
