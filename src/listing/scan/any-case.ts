// Finds files with special names, such as README or RULES, among a directory's entries in any letter case.
import { compileGlobAnyCase, hasWildcard } from '../../platform/text/matching/glob';
import { readableName } from '../../platform/text/encoding/legacy';
import type { Contents } from '../model/entries';
import { mayContain } from './entries';

/** Finds a file by name or glob in any letter case. The exact spelling wins, and otherwise the lowest name. */
export function findFile(contents: Contents, wanted: string): string | undefined {
  if (!mayContainAny(contents, [wanted])) return undefined;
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

/**
 * Returns false if no entry can match any of the names or globs. That takes a single search, so the many
 * directories without such a file need no loop over their names. True only means that a match is possible.
 */
export function mayContainAny(contents: Contents, wanted: string[]): boolean {
  return wanted.length > 0 && mayContain(contents, wanted.map(literalEnding));
}

/** Returns what the joined names must include for a glob to match: `*.MD` gives `.md/`, and `RULES` gives `/rules/`. */
function literalEnding(glob: string): string {
  const start = glob.search(/[\w .-]*$/);
  return `${start === 0 ? '/' : ''}${glob.slice(start).toLowerCase()}/`;
}
