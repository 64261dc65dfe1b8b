// Matches globs with `*`, `?`, `[a-z]` and `[!a-z]` against whole texts. A glob never becomes a regular expression.
// Matching allocates nothing, because the built-in engine frees nothing until the reply is sent.
import { countsUtf16 } from '../../engine/strings';
import { FIRST_NON_ASCII, parseGlob, type CharacterClass, type Part } from './glob-syntax';
import { compileStars, type Matcher } from './star-pattern';

/** Limits the work on globs that anyone may have written. A step is about one comparison of two characters. */
export interface StepLimit {
  stepsLeft: number;
  /** Makes the error that matching throws once no steps are left. */
  limitError: () => Error;
}

/** Returns the index of the first glob in a list that matches the text, or -1. */
export type ListMatcher = (text: string) => number;

/** It costs this many steps to try a glob at all, and as many again to look for each text between its stars. */
const STEPS_PER_CALL = 3;
/** A native search passes this many characters in the time of one step. */
const CHARACTERS_PER_STEP = 8;

export function hasWildcard(pattern: string): boolean {
  return /[[*?]/.test(pattern);
}

/**
 * Compiles a glob that the operator wrote, without a limit on the work. For a glob from the listed tree or from a
 * visitor, use `compileGlobList` with a `StepLimit`.
 */
export function compileGlob(pattern: string): Matcher {
  'use lazy';
  return compile(pattern, noLimit()).matches;
}

export function compileGlobAnyCase(pattern: string): Matcher {
  'use lazy';
  const matches = compileGlob(pattern.toLowerCase());
  return (text) => matches(text.toLowerCase());
}

/** Compiles several globs. All calls of the result draw on the same `limit`, and throw once it is used up. */
export function compileGlobList(patterns: string[], limit = noLimit()): ListMatcher {
  'use lazy';
  const globs = patterns.map((pattern) => compile(pattern, limit));
  const matchers = globs.map(({ matches }) => matches);
  const calls = globs.reduce((sum, { searches }) => sum + 1 + searches, 0);
  const searching = globs.filter(({ searches }) => searches > 0).length;
  return (text) => {
    spendSteps(limit, STEPS_PER_CALL * calls + (searching * text.length) / CHARACTERS_PER_STEP);
    for (let index = 0; index < matchers.length; index++) if (matchers[index](text)) return index;
    return -1;
  };
}

function noLimit(): StepLimit {
  return { stepsLeft: Infinity, limitError: () => new Error('there is no limit') };
}

function spendSteps(limit: StepLimit, steps: number): void {
  limit.stepsLeft -= steps;
  if (limit.stepsLeft < 0) throw limit.limitError();
}

/** `searches` is the number of plain texts that a match looks for in the middle of a name. */
function compile(pattern: string, limit: StepLimit): { matches: Matcher; searches: number } {
  const { parts, literals } =
    pattern.includes('?') || pattern.includes('[')
      ? parseGlob(pattern)
      : { parts: undefined, literals: pattern.split('*') };
  // Taking every wildcard for a star gives a looser glob, which fast native searches can match. That rules out most
  // texts before the slower, exact match.
  const mayMatch = compileStars(literals);
  const searches = Math.max(literals.length - 2, 0);
  if (!parts) return { matches: mayMatch, searches };
  if (literals.join('') === '') return { matches: (text) => matchParts(parts, text, limit), searches };
  return { matches: (text) => mayMatch(text) && matchParts(parts, text, limit), searches };
}

/**
 * The code points of the text that was matched last, which is usually tried on many globs in a row. This array and the
 * three variables below are only a cache. They are safe as module state because a match never pauses, and because
 * `matchParts` refills them whenever it gets a text other than `decodedText`.
 */
const codes: number[] = [];
/** How many items of `codes` belong to that text. The array is reused, and so may be longer. */
let codeCount = 0;
/** The text that `codes`, `codeCount` and `charactersInText` describe. */
let decodedText = '';
/**
 * The ASCII characters in that text, as bits like those of a class. The fifth number is 1 if it has other characters.
 */
const charactersInText = [0, 0, 0, 0, 0];

function decodeIntoCodes(text: string, limit: StepLimit): void {
  spendSteps(limit, STEPS_PER_CALL * text.length);
  const hasSurrogates = countsUtf16();
  codeCount = 0;
  charactersInText.fill(0);
  for (let at = 0; at < text.length; at++) {
    const code = text.codePointAt(at) ?? 0;
    if (code > 0xffff && hasSurrogates) at++;
    codes[codeCount++] = code;
    if (code < FIRST_NON_ASCII) charactersInText[code >> 5] |= 1 << (code & 31);
    else charactersInText[4] = 1;
  }
  decodedText = text;
}

/**
 * Matches a parsed glob. The first and the last part must be at the ends of the text. Each other part is matched as
 * early as it fits, which leaves the most text for the later ones, so there is no need to backtrack.
 */
function matchParts(parts: Part[], text: string, limit: StepLimit): boolean {
  if (text !== decodedText) decodeIntoCodes(text, limit);
  limit.stepsLeft -= STEPS_PER_CALL;
  const first = parts[0];
  if (parts.length === 1) return codeCount === first.length && findPart(first, 0, 0, limit) === 0;
  const last = parts[parts.length - 1];
  const end = codeCount - last.length;
  if (end < first.length) return false;
  if (last.length > 0 && findPart(last, end, end, limit) < 0) return false;
  if (first.length > 0 && findPart(first, 0, 0, limit) < 0) return false;
  let at = first.length;
  for (let index = 1; index < parts.length - 1; index++) {
    const part = parts[index];
    at = mayOccur(part, limit) ? findPart(part, at, end - part.length, limit) : -1;
    if (at < 0) return false;
    at += part.length;
  }
  return true;
}

/**
 * Returns false if the decoded text has no character of one of the part's classes, which saves searching for the part.
 */
function mayOccur({ tests }: Part, limit: StepLimit): boolean {
  limit.stepsLeft -= STEPS_PER_CALL * tests.length;
  for (const test of tests) {
    if (typeof test === 'number') continue;
    if (charactersInText[4] === 1 && (test.isNegated || test.ranges.length > 0)) continue;
    const { ascii } = test;
    const shared =
      (ascii[0] & charactersInText[0]) |
      (ascii[1] & charactersInText[1]) |
      (ascii[2] & charactersInText[2]) |
      (ascii[3] & charactersInText[3]);
    if (shared === 0) return false;
  }
  return true;
}

/** Returns the first index from `from` up to `to` at which the part matches the decoded text, or -1. */
function findPart({ tests, offsets }: Part, from: number, to: number, limit: StepLimit): number {
  const count = tests.length;
  let stepsLeft = limit.stepsLeft - STEPS_PER_CALL;
  let found = -1;
  for (let at = from; at <= to && found < 0 && stepsLeft >= 0; at++) {
    let passed = 0;
    for (; passed < count; passed++) {
      const test = tests[passed];
      const code = codes[at + offsets[passed]];
      if (typeof test === 'number') {
        if (code !== test) break;
      } else if (code < FIRST_NON_ASCII) {
        if (((test.ascii[code >> 5] >> (code & 31)) & 1) === 0) break;
      } else {
        stepsLeft -= STEPS_PER_CALL + test.ranges.length / 2;
        if (!isInClass(test, code)) break;
      }
    }
    stepsLeft -= 2 * (passed + 1);
    if (passed === count) found = at;
  }
  limit.stepsLeft = stepsLeft;
  if (stepsLeft < 0) throw limit.limitError();
  return found;
}

/** Tests a character beyond ASCII. ASCII characters are tested against the bits of the class instead. */
function isInClass({ ranges, isNegated }: CharacterClass, code: number): boolean {
  for (let at = 0; at < ranges.length; at += 2) if (code >= ranges[at] && code <= ranges[at + 1]) return !isNegated;
  return isNegated;
}
