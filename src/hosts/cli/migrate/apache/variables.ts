// Expands Apache's `${NAME}`, whose value comes from a Define line or from the environment.
import { tryStat } from '../../../../platform/disk/tracked';
import { readInput } from '../../input';
import type { Problem } from './sections';

/** Matches `${NAME}`. A name with a colon is not a variable, but a lookup in a RewriteMap. */
const VARIABLE = /\$\{([^:}]+)\}/g;

/** Replaces the variables in a line by their values. A name without a value stays as it is written, as in Apache. */
export function expandVariables(text: string, variables: Map<string, string>): string {
  return text.replace(VARIABLE, (written, name: string) => variables.get(name) ?? written);
}

/** Returns a problem if a line still has variables after `expandVariables`. */
export function undefinedVariablesIn(text: string): Problem | undefined {
  const names = [...new Set(text.match(VARIABLE))].join(' and ');
  if (names === '') return undefined;
  return {
    reason: `no value is known for ${names}`,
    decision: 'Give the value in a Define line at the top, and run migrate again.',
  };
}

/**
 * Returns the variables that Debian's `envvars` file exports, if one of the directories has that file. It is a shell
 * script, so a name counts only if it is set once, outside any block, to a plain value.
 */
export function readEnvvars(directories: string[]): Map<string, string> {
  const file = directories.map((directory) => `${directory}/envvars`).find((path) => tryStat(path)?.isFile());
  const script = file === undefined ? '' : readInput(file).replace(/^\s*#.*/gm, '');
  // Debian's own lines set SUFFIX, which is empty unless several instances run side by side.
  const variables = new Map([['SUFFIX', '']]);
  let depth = 0;
  for (const line of script.split('\n').map((text) => text.trim())) {
    depth += line.match(/(?:^|;\s*)(?:if|case|for|while)\s|\{$/g)?.length ?? 0;
    depth -= line.match(/(?:^|;\s*)(?:fi|esac|done)\b|^\}/g)?.length ?? 0;
    const [, name, , written] = /^export\s+(\w+)=("?)([\w./:@${}+-]*)\2$/.exec(line) ?? [];
    if (!name || depth !== 0 || script.split(new RegExp(`\\b${name}=`)).length > 2) continue;
    const value = expandVariables(written.replace(/\$(\w+)/g, '$${$1}'), variables);
    if (!value.includes('$')) variables.set(name, value);
  }
  variables.delete('SUFFIX');
  return variables;
}
