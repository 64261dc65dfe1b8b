// Works out which Options are in force, by merging the Options lines of nested sections as Apache does.
import { directivesNamed, type Directive, type Section } from './sections';

/** The options that `Options All` turns on. */
const ALL = ['indexes', 'includes', 'followsymlinks', 'execcgi'];
const OPTION =
  /^(?:all|none|[+-]?(?:indexes|includes(?:noexec)?|followsymlinks|symlinksifownermatch|execcgi|multiviews))$/i;

/**
 * The state of the merging. Apache remembers which options were added with + and removed with -, and applies those
 * changes again in each later section that has only options with a sign.
 */
interface State {
  options: string[];
  added: string[];
  removed: string[];
}

/** Returns a list of options without those in `removed`, and with those in `added`. */
const applyChanges = (list: string[], removed: string[], added: string[]): string[] => [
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

/**
 * Returns the options that one argument stands for, in lower case and without a sign. IncludesNOEXEC counts as
 * Includes.
 */
export function optionsNamedBy(word: string): string[] {
  const name = word.toLowerCase().replace(/^[+-]|noexec$/g, '');
  return name === 'all' ? ALL : name === 'none' ? [] : [name];
}

/** Returns the options in force under the sections that apply, in lower case. `defaults` hold before any section. */
export function optionsOf(levels: Section[], defaults = ['followsymlinks']): Set<string> {
  let state: State = { options: defaults, added: [], removed: [] };
  for (const level of levels) {
    const statements = directivesNamed([level], /^options$/);
    const own = ownState(statements);
    if (statements.some(({ args }) => !args.every(isRelative))) {
      state = own;
    } else {
      const added = applyChanges(state.added, own.removed, own.added);
      const removed = applyChanges(state.removed, own.added, own.removed);
      state = { options: applyChanges(state.options, removed, added), added, removed };
    }
  }
  return new Set(state.options);
}

/** Returns what the Options lines of one section say by themselves. */
function ownState(statements: Directive[]): State {
  let [options, added, removed]: string[][] = [[], [], []];
  for (const { args } of statements) {
    if (!args.every(isRelative)) options = [];
    for (const word of args) {
      const names = optionsNamedBy(word);
      const [minus, plus] = word.startsWith('-') ? [names, []] : [[], names];
      options = applyChanges(options, minus, plus);
      if (isRelative(word)) [added, removed] = [applyChanges(added, minus, plus), applyChanges(removed, plus, minus)];
    }
  }
  return { options, added, removed };
}

/** Which symbolic links Apache follows, as the value of nginx's `disable_symlinks`. */
export function symlinkRuleOf(levels: Section[]): 'off' | 'if_not_owner' | 'on' {
  const options = optionsOf(levels);
  return options.has('symlinksifownermatch') ? 'if_not_owner' : options.has('followsymlinks') ? 'off' : 'on';
}
