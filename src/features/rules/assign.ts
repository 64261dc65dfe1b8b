import { readable } from '../../platform/text/bytes';
import type { Rule, Rules } from './model';

const NONE: readonly Rule[] = [];

/** The rules that take a file: one `ignore`, one `list`, several lists under `allowmultiple`, or none. */
export function rulesTaking(rules: Rules, name: string): readonly Rule[] {
  const text = readable(name);
  let taking = NONE;
  let isClaimed = false;
  for (const rule of rules.rules) {
    const isShared = rule.options.allowmultiple === true;
    if (!rule.matches || (isClaimed && rule.kind === 'list' && !isShared) || !rule.matches(text)) continue;
    const alone = (rule.alone ??= [rule]);
    if (rule.kind === 'ignore') return taking === NONE ? alone : taking;
    taking = taking === NONE ? alone : [...taking, rule];
    isClaimed ||= !isShared;
  }
  return taking;
}
