// Finds and reads the .htaccess files of a site. nginx does not read them, and any of them may restrict access, so each
// is translated like a <Directory> section for its directory. A file that Apache would reject closes its directory, and
// so does a directory that cannot be searched for such files.
import { resolve } from 'node:path';
import { tryLstat, tryStat } from '../../../../platform/disk/tracked';
import { isAppError } from '../../../../platform/errors';
import { hasWildcard } from '../../../../platform/text/matching/glob';
import { fromSegments, segmentsOf } from '../../../../platform/text/parsing/paths';
import { directoriesUnder } from '../../directories';
import { readInput } from '../../input';
import { wholeFile, type Statement } from '../notes';
import { accessRulesIn, REQUIRE_GROUPS, translateAccess } from './access';
import { isLoaded, isMainConfiguration } from './conditions';
import { findKnownDirective } from './known-directives';
import type { VirtualHost } from './virtual-host';
import { optionsNamedBy } from './options';
import { parseApache } from './parse';
import { doubtsIn } from './scope';
import {
  everythingIn,
  isNamed,
  directivesNamed,
  emptySection,
  argumentsOf,
  type Directive,
  type Problem,
  type Section,
} from './sections';

/** The AllowOverride and AllowOverrideList lines that hold for a directory. */
interface Overrides {
  /**
   * The first line that allows something. It is undefined if the input is a part of a configuration and has no such
   * line.
   */
  from?: Statement;
  /** The arguments of both directives, in lower case. */
  words: string[];
}

const FIX_THE_FILE = 'Fix or delete that file, and run migrate again.';

