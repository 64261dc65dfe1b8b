import { withSlash } from '../../../../platform/text/paths';
import type { Statement } from '../model';
import { literally } from '../patterns';

/** Such a condition stands for a server block of its own. */
export function choosesServer({ name }: Statement): boolean {
  return /^\$HTTP\["host"\]|^\$SERVER\["socket"\]/.test(name);
}

/** The nginx location for a condition on the URL. */
export function selectorOf({ name, args }: Statement): string[] | undefined {
  const [operator, value = ''] = args;
  if (name !== '$HTTP["url"]') return undefined;
  if (operator === '=^' || operator === '==') return operator === '==' ? ['=', value] : [value];
  if (operator !== '=~') return undefined;
  const prefix = /^\^(\/[\w/-]*)(\((?:\?:)?(?:\$\|\/|\/\|\$)\))?$/.exec(value);
  return prefix ? [prefix[2] ? withSlash(prefix[1]) : prefix[1]] : ['~', value];
}

/** The pattern that the URI matches under a condition on it. */
export function patternOf({ name, args }: Statement): string | undefined {
  const [operator, value = ''] = args;
  if (name !== '$HTTP["url"]') return undefined;
  const patterns: Record<string, string | undefined> = {
    '~': value,
    '=': `^${literally(value)}$`,
    '^': `^${literally(value)}`,
    $: `${literally(value)}$`,
  };
  const pattern = patterns[operator[1]];
  return pattern !== undefined && operator.startsWith('!') ? `^(?!.*(?:${pattern}))` : pattern;
}

export function allOf(patterns: string[]): string {
  return patterns.length === 1 ? patterns[0] : `^${patterns.map((pattern) => `(?=.*(?:${pattern}))`).join('')}`;
}
