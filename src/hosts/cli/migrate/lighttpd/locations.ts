// The locations of one server. There is one for each URL prefix at which the files or the listing change; any other
// condition on the listing becomes an `if` inside them.
import { quote } from '../../nginx-conf/write';
import { plainTheme, Translation, type Location } from '../model';
import { Notes } from '../notes';
import { assignmentsOf, locationText } from '../print';
import { choicesOf, optionNames, under, usualOption, type Block, type Choice } from './blocks';
import { endingWith, HOST, isDecidable, negated, PORT, startingWith, URI, type Test } from './conditions';
import { ALIAS, placeOf, ROOT } from './files';
import { ACTIVATE, decidesWhatIsShown, INDEX, isListingOption, translateOption, type Scope } from './listing';
import { conditionalLines, doubtAbout, restrictionLines, type Restriction } from './rules';
import { entriesIn, isDisabled, isEnabled, isSame, textsIn, whyUnusable, type Option } from './values';

const STOP_LISTING = 'set $autols off';
const DIRECTORY = endingWith(URI, '/');

export function shapesLocations({ options }: Block): boolean {
  return [...options.keys()].some((name) => name === ROOT || name === ALIAS || isListingOption(name));
}

/** Whether anything lists here, apart from what lists only for another host or socket. */
export function lists(blocks: Block[]): boolean {
  const isForAnotherServer = ({ variable, isNegated }: Test): boolean =>
    !isNegated && (variable === HOST || variable === PORT);
  return choicesOf(blocks, ACTIVATE).some(
    ({ option, tests }) => !isDisabled(option) && !tests.some(isForAnotherServer),
  );
}

export function locationTexts(all: Block[], notes: Notes): string[] {
  const blocks = all.map((block) => (shapesLocations(block) ? { ...block, tests: block.tests.map(asPrefix) } : block));
  const prefixes = prefixesOf(blocks);
  const printed: { prefix: string; path?: string; body: string }[] = [];
  return prefixes.flatMap((prefix) => {
    const inner = prefixes.filter((other) => other !== prefix && other.startsWith(prefix));
    const here = under(blocks, [startingWith(URI, prefix), ...inner.map((other) => negated(startingWith(URI, other)))]);
    const outer = printed.findLast((other) => prefix.startsWith(other.prefix));
    const { files, path, restrictions } = placeOf(prefix, here);
    // A part of a configuration may say nothing about these URLs, which are then left to the operator's own locations.
    if (!outer && !lists(here) && !files && restrictions.length === 0) return [];

    const { settings, lines } = listingOf(here, notes);
    const location = { settings, lines: [...restrictions.flatMap((rule) => restrictionLines(rule, notes)), ...lines] };
    const body = locationText({ ...location, selector: [] });
    const hasOuterFiles = outer && path === (outer.path && outer.path + prefix.slice(outer.prefix.length));
    if (hasOuterFiles && body === outer.body) return [];
    printed.push({ prefix, path, body });
    const bare = prefix.slice(0, -1);
    // A condition such as "^/name($|/)" also covers the URL without its slash, which this location does not take.
    const needsSlash =
      !hasOuterFiles && all.some(({ tests }) => tests.some((test) => test.prefix === prefix && test.start === bare));
    return [
      ...(needsSlash ? [`location = ${quote(bare)} { return 301 ${quote(prefix)}; }`] : []),
      locationText({ ...location, selector: [prefix], files }),
    ];
  });
}

function asPrefix(test: Test): Test {
  if (test.variable !== URI || test.prefix === undefined) return test;
  return { ...startingWith(URI, test.prefix), isNegated: test.isNegated, from: test.from };
}

/** In an order in which each comes after those that it starts with. */
function prefixesOf(blocks: Block[]): string[] {
  const prefixes = blocks.filter(shapesLocations).flatMap(({ tests, options }) => {
    const aliases = options.get(ALIAS);
    const keys = ((aliases && entriesIn(aliases)) ?? []).map(([key]) => key);
    return [...keys, ...tests.flatMap(({ variable, prefix }) => (variable === URI && prefix ? [prefix] : []))];
  });
  return [...new Set(['/', ...prefixes.filter((prefix) => prefix.startsWith('/'))])].sort();
}

