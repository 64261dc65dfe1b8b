import { readable } from '../text/bytes';
import type { Rule, Rules } from './model';

/** The rules that take a file: one `ignore`, one `list`, several lists under `allowmultiple`, or none. */
export function rulesTaking(rules: Rules, name: string): Rule[] {
  const text = readable(name);
  const taking: Rule[] = [];
  let isClaimed = false;
  for (const rule of rules.rules) {
    const isShared = rule.options.allowmultiple === true;
    if (!rule.matches || (isClaimed && rule.kind === 'list' && !isShared) || !rule.matches(text)) continue;
    if (rule.kind === 'ignore') return taking.length > 0 ? taking : [rule];
    taking.push(rule);
    isClaimed ||= !isShared;
  }
  return taking;
}
