import { decodePart, replaceCharacters, writeAscii } from '../engine/strings';
import { escapeAll, READABLE } from '../text/escape';
import { ACCENTED, UNACCENTED } from './accents.baked';

const ZERO = 0x30;
const NINE = 0x39;
const MAYBE_ACCENTED = /[\u0300-\u036f\u00df-\u024f\u1e00-\u1eff]/g;

/** Shared by all batches, since the built-in engine frees nothing until the reply is sent. */
let scratch: Buffer | undefined;

/** Lower case without Latin accents, whether those are part of the letter or follow it, as on macOS. */
export function fold(text: string): string {
  const lower = text.toLowerCase();
  if (lower.search(MAYBE_ACCENTED) < 0) return lower;
  return replaceCharacters(lower, MAYBE_ACCENTED, (letter) => {
    if (letter >= '\u0300' && letter <= '\u036f') return '';
    const index = ACCENTED.indexOf(letter);
    return index < 0 ? letter : UNACCENTED.slice(2 * index, 2 * index + 2).trim();
  });
}

/**
 * Keys whose plain order is the natural one: each run of digits loses its leading zeros and gains its
 * length in front. One pass over the bytes of the whole batch is ten times quicker on njs than a regex.
 */
export function naturalKeys(names: string[]): string[] {
  // The NUL after the last name ends its digits, as it does for the others.
  const source = Buffer.from(fold([...escapeAll(names, READABLE), ''].join('\0')));
  if (scratch === undefined || scratch.length < source.length * 2) scratch = Buffer.alloc(source.length * 3);
  const target = scratch;
  const end = source.length;
  let written = 0;
  for (let at = 0; at < end;) {
    let byte = source[at++];
    if (byte <= NINE && byte >= ZERO) {
      while (byte === ZERO) byte = source[at++];
      const lengthAt = written++;
      for (; byte <= NINE && byte >= ZERO; byte = source[at++]) target[written++] = byte;
      const length = written - lengthAt - 1;
      target[lengthAt] = ZERO + length;
      if (length >= 9) written = spellLongLength(target, lengthAt, length);
    }
    target[written++] = byte;
  }
  return decodePart(target, 0, written - 1).split('\0');
}

/** One digit cannot tell lengths from 9 on apart, so it becomes a 9 with three more. Returns the new end. */
function spellLongLength(target: Buffer, lengthAt: number, length: number): number {
  for (let at = lengthAt + length; at > lengthAt; at--) target[at + 3] = target[at];
  writeAscii(target, lengthAt, String(9000 + length));
  return lengthAt + 4 + length;
}
