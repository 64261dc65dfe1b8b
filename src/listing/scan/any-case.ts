import { compileGlobAnyCase, hasWildcard } from '../../platform/text/matching/glob';
import { readableName } from '../../platform/text/encoding/legacy';
import type { Contents } from '../model/entries';
import { mayHold } from './entries';

/** Finds a file by name or glob in any letter case. The exact spelling wins, and then the first in order. */
export function findFile(contents: Contents, wanted: string): string | undefined {
  if (!mayHoldAny(contents, [wanted])) return undefined;
  const matches = compileGlobAnyCase(wanted);
  const length = hasWildcard(wanted) ? undefined : wanted.length;
  let first: string | undefined;
  for (const name of contents.files) {
    if (length !== undefined && name.length !== length) continue;
    if (name === wanted) return name;
    if ((first === undefined || name < first) && matches(readableName(name))) first = name;
  }
  return first;
}

/** Rules out several names or globs at once, by the part at the end of each that is certain. */
export function mayHoldAny(contents: Contents, wanted: string[]): boolean {
  const key = wanted.join('/');
  if (last?.key !== key) last = { key, pattern: patternFor(wanted) };
  return wanted.length > 0 && mayHold(contents, last.pattern);
}

/** A walk asks the same of every directory. */
let last: { key: string; pattern: RegExp } | undefined;

function patternFor(wanted: string[]): RegExp {
  const endings = wanted.map((glob) => {
    const start = glob.search(/[\w .-]*$/);
    return `${start === 0 ? '/' : ''}${glob.slice(start).split('.').join('\\.')}/`;
  });
  return new RegExp(endings.join('|'), 'i');
}
