// Decides which rules take a file, and so whether and where it appears on a release page.
//
// The `list` and `ignore` rules are tried in the order of the file. The first `list` that matches claims the file, and
// later ones are skipped. A `list` with `allowmultiple` is the exception: it takes the file without claiming it, and
// also takes a file that is claimed already. A matching `ignore` ends the search. It hides the file if no `list` has
// taken it yet, and otherwise only keeps it out of later lists. A file that no rule takes is hidden too.
import { compileGlob } from '../../platform/text/matching/glob';
import { readableName } from '../../platform/text/encoding/legacy';
import { baseName } from '../../platform/text/parsing/paths';
import { compileSource, testOr } from '../../platform/text/matching/regex';
import type { Matcher } from '../../platform/text/matching/star-pattern';
import type { Rule, Rules } from './model';

const NONE: readonly Rule[] = [];

/** Returns the rules that take a file: one `ignore`, one `list`, several lists under `allowmultiple`, or none. */
export function rulesTaking(rules: Rules, name: string): readonly Rule[] {
  const text = readableName(name);
  let taking = NONE;
  let isClaimed = false;
  for (const rule of rules.rules) {
    const allowsMultiple = rule.options.allowmultiple === true;
    if (!rule.pattern || (isClaimed && rule.kind === 'list' && !allowsMultiple)) continue;
    if (!(rule.matches ??= matcherFor(rule.pattern, rule.kind === 'ignore'))(text)) continue;
    const alone = (rule.alone ??= [rule]);
    if (rule.kind === 'ignore') return taking === NONE ? alone : taking;
    taking = taking === NONE ? alone : [...taking, rule];
    isClaimed ||= !allowsMultiple;
  }
  return taking;
}

/**
 * Compiles a pattern so that any doubt hides the file. An `ignore` glob also matches the last segment of a path. A
 * regular expression that passes the engine's backtracking limit counts as matching only for `ignore`.
 */
function matcherFor(pattern: NonNullable<Rule['pattern']>, isIgnore: boolean): Matcher {
  if ('always' in pattern) return () => pattern.always;
  if ('glob' in pattern) {
    const matches = compileGlob(pattern.glob);
    return (name) => matches(name) || (isIgnore && matches(baseName(name)));
  }
  const regex = compileSource(pattern.source);
  return (name) => testOr(regex, name, isIgnore);
}
