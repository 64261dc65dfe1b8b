import { compileGlob } from '../../platform/text/matching/glob';
import { readableName } from '../../platform/text/encoding/legacy';
import { baseName } from '../../platform/text/parsing/paths';
import { compileSource, testOr } from '../../platform/text/matching/regex';
import type { Matcher } from '../../platform/text/matching/star-pattern';
import type { Rule, Rules } from './model';

const NONE: readonly Rule[] = [];

/** The rules that take a file: one `ignore`, one `list`, several lists under `allowmultiple`, or none. */
export function rulesTaking(rules: Rules, name: string): readonly Rule[] {
  const text = readableName(name);
  let taking = NONE;
  let isClaimed = false;
  for (const rule of rules.rules) {
    const isShared = rule.options.allowmultiple === true;
    if (!rule.pattern || (isClaimed && rule.kind === 'list' && !isShared)) continue;
    if (!(rule.matches ??= matcherFor(rule.pattern, rule.kind === 'ignore'))(text)) continue;
    const alone = (rule.alone ??= [rule]);
    if (rule.kind === 'ignore') return taking === NONE ? alone : taking;
    taking = taking === NONE ? alone : [...taking, rule];
    isClaimed ||= !isShared;
  }
  return taking;
}

function matcherFor(pattern: NonNullable<Rule['pattern']>, isIgnore: boolean): Matcher {
  if ('always' in pattern) return () => pattern.always;
  if ('glob' in pattern) {
    const matches = compileGlob(pattern.glob);
    return (name) => matches(name) || (isIgnore && matches(baseName(name)));
  }
  const regex = compileSource(pattern.source);
  return (name) => testOr(regex, name, isIgnore);
}