function listingOf(blocks: Block[], notes: Notes): Pick<Location, 'settings' | 'lines'> {
  const names = optionNames(blocks).filter(isListingOption);
  const scope: Scope = new Map();
  for (const name of names) {
    const option = usualOption(blocks, name);
    if (option) scope.set(name, option);
  }
  const conditional = names.flatMap((name) => {
    const usual = scope.get(name);
    const choices = choicesOf(blocks, name).filter(({ tests }) => tests.length > 0);
    const isAlwaysSame = usual && choices.every(({ option }) => isSame(option.value, usual.value));
    return isAlwaysSame ? [] : choices.map((choice) => ({ ...choice, name }));
  });
  const neverLists = choicesOf(blocks, ACTIVATE).every(({ option }) => isDisabled(option));
  if (neverLists && !conditional.some(({ name }) => name === INDEX))
    return { lines: welcomeLines(scope.get(INDEX), notes) };

  const settings = plainTheme(notes);
  settings.set('enabled', false);
  settings.set('index', 'off');
  const stops: Restriction[] = [];
  for (const [name, option] of scope) {
    if (!translateOption(settings, name, option, scope)) stops.push(untranslated({ option, tests: [] }));
  }
  if (isEnabled(scope.get(ACTIVATE))) settings.values.delete('enabled');

  const lines = conditional.flatMap(({ name, option, tests }) => {
    const undecided = tests.find((test) => !isDecidable(test));
    if (undecided) {
      stops.push(...underUndecided(name, { option, tests }, undecided, scope, notes));
      return [];
    }
    const changes = new Translation(notes);
    // Several options add to these two lists.
    for (const list of ['sections', 'variables'] as const) {
      const value = settings.values.get(list);
      if (value !== undefined && !decidesWhatIsShown(name)) changes.values.set(list, value);
    }
    const together = new Map([...scope, ...(blocks.find((block) => block.tests === tests)?.options ?? [])]);
    if (!translateOption(changes, name, option, together)) stops.push(untranslated({ option, tests }));
    const actions = assignmentsOf(changes);
    return actions.length > 0 ? conditionalLines(tests, actions) : [];
  });
  // A condition may hide a directory that the usual settings show, and lighttpd still listed it by its URL.
  settings.set('hiddenDirectories', 'unlinked');
  return { settings, lines: [...lines, ...stops.flatMap((stop) => restrictionLines(stop, notes))] };
}

function untranslated({ option, tests }: Choice): Restriction {
  const reason = `${whyUnusable(option)}, so a listing might show what lighttpd did not`;
  return {
    from: option,
    tests,
    actions: [STOP_LISTING],
    doubt: [reason, 'Decide what may be listed, and set that here.'],
  };
}

/** Nothing is listed wherever an option that cannot be applied might have shown less. */
function underUndecided(name: string, choice: Choice, undecided: Test, scope: Scope, notes: Notes): Restriction[] {
  const { option, tests } = choice;
  const usual = scope.get(name);
  const isUsual = usual && isSame(usual.value, option.value);
  if (decidesWhatIsShown(name) && !(name === ACTIVATE && isEnabled(option)))
    return [{ from: option, tests, actions: [STOP_LISTING] }];
  // A socket that lists has a server of its own in the result.
  if (!isUsual && undecided.variable !== PORT) notes.dropped(option, doubtAbout(undecided)[0]);
  return [];
}

/** For a location that never lists. Without a line of its own, nginx would look for index.html. */
function welcomeLines(option: Option | undefined, notes: Notes): string[] {
  const names = option ? textsIn(option) : [];
  if (names?.length && names.every((name) => /^[^/$]+$/.test(name))) return [`index ${names.map(quote).join(' ')};`];
  if (option && names?.length !== 0) notes.dropped(option, 'only plain names of welcome files are translated');
  return conditionalLines([DIRECTORY], ['return 403']);
}
