// An Apache configuration as a tree of sections and directives.
import type { Statement } from '../notes';

/** A section such as <IfDefine>, where the input does not tell whether it holds. */
export interface Condition {
  /** Conditions that ask the same question have the same key. */
  key: string;
  /** The answer under which the content counts. */
  answer: boolean;
  from: Statement;
}

export interface Directive extends Statement {
  /** The undecided conditions around it. */
  conditions: Condition[];
  /** It is inside a <Limit> or a <LimitExcept> that leaves out GET. */
  isForOtherMethods?: boolean;
  /** Why its effect cannot be known, whatever its name is. */
  problem?: Problem;
}

export interface Section extends Directive {
  statements: Directive[];
  sections: Section[];
  /** It is an .htaccess file, in the form of a <Directory>. */
  isAccessFile?: boolean;
}

export interface Problem {
  reason: string;
  /** A sentence that tells the operator what to decide. */
  decision: string;
}

/** A reason to close a scope, with its place. */
export interface Doubt extends Problem {
  statement: Statement;
  /** Apache itself rejects the statement. */
  isInvalid?: boolean;
}

export const WRITE_THE_RULE = 'Decide who may enter, and write that rule in place of this one.';

export const isNamed = (statement: Statement, pattern: RegExp): boolean => pattern.test(statement.name.toLowerCase());

export const isCertain = (directive: Directive): boolean => directive.conditions.length === 0;

export const textOf = (statement: Statement | undefined): string => statement?.args.join(' ') ?? '';

export function named(sections: Section[], pattern: RegExp): Directive[] {
  return sections.flatMap(({ statements }) => statements.filter((statement) => isNamed(statement, pattern)));
}

export function sectionOf(statement: Statement, conditions: Condition[] = []): Section {
  return { ...statement, conditions, statements: [], sections: [] };
}

/** The sections and all that they hold, at any depth. */
export function everythingIn(sections: Section[]): Directive[] {
  return sections.flatMap((section) => [section, ...section.statements, ...everythingIn(section.sections)]);
}

/** The regular expression of a section such as <FilesMatch x> or <Files ~ x>. */
export function regexOf(section: Section): string | undefined {
  return section.args[0] === '~' ? section.args.at(1) : isNamed(section, /match$/) ? section.args.at(0) : undefined;
}
