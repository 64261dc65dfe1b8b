// Prints "do this if all these tests hold" for nginx, which has no "and", and errs towards refusing where a test
// cannot be decided.
import { quote } from '../../nginx-conf/write';
import type { Notes, Statement } from '../notes';
import { describe, isDecidable, type Test } from './conditions';

export const REFUSE = 'return 403';

/** Why more is refused than lighttpd refused, and what the operator has to decide. */
export type Doubt = [reason: string, decision: string];

/** A rule that takes something away from the visitor. */
export interface Restriction {
  from: Statement;
  tests: Test[];
  /** The restriction is lifted if all the tests of any one of these hold. */
  exceptions?: Test[][];
  /** Directives without their semicolons. The default is to refuse. */
  actions?: string[];
  doubt?: Doubt;
}

/** What an option restricts, within the tests of its block. */
export type Effect = Pick<Restriction, 'tests' | 'actions' | 'doubt'>;

/** A test that nginx cannot decide is taken to hold, and such an exception not to. The notes say so. */
export function restrictionLines(restriction: Restriction, notes: Notes): string[] {
  const { from, tests, exceptions = [], actions = [REFUSE], doubt } = restriction;
  if (exceptions.some((exception) => exception.length === 0)) return [];
  const undecided = [...tests, ...exceptions.flat()].find((test) => !isDecidable(test));
  const doubts = [doubt, undecided && doubtAbout(undecided)].filter((found) => found !== undefined);
  const sureExceptions = exceptions.filter((exception) => exception.every(isDecidable));
  return [
    ...doubts.map((found) => notes.closed(from, ...found)),
    ...conditionalLines(tests.filter(isDecidable), actions, sureExceptions),
  ];
}

export function doubtAbout(test: Test): Doubt {
  return [
    `nginx cannot tell whether ${describe(test)} holds, so the stricter case is taken for all`,
    'Decide whether that condition holds in this server, and keep or change the rule.',
  ];
}

/** Every test must be decidable. */
export function conditionalLines(tests: Test[], actions: string[], exceptions: Test[][] = []): string[] {
  const statements = actions.map((action) => `${action};`);
  const body = `{ ${statements.join(' ')} }`;
  if (exceptions.length === 0 && tests.length === 0) return statements;
  if (exceptions.length === 0 && tests.length === 1) return [`if (${expression(tests[0], true)}) ${body}`];
  const lifting = exceptions.flatMap((exception) =>
    exception.length === 1
      ? [`if (${expression(exception[0], true)}) { set $applies 0; }`]
      : [...flagLines('$lifted', exception), 'if ($lifted) { set $applies 0; }'],
  );
  return [...flagLines('$applies', tests), ...lifting, `if ($applies) ${body}`];
}

/** Sets a variable to whether all the tests hold. */
function flagLines(variable: string, tests: Test[]): string[] {
  return [`set ${variable} 1;`, ...tests.map((test) => `if (${expression(test, false)}) { set ${variable} 0; }`)];
}

/** The inside of an `if` that is entered when the test has this outcome. */
function expression({ variable, isNegated, only, pattern = '^' }: Test, outcome: boolean): string {
  const not = isNegated === outcome ? '!' : '';
  // nginx would expand a variable in the text of a comparison, but not in a regular expression.
  const isComparison = only !== undefined && !only.includes('$');
  return `${variable} ${not}${isComparison ? `= ${quote(only)}` : `~ ${quote(pattern)}`}`;
}
