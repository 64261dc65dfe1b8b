import { decodePart, writeAscii } from '../../platform/engine/strings';
import { readableName } from '../../platform/text/encoding/legacy';
import { fold } from './fold';

const ZERO = 0x30;
const NINE = 0x39;

/** Shared by all batches, since the built-in engine frees nothing until the reply is sent. */
let scratch: Buffer | undefined;

/**
 * Keys whose plain order is the natural one: each run of digits loses its leading zeros and gains its
 * length in front. One pass over the bytes of the whole batch is ten times quicker on njs than a regex.
 * With `firstPlace`, each key ends in its place, as `withPlace` writes it. The names must hold no stray bytes.
 */
export function naturalKeys(names: string[], firstPlace?: number): string[] {
  const source = Buffer.from(fold(names.join('\0')));
  const room = 2 * source.length + 8 * names.length;
  if (scratch === undefined || scratch.length < room) scratch = Buffer.alloc(2 * room);
  const target = scratch;
  const end = source.length;
  let written = 0;
  let place = firstPlace ?? -1;
  // The read past the end gives undefined, which ends the last name as a NUL ends the others.
  for (let at = 0; at <= end;) {
    let byte = source[at++];
    // Letters come in runs, and take the fewest steps here.
    for (; byte > NINE; byte = source[at++]) target[written++] = byte;
    if (byte >= ZERO) {
      while (byte === ZERO) byte = source[at++];
      const lengthAt = written++;
      for (; byte <= NINE && byte >= ZERO; byte = source[at++]) target[written++] = byte;
      const length = written - lengthAt - 1;
      target[lengthAt] = ZERO + length;
      if (length >= 9) written = spellLongLength(target, lengthAt, length);
    }
    target[written++] = byte;
    if (!byte && place >= 0) {
      target[written] = ZERO + (place >> 18);
      target[written + 1] = ZERO + ((place >> 12) & 63);
      target[written + 2] = ZERO + ((place >> 6) & 63);
      target[written + 3] = ZERO + (place++ & 63);
      target[written + 4] = target[written + 5] = 0;
      written += 6;
    }
  }
  return firstPlace === undefined
    ? decodePart(target, 0, written - 1).split('\0')
    : decodePart(target, 0, written - 2).split('\0\0');
}

export function naturalKey(name: string): string {
  return naturalKeys([readableName(name)])[0];
}

/** One digit cannot tell lengths from 9 on apart, so it becomes a 9 with three more. Returns the new end. */
function spellLongLength(target: Buffer, lengthAt: number, length: number): number {
  for (let at = lengthAt + length; at > lengthAt; at--) target[at + 3] = target[at];
  writeAscii(target, lengthAt, String(9000 + length));
  return lengthAt + 4 + length;
}
