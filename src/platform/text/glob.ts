import { codePoints } from '../engine/strings';
import { compileStars, type Matcher } from './stars';

/** Tests one character; `null` stands for `*`. */
type Step = Matcher | null;

export function hasWildcard(pattern: string): boolean {
  return /[[*?]/.test(pattern);
}

/**
 * Compiles `*`, `?`, `[a-z]` and `[!a-z]`, to match a whole text. It never becomes a regular expression:
 * a match takes at most pattern length × text length steps, whatever a visitor sends.
 */
export function compileGlob(pattern: string): Matcher {
  if (!/[[?]/.test(pattern)) return compileStars(pattern.split('*'));
  const steps = parseSteps(codePoints(pattern));
  return (text) => matchSteps(steps, codePoints(text));
}

export function compileGlobAnyCase(pattern: string): Matcher {
  const matches = compileGlob(pattern.toLowerCase());
  return (text) => matches(text.toLowerCase());
}

function parseSteps(pattern: string[]): Step[] {
  const steps: Step[] = [];
  for (let at = 0; at < pattern.length; at++) {
    const symbol = pattern[at];
    const isNegated = pattern[at + 1] === '!' || pattern[at + 1] === '^';
    const firstMember = at + (isNegated ? 2 : 1);
    const close = symbol === '[' ? pattern.indexOf(']', firstMember + 1) : -1;
    if (close >= 0) {
      steps.push(classStep(pattern.slice(firstMember, close), isNegated));
      at = close;
    } else {
      steps.push(symbol === '*' ? null : literalStep(symbol));
    }
  }
  return steps;
}

function literalStep(symbol: string): Matcher {
  return (character) => symbol === '?' || character === symbol;
}

function classStep(members: string[], isNegated: boolean): Matcher {
  const codeOf = (character: string): number => character.codePointAt(0) ?? 0;
  const ranges: { from: number; to: number }[] = [];
  for (let at = 0; at < members.length; at++) {
    const from = codeOf(members[at]);
    if (members[at + 1] === '-' && at + 2 < members.length) at += 2;
    ranges.push({ from, to: codeOf(members[at]) });
  }
  return (character) => {
    const code = codeOf(character);
    for (const range of ranges) if (code >= range.from && code <= range.to) return !isNegated;
    return isNegated;
  };
}

function matchSteps(steps: Step[], text: string[]): boolean {
  let step = 0;
  let at = 0;
  // Only the latest star is ever retried, which is what keeps the work polynomial.
  let afterStar = -1;
  let starEnd = 0;
  while (at < text.length) {
    const test = step < steps.length ? steps[step] : undefined;
    if (test === null) {
      afterStar = ++step;
      starEnd = at;
    } else if (test?.(text[at])) {
      step++;
      at++;
    } else if (afterStar < 0) {
      return false;
    } else {
      step = afterStar;
      at = ++starEnd;
    }
  }
  while (steps[step] === null) step++;
  return step === steps.length;
}
