// The Options directive, merged as Apache merges it.
import { named, type Directive, type Section } from './sections';

const ALL = ['indexes', 'includes', 'followsymlinks', 'execcgi'];
const OPTION =
  /^(?:all|none|[+-]?(?:indexes|includes(?:noexec)?|followsymlinks|symlinksifownermatch|execcgi|multiviews))$/i;

/** Apache remembers what + and - have changed, and applies that again in each section that has only such options. */
interface State {
  options: string[];
  added: string[];
  removed: string[];
}

const changed = (list: string[], removed: string[], added: string[]): string[] => [
  ...list.filter((option) => !removed.includes(option)),
  ...added,
];

const isRelative = (word: string): boolean => /^[+-]/.test(word);

/** Apache refuses a line on which only some options have a sign, unless it starts with All or None. */
export function isValidOptions({ args }: Directive): boolean {
  const isAllOrNone = (word: string): boolean => /^(?:all|none)$/i.test(word);
  const mayFollow = (word: string, before: string): boolean =>
    !isAllOrNone(word) && (isRelative(word) ? isRelative(before) || isAllOrNone(args[0]) : !isRelative(before));
  return args.every((word, index) => OPTION.test(word) && (index === 0 || mayFollow(word, args[index - 1])));
}

export function optionsNamedBy(word: string): string[] {
  const name = word.toLowerCase().replace(/^[+-]|noexec$/g, '');
  return name === 'all' ? ALL : name === 'none' ? [] : [name];
}

/** The options in force, in lower case. `levels` are the sections that apply, outermost first. */
export function optionsOf(levels: Section[], usual = ['followsymlinks']): Set<string> {
  let state: State = { options: usual, added: [], removed: [] };
  for (const level of levels) {
    const statements = named([level], /^options$/);
    const own = ownState(statements);
    if (statements.some(({ args }) => !args.every(isRelative))) {
      state = own;
    } else {
      const added = changed(state.added, own.removed, own.added);
      const removed = changed(state.removed, own.added, own.removed);
      state = { options: changed(state.options, removed, added), added, removed };
    }
  }
  return new Set(state.options);
}

function ownState(statements: Directive[]): State {
  let [options, added, removed]: string[][] = [[], [], []];
  for (const { args } of statements) {
    if (!args.every(isRelative)) options = [];
    for (const word of args) {
      const names = optionsNamedBy(word);
      const [minus, plus] = word.startsWith('-') ? [names, []] : [[], names];
      options = changed(options, minus, plus);
      if (isRelative(word)) [added, removed] = [changed(added, minus, plus), changed(removed, plus, minus)];
    }
  }
  return { options, added, removed };
}

/** Which symbolic links Apache follows, as the value of nginx's `disable_symlinks`. */
export function linkRuleOf(levels: Section[]): 'off' | 'if_not_owner' | 'on' {
  const options = optionsOf(levels);
  return options.has('symlinksifownermatch') ? 'if_not_owner' : options.has('followsymlinks') ? 'off' : 'on';
}
