// A rule for some of the requests in a location. A regex location would take requests from the other locations, so
// such a rule is printed as an `if` in each location that it concerns.
import { compileRegex } from '../../../../platform/text/matching/regex';
import { quote } from '../../nginx-conf/write';
import { withAnchors } from '../patterns';
import type { Doubt } from './sections';

/** The condition of one `if`. A test of a file, such as `-f`, has no value. */
export interface Test {
  variable: string;
  operator: string;
  value?: string;
}

/** It holds if every group has a test that holds. Without groups it always holds. */
export type Tests = Test[][];

export interface Rule {
  when: Tests;
  /** One directive, without its semicolon. */
  action: string;
  /** Why this refuses more than Apache may have. */
  doubts?: Doubt[];
  /** A pattern for the URIs that it refuses, which Apache does not list either. */
  hides?: string;
  /** When it stops Apache's search for a welcome file of that name. Apache then refuses the listing too. */
  stopsWelcome?: (name: string) => Tests | undefined;
}

export const REFUSE = 'return 403';
export const STOP_LISTING = 'set $autols off';

export const matching = (variable: string, value: string, operator = '~'): Test => ({ variable, operator, value });

export function negate(test: Test): Test {
  return { ...test, operator: test.operator.startsWith('!') ? test.operator.slice(1) : `!${test.operator}` };
}

/** In Apache a dot also matches a line break, and `$` matches only at the very end. */
export function asInApache(pattern: string): string {
  const exact = /\(\?!/.test(pattern) ? withAnchors(pattern, '^') : pattern;
  return exact.replace(/\\./g, '').includes('.') ? `(?s)${exact}` : exact;
}

/** Whether the pattern has a `|` outside all parentheses. */
export function hasAlternatives(pattern: string): boolean {
  let depth = 0;
  for (const character of pattern.replace(/\\.|\[\^?\]?[^\]]*\]/g, '')) {
    if (character === '|' && depth === 0) return true;
    depth += Number(character === '(') - Number(character === ')');
  }
  return false;
}

/** A pattern that we cannot read may match anything. */
export function mayMatch(pattern: string, text: string): boolean {
  try {
    return compileRegex(pattern).test(text);
  } catch {
    return true;
  }
}

/**
 * The `stopsWelcome` of a rule whose tests match these patterns against a path. The tests are repeated for the welcome
 * file only if the end of a pattern fits its name, since otherwise the directory alone decides.
 */
export function forWelcomeFile(when: Tests, patterns: string[]): Rule['stopsWelcome'] {
  const mayFit = (pattern: string, name: string): boolean => {
    if (pattern.startsWith('!') || hasAlternatives(pattern) || /\[[^\]]*\//.test(pattern)) return true;
    const start = pattern.replace(/(?:\(\/\|\$\)|\(\$\|\/\)|\(\/\.\*\)\??|\(\.\*\)|\.\*)?\$?$/, '');
    const end = start.split(/\\?\/\??|\(\.\*\)|\.\*/).at(-1) ?? '';
    return !/^\^?$/.test(end) && mayMatch(`(?i)${end}`, name);
  };
  const ofWelcome = (test: Test): Test =>
    /^\$(?:uri|request_filename)$/.test(test.variable)
      ? { ...test, variable: `$welcome_${test.variable.slice(1)}` }
      : test;
  return (name) =>
    patterns.some((pattern) => mayFit(pattern, name)) ? when.map((group) => group.map(ofWelcome)) : undefined;
}

/** nginx has neither "and" nor "or", so several tests go through variables. */
export function ruleLines(when: Tests, action: string): string[] {
  const line = ({ variable, operator, value }: Test, directive: string): string =>
    `if (${value === undefined ? `${operator} ${variable}` : `${variable} ${operator} ${quote(value)}`}) { ${directive}; }`;
  if (when.length === 0) return [`${action};`];
  if (when.length === 1) return when[0].map((test) => line(test, action));
  const groups = when.flatMap((group) =>
    group.length === 1
      ? [line(negate(group[0]), 'set $rule_holds ""')]
      : [
          'set $rule_any "";',
          ...group.map((test) => line(test, 'set $rule_any 1')),
          'if ($rule_any = "") { set $rule_holds ""; }',
        ],
  );
  return ['set $rule_holds 1;', ...groups, `if ($rule_holds) { ${action}; }`];
}

/** The lines that stop a listing where Apache is refused a welcome file, whether or not that file exists. */
export function welcomeLines(rules: Rule[], name: string): string[] {
  const stops = rules.map((rule) => rule.stopsWelcome?.(name)).filter((when) => when !== undefined);
  if (stops.length === 0) return [];
  const variables = ['uri', 'request_filename'].filter((source) =>
    stops.flat(2).some(({ variable }) => variable === `$welcome_${source}`),
  );
  return [
    `# Apache lists no directory in which it would refuse ${name}, even if there is no such file.`,
    ...variables.map((source) => `set $welcome_${source} ${quote(`\${${source}}${name}`)};`),
    ...stops.flatMap((when) => ruleLines(when, STOP_LISTING)),
  ];
}
