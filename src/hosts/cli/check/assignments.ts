// Finds the values that an nginx configuration gives to variables, and so to the settings of autols. `autols check` has
// no request to evaluate them with, so it works with every value that a variable can have. In this folder, a parameter
// named `all` is every directive of the configuration, at any depth, as one flat list.
import { SETTING_NAMES, VARIABLE_NAMES } from '../../../config/settings/names.baked';
import { parseSetting } from '../../../config/settings/read';
import type { SettingName } from '../../../config/settings/table';
import type { Block } from '../../../config/nginx/blocks';
import { everyDirective, type Directive, type Word } from '../../../config/nginx/syntax';

/** The settings whose values can be paths of files or directories that must exist. */
const PATH_SETTINGS: SettingName[] = ['templatePath', 'rules', 'header', 'readme', 'footer', 'root', 'languagePath'];

/** One value that a `set`, a `js_var`, or an entry of a `map` or `geo` block gives to a variable. */
export interface Assignment {
  /** The name of the variable, in lower case and with its `$`. */
  variable: string;
  value: Word;
}

/** Returns the assignments that a directive makes: one for `set` and `js_var`, one per entry for `map` and `geo`. */
export function assignmentsOf({ name, args, children = [] }: Directive): Assignment[] {
  if ((name === 'set' || name === 'js_var') && args.length === 2)
    return [{ variable: args[0].text.toLowerCase(), value: args[1] }];
  const variable = name === 'map' || name === 'geo' ? args.at(-1)?.text.toLowerCase() : undefined;
  if (variable === undefined) return [];
  return children.filter((entry) => entry.args.length === 1).map((entry) => ({ variable, value: entry.args[0] }));
}

/** Returns the setting that is assigned, or undefined if the variable is not a setting of autols. */
export function settingOf({ variable }: Assignment): SettingName | undefined {
  return SETTING_NAMES[VARIABLE_NAMES.indexOf(variable.slice(1))];
}

/**
 * Returns the assigned text, or an empty string if it has variables that only a request can fill in. For a list that
 * extends itself, as in `set $autols_hide "$autols_hide *.bak"`, it returns the part that is added.
 */
export function literalTextOf({ variable, value }: Assignment): string {
  const text = value.text.replace(new RegExp(`\\${variable}\\b`, 'g'), '').trim();
  return text.includes('$') ? '' : text;
}

/**
 * Returns the assignments that decide a variable in a location. These are the location's own `set` directives if it has
 * any, otherwise the server's, and otherwise those of a `map`, `geo` or `js_var`.
 */
export function assignmentsInForce(block: Block, variable: string, all: Directive[]): Assignment[] {
  const assignmentsAmong = (directives: Directive[]): Assignment[] =>
    everyDirective(directives.filter(({ name }) => name !== 'location'))
      .flatMap(assignmentsOf)
      .filter((assignment) => assignment.variable === variable);
  let server = block;
  while (server.opening?.name === 'location' && server.parent) server = server.parent;
  const globalDefinitions = all.filter(({ name }) => name === 'map' || name === 'geo' || name === 'js_var');
  return (
    [block.directives, server.directives, globalDefinitions].map(assignmentsAmong).find((found) => found.length > 0) ??
    []
  );
}

/**
 * Returns the texts that a setting can have in a location. The assignments of a list that extends itself are joined
 * into one text. If the value is just another variable, such as that of a `map`, that variable's values are returned.
 */
export function possibleValues(block: Block, variable: string, all: Directive[]): string[] {
  const values: string[] = [];
  for (const assignment of assignmentsInForce(block, variable, all)) {
    const { text } = assignment.value;
    if (new RegExp(`\\${variable}\\b`).test(text))
      values.push(`${values.pop() ?? ''} ${literalTextOf(assignment)}`.trim());
    else if (/^\$\w+$/.test(text)) values.push(...assignmentsInForce(block, text, all).map(literalTextOf));
    else values.push(literalTextOf(assignment));
  }
  return values;
}

/** Returns the cache directories of a location, leaving out any that depend on the request. */
export function cacheDirectoriesOf(block: Block, all: Directive[]): Word[] {
  const named = assignmentsInForce(block, '$autols_cache', all);
  return (named.length > 0 ? named : assignmentsInForce(block, '$autols_default_cache', all))
    .filter((assignment) => literalTextOf(assignment).startsWith('/'))
    .map(({ value }) => value);
}

/** Returns the absolute paths that the value of a setting names. Throws if the value is not valid for the setting. */
export function pathsNamedBy(assignment: Assignment): string[] {
  const name = settingOf(assignment);
  const text = literalTextOf(assignment);
  if (!name || text === '') return [];
  const value = parseSetting(name, text);
  return PATH_SETTINGS.includes(name) ? ([value].flat() as string[]).filter((path) => path.startsWith('/')) : [];
}
