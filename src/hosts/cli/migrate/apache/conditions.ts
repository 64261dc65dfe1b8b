// <IfModule>, <IfVersion>, <IfDefine> and their kin. They are decided where the input decides them. For the rest, a
// scope is worked out under every possible answer.
import type { Statement } from '../notes';
import { isNamed, textOf, type Condition, type Directive, type Doubt, type Section } from './sections';

/** What has been read so far. Apache too decides a condition at the moment when it reads it. */
export interface Facts {
  /** The modules that are loaded. The value is false if that happens under an undecided condition. */
  modules: Map<string, boolean>;
  /** Whether a name is defined, for the names where that is certain. */
  defined: Map<string, boolean>;
  /** The values of `${NAME}`. */
  variables: Map<string, string>;
}

export const CONDITIONS = /^if(?:module|define|version|file|directive|section)$/;

/** Distributions build some of these into the program, so that no LoadModule line shows them. */
const MAY_BE_BUILT_IN =
  /^(?:so|watchdog|log_config|logio|version|unixd|systemd|authz_core|mpm_\w+|prefork|worker|event)$/;

/** Apache 2.4 cannot run without mod_authz_core, and 2.2 does not have it, so the two questions are one. */
const IS_2_4 = 'module authz_core';

/** Each question doubles the work for a scope. */
const MAX_QUESTIONS = 6;

/** `mod_ssl.c` and `ssl_module` are both `ssl`. */
export const moduleName = (written: string): string => written.replace(/^mod_|\.c(?:pp)?$|_module$/g, '');

/** A configuration that loads the modules for access control is the main one, and so names all that it loads. */
export function isWhole({ modules }: Facts): boolean {
  return modules.get('authz_core') === true || modules.get('authz_host') === true;
}

/** Undefined where the input does not tell. */
export function isLoaded(module: string, facts: Facts): boolean | undefined {
  if (/^(?:core|http|http_core)$/.test(module) || facts.modules.get(module)) return true;
  // A few modules, such as mod_php7.c, have a file name that differs from their own.
  const isSimilar = [...facts.modules.keys()].some((other) => other.replace(/\d+$/, '') === module.replace(/\d+$/, ''));
  return isSimilar || !isWhole(facts) || MAY_BE_BUILT_IN.test(module) ? undefined : false;
}

export function decide(from: Statement, facts: Facts): boolean | Condition {
  const answer = !textOf(from).startsWith('!');
  const subject = textOf(from).replace(/^!\s*/, '');
  const undecided = { key: `${from.name.toLowerCase()} ${subject}`, answer, from };
  const given = (fact: boolean | undefined, condition: Condition): boolean | Condition =>
    fact === undefined ? condition : fact === condition.answer;

  if (!/^[\w.<>= -]+$/.test(subject)) return undecided;
  if (isNamed(from, /^ifdefine$/)) return given(facts.defined.get(subject), undecided);
  if (isNamed(from, /^ifmodule$/) && /\.c(?:pp)?$|_module$/.test(subject))
    return given(isLoaded(moduleName(subject), facts), { key: `module ${moduleName(subject)}`, answer, from });
  if (!isNamed(from, /^ifversion$/)) return undecided;

  const [in22, in24] = [2, 4].map((minor) => holdsInSeries(subject, minor));
  if (in24 === undefined) return undecided;
  if (in22 === in24 || isLoaded('authz_core', facts)) return in24 === answer;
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

export function doubtAbout({ from }: Condition): Doubt {
  return {
    statement: from,
    reason: `the input does not tell whether "${from.name} ${textOf(from)}" holds, and access depends on it`,
    decision: 'Decide whether it did, change the input to say so, and run migrate again.',
  };
}

/**
 * The sections as they are under each answer to the conditions around the directives that matter. It is undefined if
 * there are too many.
 */
export function outcomesOf(sections: Section[], directives: Directive[]): Section[][] | undefined {
  const keys = [...new Set(directives.flatMap(({ conditions }) => conditions.map(({ key }) => key)))];
  if (keys.length === 0) return [sections];
  if (keys.length > MAX_QUESTIONS) return undefined;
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
