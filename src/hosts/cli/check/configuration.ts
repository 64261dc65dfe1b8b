// Runs every check that needs only an nginx configuration and the files that it names. The checks that need the
// installed nginx or its user are in machine.ts.
import { existsSync } from 'node:fs';
import { VARIABLE_NAMES } from '../../../config/settings/names.baked';
import { listingDirectiveIn, serversIn } from '../../../config/nginx/blocks';
import type { Configuration } from '../../../config/nginx/includes';
import { everyLocation } from '../../../config/nginx/match';
import { knownVariables, leftoverDirectives, misspellingMessage } from '../../../config/nginx/mistakes';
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

const KNOWN_VARIABLES = knownVariables(VARIABLE_NAMES);

/** Reads a configuration file with its includes, and returns its problems, including any error of syntax. */
export function checkConfiguration(path: string): Problem[] {
  return problemsOrError(() => checkParsedConfiguration(readConfiguration(path)));
}

/** Returns the problems of a configuration that has already been read. */
export function checkParsedConfiguration({ directives, missing }: Configuration): Problem[] {
  const all = everyDirective(directives);
  const servers = serversIn(directives);
  const listings = servers.flatMap((server) => everyLocation(server)).filter(listingDirectiveIn);
  const assignments = all.flatMap(assignmentsOf);
  // The template variables that the operator defines must not be reported as misspelt built-in ones.
  const customVariables = assignments
    .filter(({ variable }) => variable === '$autols_variables')
    .flatMap(({ value }) => [...value.text.matchAll(/(\w+)=/g)].map((found) => found[1]));
  return [
    ...missing.map(({ text, position }) => ({
      message: `${text} was not found, so it is not checked`,
      position,
      isHint: true,
    })),
    ...all.flatMap(checkSpelling),
    ...leftoverDirectives(servers),
    ...assignments.flatMap((assignment) => checkValue(assignment, customVariables)),
    ...checkLanguageCodes(assignments),
    ...checkDropIn(servers, all),
    ...checkLeaks(servers, all),
    ...listings.flatMap((block) => [...checkEditing(block, all), ...checkOverridesOf(block, all)]),
  ];
}

/** Finds a setting that is written as a directive, and variables or named captures that nearly spell a setting. */
function checkSpelling({ name, position, args }: Directive): Problem[] {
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
      const message = misspellingMessage(`$${found[1] || found[2]}`.toLowerCase(), KNOWN_VARIABLES);
      return message ? [{ message, position: word.position }] : [];
    }),
  );
}

/** Checks that the value of a setting is valid and that the files it names exist, and then checks those files too. */
function checkValue(assignment: Assignment, customVariables: string[]): Problem[] {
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
        return name === 'templatePath' ? checkTemplate(path, customVariables) : [];
      }),
    position,
  );
}
