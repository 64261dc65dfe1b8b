// Any .htaccess in the tree may close a directory, and nginx will not read it.
import { resolve } from 'node:path';
import { tryLstat, tryStat } from '../../../../platform/disk/tracked';
import { isAppError } from '../../../../platform/errors';
import { hasWildcard } from '../../../../platform/text/matching/glob';
import { fromSegments, segmentsOf } from '../../../../platform/text/parsing/paths';
import { directoriesUnder } from '../../directories';
import { readInput } from '../../input';
import { wholeFile, type Statement } from '../notes';
import { accessRulesIn, GROUPS, translateAccess } from './access';
import { isLoaded, isWhole } from './conditions';
import { lookUp } from './directives';
import type { Host } from './host';
import { optionsNamedBy } from './options';
import { parseApache } from './parse';
import { doubtsIn } from './scope';
import {
  everythingIn,
  isNamed,
  named,
  sectionOf,
  textOf,
  type Directive,
  type Problem,
  type Section,
} from './sections';

/** The AllowOverride and AllowOverrideList lines that hold for a directory. */
interface Overrides {
  /** Undefined where the input is a part of a configuration and has neither. */
  from?: Statement;
  /** The arguments of both, in lower case. */
  words: string[];
}

const FIX_THE_FILE = 'Fix or delete that file, and run migrate again.';

/** The files in, above and below the directories, each as a <Directory> section. */
export function accessFilesFor(tops: string[], host: Host, levelsAt: (path: string) => Section[]): Section[] {
  const names = named(host.servers, /^accessfilename$/).at(-1)?.args ?? ['.htaccess'];
  const found = new Map<string, Section>();
  const look = (path: string, isSeen: boolean): void => {
    const file = names.map((name) => path + name).find(tryLstat);
    if (found.has(path) || (isSeen && file === undefined) || file === resolve(host.file)) return;
    const overrides = overridesIn(levelsAt(path), host);
    if (!overrides) return;
    const as = (section: Section): Section => ({ ...section, name: 'Directory', args: [path], isAccessFile: true });
    if (file !== undefined) {
      found.set(path, as(read(file, overrides, host)));
    } else if (overrides.from) {
      const reason = `${path} cannot be searched for ${names.join(' or ')} files from here`;
      found.set(
        path,
        as(closedBy(overrides.from, { reason, decision: 'Run migrate where it can read that directory.' })),
      );
    }
  };

  // A <Directory> with a wildcard may allow overrides somewhere below a directory that does not.
  const wildcards = host.scoped.filter((section) => hasWildcard(section.args[0]) && overridesIn([section], host)?.from);
  const mayHoldAny = (top: string): boolean =>
    overridesIn(levelsAt(top), host) !== undefined ||
    wildcards.some(({ args }) => {
      const [start] = args[0].split(/[[*?]/);
      return top.startsWith(start) || start.startsWith(top);
    });
  for (const steps of tops.map(segmentsOf))
    steps.forEach((_, depth) => look(fromSegments(steps.slice(0, depth)), true));
  const open = tops.filter(mayHoldAny).filter((top) => tryStat(top.slice(0, -1))?.isFile() !== true);
  for (const top of open.filter((path) => !open.some((other) => other !== path && path.startsWith(other))))
    for (const { path, names: seen } of directoriesUnder(top, true)) look(path, seen !== undefined);
  return [...found.values()];
}

/** Undefined where Apache reads no such file. */
function overridesIn(levels: Section[], { facts }: Host): Overrides | undefined {
  const lines = [/^allowoverride$/, /^allowoverridelist$/].flatMap((name) => named(levels, name).slice(-1));
  if (lines.length === 0) return isWhole(facts) ? undefined : { words: ['all'] };
  const allowing = lines.filter((line) => !/^none$/i.test(textOf(line)));
  const words = allowing.flatMap(({ args }) => args.map((word) => word.toLowerCase()));
  return allowing.length > 0 ? { from: allowing[0], words } : undefined;
}

function closedBy(statement: Statement, problem: Problem): Section {
  // The name is left out, so that the line is not read as a directive a second time.
  const directive = { name: '', args: [statement.name, ...statement.args], position: statement.position };
  return { ...sectionOf(statement), statements: [{ ...directive, conditions: [], problem }] };
}

/** Apache answers 500, in the directory and all below it, if it cannot read the file or accept one of its lines. */
function read(file: string, overrides: Overrides, host: Host): Section {
  try {
    const section = parseApache(file, readInput(file), { facts: host.facts, notes: host.notes, isAccessFile: true });
    for (const directive of everythingIn([section]).slice(1)) {
      const reason = objectionTo(directive, overrides, host);
      if (reason !== undefined) return closedBy(directive, { reason, decision: FIX_THE_FILE });
    }
    // What is not understood may be an error, which no section further in can make up for.
    const doubt = [section, ...section.sections].flatMap(errorsIn).at(0);
    if (doubt) return closedBy(doubt.statement, doubt);
    if (overrides.from) return section;
    host.notes.guessed(wholeFile(file), 'no AllowOverride in the input covers this file, so it may not have counted');
    return mayNotCount(section, host);
  } catch (error) {
    if (!isAppError(error)) throw error;
    const statement = { ...wholeFile(file), ...(error.position && { position: error.position }) };
    return closedBy(statement, { reason: error.message, decision: FIX_THE_FILE });
  }
}

function errorsIn(section: Section): ReturnType<typeof doubtsIn> {
  if (isNamed(section, GROUPS)) return [];
  const access = accessRulesIn(section).some((rule) => rule.conditions.length > 0) ? [] : translateAccess([section]);
  const isInvalid = !Array.isArray(access) && access.isInvalid === true;
  return [...(section.name === '' ? [] : doubtsIn(section)), ...(isInvalid ? [access] : [])];
}

/** Puts the access rules under a condition, so that a file which Apache may have ignored opens nothing. */
function mayNotCount(section: Section, { file }: Host): Section {
  // Whoever names an .htaccess file has a server that reads them.
  if (/htaccess/i.test(file)) return section;
  const from = { ...wholeFile(section.position.file), name: 'AllowOverride', args: ['All'] };
  const condition = { key: 'AllowOverride', answer: true, from };
  for (const directive of everythingIn([section])) directive.conditions = [...directive.conditions, condition];
  return section;
}

function objectionTo(directive: Directive, { words }: Overrides, { facts }: Host): string | undefined {
  const allows = (kind: string): boolean => words.includes('all') || words.includes(kind);
  const forbidden = 'AllowOverride does not allow this here, so Apache answers 500';
  if (isNamed(directive, GROUPS)) return allows('authconfig') ? undefined : forbidden;
  if (isNamed(directive, /^(?:directory|location|virtualhost|proxy)/) && 'sections' in directive) return forbidden;
  const known = lookUp(directive);
  if (!known) return undefined;
  // Apache 2.2 has the access directives in other modules.
  if (isLoaded('authz_core', facts) && isLoaded(known.module, facts) === false)
    return `mod_${known.module} is not loaded, so Apache answers 500`;
  if (known.override === 'none') return forbidden;

  const listed = words.find((word) => word.startsWith('options='))?.slice('options='.length);
  if (listed !== undefined && isNamed(directive, /^options$/)) {
    const allowed = listed.split(',').flatMap(optionsNamedBy);
    return directive.args.flatMap(optionsNamedBy).every((option) => allowed.includes(option)) ? undefined : forbidden;
  }
  const isAllowed = known.override === 'any' || allows(known.override) || words.includes(directive.name.toLowerCase());
  return isAllowed ? undefined : forbidden;
}
