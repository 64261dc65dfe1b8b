// The tree of sections and directives into which parse.ts reads an Apache configuration, and helpers for searching it.
import type { Statement } from '../notes';

/** An undecided condition: a section such as <IfDefine>, of which the input does not show whether it holds. */
export interface Condition {
  /** Conditions that ask the same question have the same key. */
  key: string;
  /** Whether the content counts if the answer to that question is yes (true) or no (false), as after a "!". */
  answer: boolean;
  from: Statement;
}

export interface Directive extends Statement {
  /** The undecided conditions around the directive. It counts only if all of them hold. */
  conditions: Condition[];
  /** Whether the directive is inside a <Limit> or a <LimitExcept> that keeps it from applying to GET. */
  isForOtherMethods?: boolean;
  /** Set if the directive's effect cannot be known whatever its name is, as when it uses an undefined variable. */
  problem?: Problem;
}

/**
 * A section such as <Directory>, with the directives and sections directly inside it. A whole file has an empty name.
 */
export interface Section extends Directive {
  statements: Directive[];
  sections: Section[];
  /** Whether the section is really an .htaccess file, which is represented as a <Directory>. */
  isAccessFile?: boolean;
}

/** Why something cannot be translated, in words for the operator. */
export interface Problem {
  reason: string;
  /** A sentence that tells the operator what to decide. */
  decision: string;
}

/** A reason to close a scope or to refuse some of its requests, with the statement that causes it. */
export interface Doubt extends Problem {
  statement: Statement;
  /** Whether Apache itself rejects the statement. */
  isInvalid?: boolean;
}

/** The usual `decision` of a doubt. */
export const WRITE_THE_RULE = 'Decide who may enter, and write that rule in place of this one.';

/** Whether a statement's name matches a pattern, which must be in lower case. Apache ignores the case of names. */
export const isNamed = (statement: Statement, pattern: RegExp): boolean => pattern.test(statement.name.toLowerCase());

/** Whether a directive certainly counts, because it is under no undecided condition. */
export const isCertain = (directive: Directive): boolean => directive.conditions.length === 0;

/** Returns the arguments of a statement as one text, which is empty if there is no statement. */
export const argumentsOf = (statement: Statement | undefined): string => statement?.args.join(' ') ?? '';

/** Returns the directives directly inside the sections whose names match a pattern, in order. */
export function directivesNamed(sections: Section[], pattern: RegExp): Directive[] {
  return sections.flatMap(({ statements }) => statements.filter((statement) => isNamed(statement, pattern)));
}

/** Returns an empty section with the name, the arguments and the position of a statement. */
export function emptySection(statement: Statement, conditions: Condition[] = []): Section {
  return { ...statement, conditions, statements: [], sections: [] };
}

/** Returns the sections and all directives and sections inside them, at any depth. */
export function everythingIn(sections: Section[]): Directive[] {
  return sections.flatMap((section) => [section, ...section.statements, ...everythingIn(section.sections)]);
}

/** Returns the regular expression of a section such as <FilesMatch x> or <Files ~ x>, or undefined if it has none. */
export function regexOf(section: Section): string | undefined {
  return section.args[0] === '~' ? section.args.at(1) : isNamed(section, /match$/) ? section.args.at(0) : undefined;
}
