// Logs what `autols check` would say about a server, because most servers have no Node.js to run that command. It is
// done once after each load of the configuration, by the first worker that gets a listing of that server.
import { checkServer } from '../../checks';
import { assignmentsOf, settingOf } from '../../checks/assignments';
import { isMapOnMethod } from '../../checks/logins';
import type { Problem } from '../../checks/problem';
import { checkDefinedNames } from '../../checks/spelling';
import { checkUploads, hasShare } from '../../checks/uploads';
import { checkShareDirectories } from '../../checks/uploads/disk';
import { checkValue } from '../../checks/values';
import type { Block } from '../../config/nginx/blocks';
import { definitionsAmong, variableDefinedBy } from '../../config/nginx/definitions';
import { withEntries } from '../../config/nginx/map-entries';
import type { Outline } from '../../config/nginx/outline';
import { everyDirective, type Directive } from '../../config/nginx/syntax';
import { mayAccess, ownUid } from '../../platform/disk/untracked';
import { appendAll, concatAll, dictionary, flatMap } from '../../platform/engine/arrays';
import { withPosition } from '../../platform/errors';
import { directoryOf } from '../../platform/text/parsing/paths';
import { describeError } from './errors';

/** The checks hold up a worker, so they stop after this many milliseconds. */
const MAX_TIME = 500;
const MAX_MESSAGES = 50;

export interface Log {
  error: (message: string) => void;
  warn: (message: string) => void;
}

/**
 * Checks the server blocks that a request can be in. Under a `doubt`, a login or a setting may stand in a file that the
 * worker has not seen, so then only names are checked. A failure of the checks never fails the request.
 */
export function logMistakes(servers: Block[], outline: Outline, doubt: string, log: Log): void {
  'use lazy';
  const directives = flatMap(servers, (server) => everyDirective(server.directives));
  const problems = checkDefinedNames(concatAll(outline.definitions, directives));
  const deadline = Date.now() + MAX_TIME;
  const hasTime = (): boolean => Date.now() < deadline;
  try {
    if (doubt === '') {
      const hasShares = servers.some(hasShare);
      const definitions = definitionsFor(directives, outline, hasShares);
      const assignments = flatMap(concatAll(definitions, directives), assignmentsOf);
      for (const assignment of assignments) if (hasTime()) appendAll(problems, checkValue(assignment));
      for (const server of servers) appendAll(problems, checkServer(server, definitions, hasTime));
      appendAll(problems, checkUploads(servers, definitions, hasTime));
      const mayWrite = (directory: string): boolean => mayAccess(directory, 'write in');
      if (hasShares) appendAll(problems, checkShareDirectories(servers, definitions, { uid: ownUid(), mayWrite }));
    }
    if (!hasTime()) log.warn(`checking this server takes over ${MAX_TIME} ms, so the rest is left to "autols check"`);
  } catch (error) {
    log.warn(`cannot check this server for mistakes, so run "autols check": ${describeError(error)}`);
  }
  logProblems(problems, log);
}

/**
 * Returns the definitions of variables that a setting or a login's realm comes from, with the entries of their `map`
 * and `geo` blocks. The checks of uploads follow chains of maps, so `keepsOthers` adds the rest without their entries.
 */
function definitionsFor(
  directives: Directive[],
  { definitions, inherited, path }: Outline,
  keepsOthers: boolean,
): Directive[] {
  const feedsSetting = dictionary<boolean>();
  for (const assignment of flatMap(directives, assignmentsOf))
    if (settingOf(assignment)) feedsSetting[assignment.value.text.toLowerCase()] = true;
  const realms = flatMap(concatAll(inherited, directives), ({ name, args }) =>
    name === 'auth_basic' ? [args[0]?.text.toLowerCase()] : [],
  );
  return flatMap(concatAll(definitions, definitionsAmong(directives)), (definition) => {
    const variable = variableDefinedBy(definition)?.text.toLowerCase() ?? '';
    const isRealm = isMapOnMethod(definition) && realms.includes(variable);
    if (!variable.startsWith('$autols') && !feedsSetting[variable] && !isRealm) return keepsOthers ? [definition] : [];
    return [definition.children ? withEntries(definition, directoryOf(path)) : definition];
  });
}

function logProblems(problems: Problem[], log: Log): void {
  const isLogged = dictionary<boolean>();
  let count = 0;
  for (const { message, position, isHint } of problems) {
    // Several locations may include the same file, and so have the same problem.
    const line = withPosition(message, position);
    if (!isLogged[line] && ++count <= MAX_MESSAGES) (isHint ? log.warn : log.error)(line);
    isLogged[line] = true;
  }
  if (count > MAX_MESSAGES) log.error(`${count - MAX_MESSAGES} more problems in this server are not logged`);
}
