// Finds the values that an nginx configuration gives to variables, and so to the settings of autols. A check has no
// request to evaluate them with, so it works with every value that a variable can have. In this folder, a parameter
// named `definitions` holds the directives that define a variable for all servers, such as each `map`.
import { SETTING_NAMES, VARIABLE_NAMES } from '../config/settings/names.baked';
import { parseSetting, variableOf } from '../config/settings/read';
import type { SettingName, Settings } from '../config/settings/table';
import { ownDirectives, type Block } from '../config/nginx/blocks';
import { variableDefinedBy } from '../config/nginx/definitions';
import { isOwnIf } from '../config/nginx/ifs';
import { argumentsOf, everyDirective, type Directive, type Word } from '../config/nginx/syntax';
import { appendAll, distinct, flatMap } from '../platform/engine/arrays';
import { isAppError } from '../platform/errors';

/** The settings whose values can be paths of files or directories that must exist. */
const PATH_SETTINGS: SettingName[] = ['templatePath', 'rules', 'header', 'readme', 'footer', 'root', 'languagePath'];

/** One value that a `set`, a `js_var`, or an entry of a `map` or `geo` block gives to a variable. */
export interface Assignment {
  /** The name of the variable, in lower case and with its `$`. */
  variable: string;
  value: Word;
}

/** Returns the assignments that a directive makes: one for `set` and `js_var`, one per entry for `map` and `geo`. */
export function assignmentsOf(directive: Directive): Assignment[] {
  const { name, args, children } = directive;
  const variable = variableDefinedBy(directive)?.text.toLowerCase();
  if (variable === undefined || name === 'js_set') return [];
  if (!children) return args.length === 2 ? [{ variable, value: args[1] }] : [];
  return flatMap(children, (entry) => (entry.args.length === 1 ? [{ variable, value: entry.args[0] }] : []));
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
export function assignmentsInForce(block: Block, variable: string, definitions: Directive[]): Assignment[] {
  const assignmentsAmong = (directives: Directive[]): Assignment[] =>
    flatMap(
      directives.filter((directive) => variableDefinedBy(directive)?.text.toLowerCase() === variable),
      assignmentsOf,
    );
  let server = block;
  while (server.opening?.name === 'location' && server.parent) server = server.parent;
  for (const directives of [setDirectivesIn(block), setDirectivesIn(server), definitions]) {
    const found = assignmentsAmong(directives);
    if (found.length > 0) return found;
  }
  return [];
}

/** Returns the `set` directives of a block in the order in which they run, with those in its `if` blocks. */
export function setDirectivesIn(block: Block): Directive[] {
  // A server can have thousands of locations, so its directives are not searched unless an `if` makes that necessary.
  if (ownDirectives(block, 'if').length === 0) return ownDirectives(block, 'set');
  const outsideLocations = block.directives.filter(({ name }) => name === 'set' || name === 'if');
  return everyDirective(outsideLocations).filter(({ name }) => name === 'set');
}

/**
 * Returns the texts that a setting can have in a location. The assignments of a list that extends itself are joined
 * into one text. If the value is just another variable, such as that of a `map`, that variable's values are returned.
 */
export function possibleValues(block: Block, variable: string, definitions: Directive[]): string[] {
  const values: string[] = [];
  for (const assignment of assignmentsInForce(block, variable, definitions)) {
    const { text } = assignment.value;
    if (new RegExp(`\\${variable}\\b`).test(text))
      values.push(`${values.pop() ?? ''} ${literalTextOf(assignment)}`.trim());
    else if (/^\$\w+$/.test(text))
      appendAll(values, assignmentsInForce(block, text.toLowerCase(), definitions).map(literalTextOf));
    else values.push(literalTextOf(assignment));
  }
  return distinct(values);
}

/**
 * Returns the texts that a variable is given in a location, with any variables in them left as they are. If a text is
 * just another variable, such as that of a `map`, that variable's texts are returned.
 */
export function textsOf(block: Block, variable: string, definitions: Directive[]): string[] {
  const textsAssignedTo = (name: string): string[] =>
    assignmentsInForce(block, name, definitions).map(({ value }) => value.text);
  return flatMap(textsAssignedTo(variable), (text) => {
    const behind = /^\$\w+$/.test(text) ? textsAssignedTo(text.toLowerCase()) : [];
    return behind.length > 0 ? behind : [text];
  });
}

/**
 * Returns the variables in a text, and all that their values depend on in a location: through a `set`, the condition of
 * an `if` around one, or a `map`.
 */
export function sourcesOf(block: Block, text: string, definitions: Directive[]): string[] {
  const found: string[] = [];
  const ifs = ownDirectives(block, 'if').filter((directive) => !isOwnIf(directive));
  const visit = (words: string): void => {
    for (const reference of words.match(/\$\{?\w+/g) ?? []) {
      const variable = reference.replace('{', '').toLowerCase();
      if (found.includes(variable)) continue;
      found.push(variable);
      const defines = (directive: Directive): boolean => variableDefinedBy(directive)?.text.toLowerCase() === variable;
      for (const { value } of assignmentsInForce(block, variable, definitions)) visit(value.text);
      for (const directive of [
        ...definitions.filter(defines),
        ...ifs.filter(({ children }) => children?.some(defines)),
      ])
        visit(argumentsOf(directive).join(' '));
    }
  };
  visit(text);
  return found;
}

/**
 * Returns the parsed values that a setting can have in a location. A wrong one is left out, as values.ts reports it.
 */
export function possibleSettings<Name extends SettingName>(
  block: Block,
  name: Name,
  definitions: Directive[],
): Settings[Name][] {
  return flatMap(possibleValues(block, `$${variableOf(name)}`, definitions).filter(Boolean), (text) => {
    try {
      return [parseSetting(name, text)];
    } catch (error) {
      if (isAppError(error)) return [];
      throw error;
    }
  });
}

/** Returns the cache directories of a location, leaving out any that depend on the request. */
export function cacheDirectoriesOf(block: Block, definitions: Directive[]): Word[] {
  const named = assignmentsInForce(block, '$autols_cache', definitions);
  return (named.length > 0 ? named : assignmentsInForce(block, '$autols_default_cache', definitions))
    .filter((assignment) => literalTextOf(assignment).startsWith('/'))
    .map(({ value }) => value);
}

/** Returns the absolute paths that the value of a setting names. Throws if the value is not valid for the setting. */
export function pathsNamedBy(assignment: Assignment): string[] {
  const name = settingOf(assignment);
  const text = literalTextOf(assignment);
  if (!name || text === '') return [];
  const value = parseSetting(name, text);
  return PATH_SETTINGS.includes(name)
    ? ([] as string[]).concat(value as string).filter((path) => path.startsWith('/'))
    : [];
}
