// What the `.autols` files that hold for one directory may amount to together. Each of their patterns is tried on
// every entry, and the guard reads them all for each download, so limits on a single file would not be enough.
import { appError } from '../../platform/errors';
import type { Amounts } from '../model/overrides';

export const MAX_CHAIN: Amounts = {
  files: 64,
  characters: 128 * 1024,
  lines: 1000,
  unknownNames: 100,
  patterns: 2000,
  pieces: 16000,
};

export function noAmounts(): Amounts {
  return { files: 0, characters: 0, lines: 0, unknownNames: 0, patterns: 0, pieces: 0 };
}

const PIECE_MARKS = ' \t\v\f\u00a0\u3000,;*?[';

export function piecesIn(list: string): number {
  let count = 1;
  for (let at = 0; at < PIECE_MARKS.length; at++)
    if (list.includes(PIECE_MARKS[at])) count += list.split(PIECE_MARKS[at]).length - 1;
  return count;
}

const UNITS: Record<keyof Amounts, string> = {
  files: 'files',
  characters: 'characters',
  lines: 'lines',
  unknownNames: 'lines with an unknown name',
  patterns: 'patterns',
  pieces: 'words and wildcards in lists',
};
const KINDS = Object.keys(UNITS) as (keyof Amounts)[];

export function passedLimit(amounts: Amounts): keyof Amounts | undefined {
  for (const kind of KINDS) if (amounts[kind] > MAX_CHAIN[kind]) return kind;
  return undefined;
}

export function requireWithinLimits(amounts: Amounts): void {
  const passed = passedLimit(amounts);
  if (passed === undefined) return;
  const subject = amounts.files > 1 ? 'together with the .autols files above it, it' : 'it';
  throw appError(`${subject} passes the limit of ${MAX_CHAIN[passed]} ${UNITS[passed]}`);
}

/** About how many bytes the built-in engine takes to parse and compile so much. The factors are measured on 0.7.9. */
export function memoryFor({ files, characters, lines, unknownNames, patterns, pieces }: Amounts): number {
  return 8000 * files + 100 * characters + 7000 * lines + 30000 * unknownNames + 4000 * patterns + 1500 * pieces;
}
