// Parses a glob into the parts between its stars. Each part matches a fixed number of characters.
import { codePoints } from '../../engine/strings';

export const FIRST_NON_ASCII = 0x80;

/** The characters that `[a-z]` or `[!a-z]` stands for. */
export interface CharacterClass {
  /** Four numbers of 32 bits, with one bit set for each ASCII character that matches. */
  ascii: number[];
  /** The first and the last code point of each range that reaches beyond ASCII. Negation is not applied to these. */
  ranges: number[];
  isNegated: boolean;
}

/** The piece of a glob between two stars, or between a star and an end of the glob. */
export interface Part {
  /** How many characters the part matches. */
  length: number;
  /** A code point or a class for each character of the part, except for `?`, which needs no test. */
  tests: (number | CharacterClass)[];
  /** For each test, the offset in the part of the character that it applies to. */
  offsets: number[];
}

export interface ParsedGlob {
  parts: Part[];
  /** The plain texts between all wildcards, `?` and classes included. */
  literals: string[];
}

const codeOf = (character: string): number => character.codePointAt(0) ?? 0;

/** A `[` that is never closed is an ordinary character, and so is a `]` that comes first in its class. */
export function parseGlob(glob: string): ParsedGlob {
  const symbols = codePoints(glob);
  const lastClose = symbols.lastIndexOf(']');
  let part: Part = { length: 0, tests: [], offsets: [] };
  const parts = [part];
  const literals: string[] = [];
  let literalStart = 0;
  for (let at = 0; at < symbols.length; at++) {
    const symbol = symbols[at];
    const isNegated = symbol === '[' && (symbols[at + 1] === '!' || symbols[at + 1] === '^');
    const firstMember = at + (isNegated ? 2 : 1);
    const close = symbol === '[' && firstMember < lastClose ? symbols.indexOf(']', firstMember + 1) : -1;
    if (symbol !== '*' && symbol !== '?') {
      part.tests.push(close < 0 ? codeOf(symbol) : parseClass(symbols, firstMember, close, isNegated));
      part.offsets.push(part.length);
    }
    if (symbol !== '*') part.length++;
    else if (part.length > 0 || parts.length === 1) parts.push((part = { length: 0, tests: [], offsets: [] }));

    if (symbol === '*' || symbol === '?' || close >= 0) {
      if (at > literalStart || literals.length === 0) literals.push(symbols.slice(literalStart, at).join(''));
      at = Math.max(at, close);
      literalStart = at + 1;
    }
  }
  literals.push(symbols.slice(literalStart).join(''));
  return { parts, literals };
}

function parseClass(symbols: string[], start: number, end: number, isNegated: boolean): CharacterClass {
  const ascii = [0, 0, 0, 0];
  const ranges: number[] = [];
  for (let at = start; at < end; at++) {
    const first = codeOf(symbols[at]);
    if (symbols[at + 1] === '-' && at + 2 < end) at += 2;
    const last = codeOf(symbols[at]);
    // This sets the bits from `first` to `last`, 32 at a time.
    for (let word = first >> 5; word <= last >> 5 && word < ascii.length; word++) {
      const fromFirst = word === first >> 5 ? -1 << (first & 31) : -1;
      const upToLast = word === last >> 5 ? -1 >>> (31 - (last & 31)) : -1;
      ascii[word] |= fromFirst & upToLast;
    }
    if (last >= FIRST_NON_ASCII) ranges.push(first, last);
  }
  if (isNegated) for (let word = 0; word < ascii.length; word++) ascii[word] = ~ascii[word];
  return { ascii, ranges, isNegated };
}
