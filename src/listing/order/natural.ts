// Makes the sort keys for natural order, in which `file2` comes before `file10`, and letter case and accents are
// ignored. sort.ts explains what sort keys are for.
//
// In a key, each run of digits loses its leading zeros and gets its length in front: `file2` becomes `file12`, and
// `file10` becomes `file210`. A longer number then compares as greater in a plain string comparison.
import { decodePart, writeAscii } from '../../platform/engine/strings';
import { readableName } from '../../platform/text/encoding/legacy';
import { fold } from './fold';

const ZERO = 0x30;
const NINE = 0x39;

/**
 * The buffer that keys are written to. It carries nothing from one call to the next, and is reused only because the
 * built-in engine frees no memory until the reply is sent.
 */
let scratch: Buffer | undefined;

/**
 * Returns the key of each name. The names are joined by NULs and converted in one pass over the bytes, which is ten
 * times quicker on njs than a regex. For that reason they must have no invalid bytes, whose encoding uses NULs.
 */
export function naturalKeys(names: string[]): string[] {
  const source = Buffer.from(fold(names.join('\0')));
  const end = source.length;
  // A key is at most twice as long as its name, which is when that is a single digit.
  if (scratch === undefined || scratch.length <= 2 * end) scratch = Buffer.alloc(3 * end + 1);
  const target = scratch;
  let written = 0;
  // The read past the end gives undefined, which ends the last name just as a NUL ends the others. On the built-in
  // engine, `+= 1` is quicker than `++`.
  for (let at = 0; at <= end; at += 1) {
    let byte = source[at];
    // Letters come in runs, so they get a tight loop of their own.
    for (; byte > NINE; at += 1, written += 1, byte = source[at]) target[written] = byte;
    if (byte >= ZERO) {
      for (; byte === ZERO; byte = source[at]) at += 1;
      const lengthAt = written;
      written += 1;
      for (; byte >= ZERO && byte <= NINE; at += 1, written += 1, byte = source[at]) target[written] = byte;
      const length = written - lengthAt - 1;
      target[lengthAt] = ZERO + length;
      if (length >= 9) written = writeLongLength(target, lengthAt, length);
    }
    target[written] = byte;
    written += 1;
  }
  return decodePart(target, 0, written - 1).split('\0');
}

/** Returns the key of a single name, which may have invalid bytes. */
export function naturalKey(name: string): string {
  return naturalKeys([readableName(name)])[0];
}

/**
 * Rewrites the length of a number with 9 or more digits as a 9 and three more digits, since one digit is not enough for
 * it. The number moves up to make space. It returns the new end of the key.
 */
function writeLongLength(target: Buffer, lengthAt: number, length: number): number {
  for (let at = lengthAt + length; at > lengthAt; at--) target[at + 3] = target[at];
  writeAscii(target, lengthAt, String(9000 + length));
  return lengthAt + 4 + length;
}
