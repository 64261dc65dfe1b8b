// Finds variables that are meant for autols but are no setting. nginx accepts any name, so nothing else would show
// them.
import { variableDefinedBy } from '../config/nginx/definitions';
import type { Directive } from '../config/nginx/syntax';
import { VARIABLE_NAMES } from '../config/settings/names.baked';
import { flatMap } from '../platform/engine/arrays';
import { nearestWord } from '../platform/text/matching/spelling';
import type { Problem } from './problem';

/**
 * The variables that are not settings, without their `$autols_`. They belong to the includes in nginx/ and the guard.
 */
const OWN_VARIABLES = [
  ...'file path verb takes text default_cache judged_uri skip can_skip hidden asked ls'.split(' '),
  ...'policy writes early refused inner reply write_uri write_path write_to'.split(' '),
];

/** Returns a message if a variable, in lower case and with its `$`, seems to be meant for autols but is unknown. */
export function misspellingMessage(variable: string): string | undefined {
  const name = variable.slice(1);
  const isOwn = name.startsWith('autols_') && OWN_VARIABLES.includes(name.slice('autols_'.length));
  if (isOwn || VARIABLE_NAMES.includes(name)) return undefined;
  const meant = likelySetting(name);
  if (!name.startsWith('autols') && !(meant && name.includes('_'))) return undefined;
  return `${variable} is no setting${meant ? `; did you mean "$${meant}"?` : ''}`;
}

/** Besides a typo, this recognises a name that lacks its last word, such as `autols_template`. */
function likelySetting(name: string): string | undefined {
  if (/^autols_enabled?$/.test(name)) return 'autols';
  return nearestWord(name, VARIABLE_NAMES) ?? VARIABLE_NAMES.find((known) => known.startsWith(`${name}_`));
}

/**
 * Checks the variables that these directives give a value. Comparing spellings is slow on njs, so this looks only at
 * names whose first four letters all occur in "autols".
 */
export function checkDefinedNames(directives: Directive[]): Problem[] {
  return flatMap(directives, (directive) => {
    const word = variableDefinedBy(directive);
    const message = word && /^\$[autols]{4}/i.test(word.text) && misspellingMessage(word.text.toLowerCase());
    return message ? [{ message, position: word.position }] : [];
  });
}
