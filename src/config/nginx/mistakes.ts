// Finds lines that nginx accepts but that do not do what the operator meant. Nothing else would show these, so the
// module logs them once and `autols check` reports them.
import type { Position } from '../../platform/errors';
import { didYouMean } from '../../platform/text/matching/spelling';
import { inForce, listingDirectiveIn, type Block } from './blocks';
import { everyLocation } from './match';
import type { Directive } from './syntax';

/**
 * The variables that are not settings, without their `$autols_`. They belong to the includes in nginx/ and the guard.
 */
const OWN_VARIABLES = 'file path verb takes text default_cache judged_uri skip can_skip hidden asked ls'.split(' ');

export interface Mistake {
  message: string;
  position: Position;
}

/** Returns the variables of these settings and of our includes, each with its `$`. */
export function knownVariables(settings: readonly string[]): string[] {
  return [...settings.map((name) => `$${name}`), ...OWN_VARIABLES.map((name) => `$autols_${name}`)];
}

/** Returns a message if the variable seems to be meant for autols but is not among the `known` ones. */
export function misspellingMessage(variable: string, known: string[]): string | undefined {
  if (known.includes(variable)) return undefined;
  const suggestion = didYouMean(variable, known);
  const isMeantForUs = variable.startsWith('$autols') || (variable.includes('_') && suggestion !== '');
  return isMeantForUs ? `${variable} is no setting${suggestion}` : undefined;
}

/**
 * Finds misspelt settings. Comparing spellings is slow on njs, so it looks only at variables that are given a value,
 * and whose first four letters all occur in "autols".
 */
export function misspeltSettings(directives: Directive[], known: string[]): Mistake[] {
  const mistakes: Mistake[] = [];
  for (const { name, args } of directives) {
    const target =
      name === 'set' || name === 'js_var'
        ? args[0]
        : name === 'map' || name === 'geo'
          ? args[args.length - 1]
          : undefined;
    const message =
      target && /^\$[autols]{4}/i.test(target.text) ? misspellingMessage(target.text.toLowerCase(), known) : undefined;
    if (target && message) mistakes.push({ message, position: target.position });
  }
  return mistakes;
}

/** Finds an `autoindex_format` that was left beside the include. Programs that expect that format would get HTML. */
export function leftoverDirectives(servers: Block[]): Mistake[] {
  const mistakes: Mistake[] = [];
  for (const server of servers) {
    for (const block of everyLocation(server).filter(listingDirectiveIn)) {
      const format = inForce(block, 'autoindex_format').pop();
      const value = format?.args[0]?.text.toLowerCase() ?? 'html';
      if (!format || value === 'html' || setsFormat(block)) continue;
      mistakes.push({
        message: `autols does not follow autoindex_format, so listings are HTML; write "set $autols_format ${value};" beside the include`,
        position: format.position,
      });
    }
  }
  return mistakes;
}

function setsFormat(block: Block | undefined): boolean {
  if (!block) return false;
  return (
    block.directives.some(({ name, args }) => name === 'set' && args[0]?.text === '$autols_format') ||
    setsFormat(block.parent)
  );
}