/** Returns the .htaccess files in, above and below the directories `tops`, each as a <Directory> section. */
export function accessFilesFor(tops: string[], host: VirtualHost, levelsAt: (path: string) => Section[]): Section[] {
  const names = directivesNamed(host.servers, /^accessfilename$/).at(-1)?.args ?? ['.htaccess'];
  const found = new Map<string, Section>();
  // This adds the file of one directory. If the directory is not readable, it may have a file that we cannot see.
  const addFileIn = (path: string, isReadable: boolean): void => {
    const file = names.map((name) => path + name).find(tryLstat);
    if (found.has(path) || (isReadable && file === undefined) || file === resolve(host.file)) return;
    const overrides = overridesIn(levelsAt(path), host);
    if (!overrides) return;
    const asDirectory = (section: Section): Section => ({
      ...section,
      name: 'Directory',
      args: [path],
      isAccessFile: true,
    });
    if (file !== undefined) {
      found.set(path, asDirectory(readAccessFile(file, overrides, host)));
    } else if (overrides.from) {
      const reason = `${path} cannot be searched for ${names.join(' or ')} files from here`;
      found.set(
        path,
        asDirectory(
          closingSection(overrides.from, { reason, decision: 'Run migrate where it can read that directory.' }),
        ),
      );
    }
  };

  // A <Directory> with a wildcard may allow overrides somewhere below a directory that does not.
  const wildcards = host.pathSections.filter(
    (section) => hasWildcard(section.args[0]) && overridesIn([section], host)?.from,
  );
  const mayHoldAny = (top: string): boolean =>
    overridesIn(levelsAt(top), host) !== undefined ||
    wildcards.some(({ args }) => {
      const [start] = args[0].split(/[[*?]/);
      return top.startsWith(start) || start.startsWith(top);
    });
  for (const segments of tops.map(segmentsOf))
    segments.forEach((_, depth) => addFileIn(fromSegments(segments.slice(0, depth)), true));
  const searchable = tops.filter(mayHoldAny).filter((top) => tryStat(top.slice(0, -1))?.isFile() !== true);
  for (const top of searchable.filter((path) => !searchable.some((other) => other !== path && path.startsWith(other))))
    for (const { path, names: entries } of directoriesUnder(top, true)) addFileIn(path, entries !== undefined);
  return [...found.values()];
}

/** Returns what .htaccess files may contain under these sections, or undefined if Apache does not read them there. */
function overridesIn(levels: Section[], { definitions }: VirtualHost): Overrides | undefined {
  const lines = [/^allowoverride$/, /^allowoverridelist$/].flatMap((name) => directivesNamed(levels, name).slice(-1));
  if (lines.length === 0) return isMainConfiguration(definitions) ? undefined : { words: ['all'] };
  const allowing = lines.filter((line) => !/^none$/i.test(argumentsOf(line)));
  const words = allowing.flatMap(({ args }) => args.map((word) => word.toLowerCase()));
  return allowing.length > 0 ? { from: allowing[0], words } : undefined;
}

/** Returns a section whose only content is a problem with `statement`, which closes every scope that it applies to. */
function closingSection(statement: Statement, problem: Problem): Section {
  // The name is left out, so that the line is not read as a directive a second time.
  const directive = { name: '', args: [statement.name, ...statement.args], position: statement.position };
  return { ...emptySection(statement), statements: [{ ...directive, conditions: [], problem }] };
}

/**
 * Reads one file as a section. Apache answers 500 in the directory and all below it if it cannot read the file or does
 * not accept one of its lines, so in those cases the section closes the directory.
 */
function readAccessFile(file: string, overrides: Overrides, host: VirtualHost): Section {
  try {
    const section = parseApache(file, readInput(file), {
      definitions: host.definitions,
      notes: host.notes,
      isAccessFile: true,
    });
    for (const directive of everythingIn([section]).slice(1)) {
      const reason = whyRejected(directive, overrides, host);
      if (reason !== undefined) return closingSection(directive, { reason, decision: FIX_THE_FILE });
    }
    // What is not understood may be such an error, and then no section further in can open anything again.
    const doubt = [section, ...section.sections].flatMap(errorsIn).at(0);
    if (doubt) return closingSection(doubt.statement, doubt);
    if (overrides.from) return section;
    host.notes.guessed(wholeFile(file), 'no AllowOverride in the input covers this file, so it may not have counted');
    return markAsUncertain(section, host);
  } catch (error) {
    if (!isAppError(error)) throw error;
    const statement = { ...wholeFile(file), ...(error.position && { position: error.position }) };
    return closingSection(statement, { reason: error.message, decision: FIX_THE_FILE });
  }
}

/**
 * Returns what Apache may reject in a section of an .htaccess file: invalid access rules and what is not understood.
 */
function errorsIn(section: Section): ReturnType<typeof doubtsIn> {
  if (isNamed(section, REQUIRE_GROUPS)) return [];
  const access = accessRulesIn(section).some((rule) => rule.conditions.length > 0) ? [] : translateAccess([section]);
  const isInvalid = !Array.isArray(access) && access.isInvalid === true;
  return [...(section.name === '' ? [] : doubtsIn(section)), ...(isInvalid ? [access] : [])];
}

/** Puts all directives under an undecided condition, so that a file which Apache may have ignored opens nothing. */
function markAsUncertain(section: Section, { file }: VirtualHost): Section {
  // If the input is itself an .htaccess file, the old server evidently read such files.
  if (/htaccess/i.test(file)) return section;
  const from = { ...wholeFile(section.position.file), name: 'AllowOverride', args: ['All'] };
  const condition = { key: 'AllowOverride', answer: true, from };
  for (const directive of everythingIn([section])) directive.conditions = [...directive.conditions, condition];
  return section;
}

/** Returns why Apache would not accept a directive in an .htaccess file, or undefined if it would. */
function whyRejected(directive: Directive, { words }: Overrides, { definitions }: VirtualHost): string | undefined {
  const allows = (kind: string): boolean => words.includes('all') || words.includes(kind);
  const forbidden = 'AllowOverride does not allow this here, so Apache answers 500';
  if (isNamed(directive, REQUIRE_GROUPS)) return allows('authconfig') ? undefined : forbidden;
  if (isNamed(directive, /^(?:directory|location|virtualhost|proxy)/) && 'sections' in directive) return forbidden;
  const known = findKnownDirective(directive);
  if (!known) return undefined;
  // Modules are checked only for Apache 2.4, because 2.2 has the access directives in other modules.
  if (isLoaded('authz_core', definitions) && isLoaded(known.module, definitions) === false)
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
