// Runs every check that needs only an nginx configuration and the files that it names. The checks that need the
// installed nginx or its user are in machine.ts.
import { checkServer } from '../../../checks';
import {
  assignmentsOf,
  cacheDirectoriesOf,
  pathsNamedBy,
  settingOf,
  type Assignment,
} from '../../../checks/assignments';
import { problemsOrError, type Problem } from '../../../checks/problem';
import { misspellingMessage } from '../../../checks/spelling';
import { checkUploads } from '../../../checks/uploads';
import { checkValue } from '../../../checks/values';
import { VARIABLE_NAMES } from '../../../config/settings/names.baked';
import { listingDirectiveIn, serversIn, type Block } from '../../../config/nginx/blocks';
import { definitionsAmong } from '../../../config/nginx/definitions';
import type { Configuration } from '../../../config/nginx/includes';
import { summarizeServer } from '../../../config/nginx/location-summary';
import { everyLocation } from '../../../config/nginx/match';
import { locationServing, realDirectory } from '../../../config/nginx/served';
import { everyDirective, type Directive } from '../../../config/nginx/syntax';
import { readConfiguration } from '../read-configuration';
import { checkRulesFile, checkTemplate } from './files';
import { checkLanguageCodes, checkLanguages } from './languages';
import { checkOverridesOf } from './overrides';
import { checkThumbnails } from './thumbnails';

/** Reads a configuration file with its includes, and returns its problems, including any error of syntax. */
export function checkConfiguration(path: string): Problem[] {
  return problemsOrError(() => checkParsedConfiguration(readConfiguration(path)));
}

/** Returns the problems of a configuration that has already been read. */
export function checkParsedConfiguration({ directives, missing }: Configuration): Problem[] {
  const all = everyDirective(directives);
  const servers = serversIn(directives);
  const definitions = definitionsAmong(all);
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
    ...assignments.flatMap((assignment) => {
      const problems = checkValue(assignment);
      return problems.length > 0 ? problems : checkNamedFiles(assignment, customVariables);
    }),
    ...checkLanguageCodes(assignments),
    ...servers.flatMap((server) => [
      ...checkServer(server, definitions),
      ...listingsIn(server).flatMap((block) => [
        ...checkThumbnails(block, server, definitions),
        ...checkOverridesOf(block, definitions),
      ]),
    ]),
    ...checkUploads(servers, definitions),
    ...checkCaches(servers, definitions),
  ];
}

function listingsIn(server: Block): Block[] {
  return everyLocation(server).filter(listingDirectiveIn);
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
      const message = misspellingMessage(`$${found[1] || found[2]}`.toLowerCase());
      return message ? [{ message, position: word.position }] : [];
    }),
  );
}

/** Checks the content of the files that a valid value names. */
function checkNamedFiles(assignment: Assignment, customVariables: string[]): Problem[] {
  const name = settingOf(assignment);
  return pathsNamedBy(assignment).flatMap((path) => {
    if (name === 'languagePath') return checkLanguages(path);
    if (name === 'rules') return checkRulesFile(path);
    return name === 'templatePath' ? checkTemplate(path, customVariables) : [];
  });
}

/** Reports a cache that lies in a directory which any of the servers serves. */
function checkCaches(servers: Block[], definitions: Directive[]): Problem[] {
  const summaries = servers.map(summarizeServer);
  return servers
    .flatMap(listingsIn)
    .flatMap((block) => cacheDirectoriesOf(block, definitions))
    .filter(({ text }) => summaries.some((top) => locationServing(top, realDirectory(text))))
    .map(({ text, position }) => ({
      message: `the cache ${text} lies inside a tree that is served, where anyone could fetch it; set $autols_cache to a directory outside`,
      position,
    }));
}
