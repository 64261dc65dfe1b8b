import { existsSync } from 'node:fs';
import { VARIABLE_NAMES } from '../../../config/settings/names.baked';
import { listingIn, serversIn } from '../../../config/nginx/blocks';
import type { Configuration } from '../../../config/nginx/includes';
import { everyLocation } from '../../../config/nginx/match';
import { knownVariables, leftoverDirectives, misspelling } from '../../../config/nginx/mistakes';
import { everyDirective, type Directive } from '../../../config/nginx/syntax';
import { readConfiguration } from '../nginx-conf/read';
import { assignmentsOf, pathsNamedBy, settingOf, type Assignment } from './assignments';
import { checkEditing } from './editing';
import { checkRulesFile, checkTemplate } from './files';
import { checkLanguageCodes, checkLanguages } from './languages';
import { checkLeaks } from './leaks';
import { checkOverridesOf } from './overrides';
import { problemsOrError, type Problem } from './problems';
import { checkDropIn } from './drop-in';

const KNOWN = knownVariables(VARIABLE_NAMES);

export function checkConfiguration(path: string): Problem[] {
  return problemsOrError(() => problemsOf(readConfiguration(path)));
}

export function problemsOf({ directives, missing }: Configuration): Problem[] {
  const all = everyDirective(directives);
  const servers = serversIn(directives);
  const listings = servers.flatMap((server) => everyLocation(server)).filter(listingIn);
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
    ...leftoverDirectives(servers),
    ...assignments.flatMap((assignment) => checkValue(assignment, ownVariables)),
    ...checkLanguageCodes(assignments),
    ...checkDropIn(servers, all),
    ...checkLeaks(servers, all),
    ...listings.flatMap((block) => [...checkEditing(block, all), ...checkOverridesOf(block, all)]),
  ];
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
      const message = misspelling(`$${found[1] || found[2]}`.toLowerCase(), KNOWN);
      return message ? [{ message, position: word.position }] : [];
    }),
  );
}

function checkValue(assignment: Assignment, ownVariables: string[]): Problem[] {
  const { variable, value } = assignment;
  const { position } = value;
  const name = settingOf(assignment);
  if (!name) return [];
  if (/\$(?![\w{])/.test(value.text))
    return [{ message: 'nginx refuses a bare "$" here; end a pattern with \\z instead', position }];
  return problemsOrError(
    () =>
      pathsNamedBy(assignment).flatMap((path) => {
        if (!existsSync(path)) return [{ message: `${variable}: there is no file ${path}`, position }];
        if (name === 'languagePath') return checkLanguages(path);
        if (name === 'rules') return checkRulesFile(path);
        return name === 'templatePath' ? checkTemplate(path, ownVariables) : [];
      }),
    position,
  );
}
