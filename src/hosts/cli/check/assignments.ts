// The values that a configuration gives to settings.
import { SETTING_NAMES, VARIABLE_NAMES } from '../../../config/settings/names.baked';
import { parseSetting } from '../../../config/settings/read';
import type { SettingName } from '../../../config/settings/table';
import type { Block } from '../../../config/nginx/blocks';
import { everyDirective, type Directive, type Word } from '../../../config/nginx/syntax';

const NAMING_PATHS: SettingName[] = ['templatePath', 'rules', 'header', 'readme', 'footer', 'root', 'languagePath'];

export interface Assignment {
  /** With its `$`. */
  variable: string;
  value: Word;
}

export function assignmentsOf({ name, args, children = [] }: Directive): Assignment[] {
  if ((name === 'set' || name === 'js_var') && args.length === 2)
    return [{ variable: args[0].text.toLowerCase(), value: args[1] }];
  const variable = name === 'map' || name === 'geo' ? args.at(-1)?.text.toLowerCase() : undefined;
  if (variable === undefined) return [];
  return children.filter((entry) => entry.args.length === 1).map((entry) => ({ variable, value: entry.args[0] }));
}

export function settingOf({ variable }: Assignment): SettingName | undefined {
  return SETTING_NAMES[VARIABLE_NAMES.indexOf(variable.slice(1))];
}

/** Of a list that extends itself, what it adds. Empty where only a request can tell. */
export function literalOf({ variable, value }: Assignment): string {
  const text = value.text.replace(new RegExp(`\\${variable}\\b`, 'g'), '').trim();
  return text.includes('$') ? '' : text;
}

/** The values that a variable can have in a location: from its own `set`, the server's, or else a `map` or the like. */
export function valuesIn(block: Block, variable: string, all: Directive[]): Assignment[] {
  const within = (directives: Directive[]): Assignment[] =>
    everyDirective(directives.filter(({ name }) => name !== 'location'))
      .flatMap(assignmentsOf)
      .filter((assignment) => assignment.variable === variable);
  let server = block;
  while (server.opening?.name === 'location' && server.parent) server = server.parent;
  const general = all.filter(({ name }) => name === 'map' || name === 'geo' || name === 'js_var');
  return [block.directives, server.directives, general].map(within).find((found) => found.length > 0) ?? [];
}

/** The texts that a setting can have in a location. A list that extends itself gives one, and a variable its own. */
export function possibleValues(block: Block, variable: string, all: Directive[]): string[] {
  const values: string[] = [];
  for (const assignment of valuesIn(block, variable, all)) {
    const { text } = assignment.value;
    if (new RegExp(`\\${variable}\\b`).test(text)) values.push(`${values.pop() ?? ''} ${literalOf(assignment)}`.trim());
    else if (/^\$\w+$/.test(text)) values.push(...valuesIn(block, text, all).map(literalOf));
    else values.push(literalOf(assignment));
  }
  return values;
}

/** The cache directories of a location, as far as they are known before a request. */
export function cachesOf(block: Block, all: Directive[]): Word[] {
  const named = valuesIn(block, '$autols_cache', all);
  return (named.length > 0 ? named : valuesIn(block, '$autols_default_cache', all))
    .filter((assignment) => literalOf(assignment).startsWith('/'))
    .map(({ value }) => value);
}

/** Throws if the value is wrong. */
export function pathsNamedBy(assignment: Assignment): string[] {
  const name = settingOf(assignment);
  const text = literalOf(assignment);
  if (!name || text === '') return [];
  const value = parseSetting(name, text);
  return NAMING_PATHS.includes(name) ? ([value].flat() as string[]).filter((path) => path.startsWith('/')) : [];
}
