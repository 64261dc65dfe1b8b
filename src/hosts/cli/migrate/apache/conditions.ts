// Apache's conditional sections, such as <IfModule>, <IfVersion> and <IfDefine>. A condition is decided while parsing
// if the input is enough for that. Otherwise it stays attached to the directives inside it, as a `Condition`. scope.ts
// then works out a scope under every combination of answers, and closes it if the results differ.
import type { Statement } from '../notes';
import { isNamed, argumentsOf, type Condition, type Directive, type Doubt, type Section } from './sections';

/**
 * What the lines read so far have loaded and defined. Apache too decides a condition at the moment when it reads it.
 */
export interface Definitions {
  /** The modules that LoadModule lines name. The value is false if the line stands under an undecided condition. */
  modules: Map<string, boolean>;
  /** Whether a name is defined, for the names where that is certain. */
  defined: Map<string, boolean>;
  /** The values of `${NAME}`. */
  variables: Map<string, string>;
}

/** Matches the names of the conditional sections that Apache decides while it reads the configuration. */
export const CONDITIONAL_SECTIONS = /^if(?:module|define|version|file|directive|section)$/;

/** Distributions build some of these into the program, so that no LoadModule line shows them. */
const MAY_BE_BUILT_IN =
  /^(?:so|watchdog|log_config|logio|version|unixd|systemd|authz_core|mpm_\w+|prefork|worker|event)$/;

/**
 * The key for "is this Apache 2.4?". It is also that of <IfModule mod_authz_core.c>, because Apache 2.4 cannot run
 * without that module and 2.2 does not have it.
 */
const IS_2_4 = 'module authz_core';

/** The most undecided conditions that are tried out for one scope. Each of them doubles the work. */
const MAX_CONDITIONS = 6;

/** Returns the short name of a module: `mod_ssl.c` and `ssl_module` both give `ssl`. */
export const moduleName = (written: string): string => written.replace(/^mod_|\.c(?:pp)?$|_module$/g, '');

/**
 * Whether the input is Apache's main configuration, rather than a part such as one site's file. That is assumed if it
 * loads a module for access control, and it then also names all other modules that are loaded.
 */
export function isMainConfiguration({ modules }: Definitions): boolean {
  return modules.get('authz_core') === true || modules.get('authz_host') === true;
}

/** Whether a module is loaded, or undefined if the input does not show that. */
export function isLoaded(module: string, definitions: Definitions): boolean | undefined {
  if (/^(?:core|http|http_core)$/.test(module) || definitions.modules.get(module)) return true;
  // A few modules, such as mod_php7.c, have a file name that differs from their own.
  const isSimilar = [...definitions.modules.keys()].some(
    (other) => other.replace(/\d+$/, '') === module.replace(/\d+$/, ''),
  );
  return isSimilar || !isMainConfiguration(definitions) || MAY_BE_BUILT_IN.test(module) ? undefined : false;
}

/** Returns whether a conditional section holds, or a `Condition` if the input does not show that. */
export function decideCondition(from: Statement, definitions: Definitions): boolean | Condition {
  const answer = !argumentsOf(from).startsWith('!');
  const subject = argumentsOf(from).replace(/^!\s*/, '');
  const undecided = { key: `${from.name.toLowerCase()} ${subject}`, answer, from };
  const decideBy = (knownAnswer: boolean | undefined, condition: Condition): boolean | Condition =>
    knownAnswer === undefined ? condition : knownAnswer === condition.answer;

  if (!/^[\w.<>= -]+$/.test(subject)) return undecided;
  if (isNamed(from, /^ifdefine$/)) return decideBy(definitions.defined.get(subject), undecided);
  if (isNamed(from, /^ifmodule$/) && /\.c(?:pp)?$|_module$/.test(subject))
    return decideBy(isLoaded(moduleName(subject), definitions), { key: `module ${moduleName(subject)}`, answer, from });
  if (!isNamed(from, /^ifversion$/)) return undecided;

  const [in22, in24] = [2, 4].map((minor) => holdsInSeries(subject, minor));
  if (in24 === undefined) return undecided;
  if (in22 === in24 || isLoaded('authz_core', definitions)) return in24 === answer;
  return in22 === undefined ? undecided : { key: IS_2_4, answer: in24 === answer, from };
}

/** Whether a comparison holds for Apache 2.`minor`. It is undefined if that depends on the release. */
function holdsInSeries(comparison: string, minor: number): boolean | undefined {
  const parts = /^(==?|[<>]=?)? ?(\d+)(?:\.(\d+))?(?:\.(\d+))?$/.exec(comparison);
  if (!parts) return undefined;
  const [, operator = '=', major, otherMinor = '0', patch = '0'] = parts;
  const difference = 2 - Number(major) || minor - Number(otherMinor);
  if (difference === 0 && (Number(patch) > 0 || !/^(?:<|>=)$/.test(operator))) return undefined;
  return operator.startsWith(difference < 0 ? '<' : '>');
}

/** Returns the reason to close a scope whose access depends on an undecided condition. */
export function doubtAbout({ from }: Condition): Doubt {
  return {
    statement: from,
    reason: `the input does not tell whether "${from.name} ${argumentsOf(from)}" holds, and access depends on it`,
    decision: 'Decide whether it did, change the input to say so, and run migrate again.',
  };
}

/**
 * Returns a copy of `sections` for each combination of answers to the undecided conditions around `directives`. Each
 * copy has only what counts under those answers. Returns undefined if there are more than `MAX_CONDITIONS`.
 */
export function outcomesOf(sections: Section[], directives: Directive[]): Section[][] | undefined {
  const keys = [...new Set(directives.flatMap(({ conditions }) => conditions.map(({ key }) => key)))];
  if (keys.length === 0) return [sections];
  if (keys.length > MAX_CONDITIONS) return undefined;
  // Each bit of `answers` is the answer to one of the conditions.
  return Array.from({ length: 2 ** keys.length }, (_, answers) => {
    const counts = ({ conditions }: Directive): boolean =>
      conditions.every(
        ({ key, answer }) => !keys.includes(key) || answer === Boolean((answers >> keys.indexOf(key)) & 1),
      );
    const reduced = (section: Section): Section => ({
      ...section,
      statements: section.statements.filter(counts),
      sections: section.sections.filter(counts).map(reduced),
    });
    return sections.map(reduced);
  });
}
