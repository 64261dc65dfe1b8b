import { existsSync } from 'node:fs';
import { SETTING_NAMES, VARIABLE_NAMES } from '../../settings/names.baked';
import { parseSetting } from '../../settings/read';
import { didYouMean } from '../../text/spelling';
import { everyDirective, readConfiguration, type Directive, type Word } from '../nginx-conf/parse';
import { checkRulesFile, checkTemplate } from './files';
import { faultsOf, type Problem } from './problems';

const KNOWN = [...VARIABLE_NAMES, 'autols_file', 'autols_default_cache', 'autols_hidden'].map((name) => `$${name}`);

export function checkConfiguration(path: string): Problem[] {
  return faultsOf(() => {
    const { directives, missing } = readConfiguration(path);
    const all = [...everyDirective(directives)];
    const assignments = all.flatMap(assignmentsOf);
    const ownVariables = assignments
      .filter(({ variable }) => variable === '$autols_variables')
      .flatMap(({ value }) => [...value.text.matchAll(/(\w+)=/g)].map((found) => found[1]));
    return [
      ...missing.map(({ text, position }) => ({
        message: `${text} was not found, so it is not checked`,
        position,
        isHint: true,
      })),
      ...all.flatMap(misspellings),
      ...assignments.flatMap(({ variable, value }) => checkValue(variable, value, ownVariables)),
    ];
  });
}

function assignmentsOf({ name, args, children = [] }: Directive): { variable: string; value: Word }[] {
  if ((name === 'set' || name === 'js_var') && args.length === 2)
    return [{ variable: args[0].text.toLowerCase(), value: args[1] }];
  const variable = name === 'map' || name === 'geo' ? args.at(-1)?.text.toLowerCase() : undefined;
  if (variable === undefined) return [];
  return children.filter((entry) => entry.args.length === 1).map((entry) => ({ variable, value: entry.args[0] }));
}

function misspellings({ name, position, args }: Directive): Problem[] {
  if (VARIABLE_NAMES.includes(name)) {
    return [
      {
        message: `"${name}" is a directive of the C module; write "set $${name} …;", or run "autols migrate"`,
        position,
      },
    ];
  }
  return args.flatMap((word) =>
    [...word.text.matchAll(/\$\{?(\w+)|\(\?P?<(\w+)>/g)].flatMap((found) => {
      const variable = `$${found[1] || found[2]}`.toLowerCase();
      const suggestion = didYouMean(variable, KNOWN);
      const isOurs = variable.startsWith('$autols') || (variable.includes('_') && suggestion !== '');
      return isOurs && !KNOWN.includes(variable)
        ? [{ message: `${variable} is no setting${suggestion}`, position: word.position }]
        : [];
    }),
  );
}

function checkValue(variable: string, { text, position }: Word, ownVariables: string[]): Problem[] {
  const index = VARIABLE_NAMES.indexOf(variable.slice(1));
  if (index < 0) return [];
  if (/\$(?![\w{])/.test(text))
    return [{ message: 'nginx refuses a bare "$" here; end a pattern with \\z instead', position }];
  // A list that extends itself can still be checked; other variables are known only per request.
  const value = text.replace(new RegExp(`\\${variable}\\b`, 'g'), '').trim();
  if (value === '' || value.includes('$')) return [];

  return faultsOf(() => {
    const name = SETTING_NAMES[index];
    parseSetting(name, value);
    if (name !== 'templatePath' && !(name === 'rules' && value.startsWith('/'))) return [];
    if (!existsSync(value)) return [{ message: `${variable}: there is no file ${value}`, position }];
    return name === 'rules' ? checkRulesFile(value) : checkTemplate(value, ownVariables);
  }, position);
}
