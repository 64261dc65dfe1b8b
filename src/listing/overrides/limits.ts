// The limits on all the `.autols` files that apply to one directory, taken together. Each of their patterns is tried on
// every entry, and the guard reads all the files for each download, so limits on a single file would not be enough.
import { appError } from '../../platform/errors';
import type { ChainTotals } from '../model/overrides';

export const CHAIN_LIMITS: ChainTotals = {
  files: 64,
  characters: 128 * 1024,
  lines: 1000,
  unknownNames: 100,
  patterns: 2000,
  listTokens: 16000,
};

export function emptyTotals(): ChainTotals {
  return { files: 0, characters: 0, lines: 0, unknownNames: 0, patterns: 0, listTokens: 0 };
}

/** The characters that can separate the items of a list or start a wildcard. */
const TOKEN_CHARACTERS = ' \t\v\f\u00a0\u3000,;*?[';

/** Counts the words and wildcards in a list without parsing it. The count may be too high, which is the safe side. */
export function countListTokens(list: string): number {
  let count = 1;
  for (let at = 0; at < TOKEN_CHARACTERS.length; at++)
    if (list.includes(TOKEN_CHARACTERS[at])) count += list.split(TOKEN_CHARACTERS[at]).length - 1;
  return count;
}

/** What each total is called in an error message. */
const UNITS: Record<keyof ChainTotals, string> = {
  files: 'files',
  characters: 'characters',
  lines: 'lines',
  unknownNames: 'lines with an unknown name',
  patterns: 'patterns',
  listTokens: 'words and wildcards in lists',
};
const KINDS = Object.keys(UNITS) as (keyof ChainTotals)[];

/** Returns the name of the first total that is over its limit, or undefined if none is. */
export function exceededLimit(totals: ChainTotals): keyof ChainTotals | undefined {
  for (const kind of KINDS) if (totals[kind] > CHAIN_LIMITS[kind]) return kind;
  return undefined;
}

export function requireWithinLimits(totals: ChainTotals): void {
  const exceeded = exceededLimit(totals);
  if (exceeded === undefined) return;
  const subject = totals.files > 1 ? 'together with the .autols files above it, it' : 'it';
  throw appError(`${subject} passes the limit of ${CHAIN_LIMITS[exceeded]} ${UNITS[exceeded]}`);
}

/**
 * Estimates the bytes that the built-in engine takes to parse and compile files with these totals. The factors were
 * measured on njs 0.7.9.
 */
export function estimateMemory({ files, characters, lines, unknownNames, patterns, listTokens }: ChainTotals): number {
  return 8000 * files + 100 * characters + 7000 * lines + 30000 * unknownNames + 4000 * patterns + 1500 * listTokens;
}
