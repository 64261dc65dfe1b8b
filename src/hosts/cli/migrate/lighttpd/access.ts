// Translates the options of lighttpd that affect access. All conditions that hold for a request apply in lighttpd,
// whereas nginx chooses one location, so the rules are printed once, in the server block. Every option is either
// translated here, or known to be harmless (known-options.ts), or closes all requests that it applies to.
import { networksOf, NO_HANDLER } from '../access';
import type { Notes } from '../notes';
import { escapeRegex, literalsOf } from '../patterns';
import * as known from './known-options';
import { choicesOf, optionNames, blocksAssuming, type Block, type Choice } from './blocks';
import {
  ADDRESS,
  endingWith,
  equalTo,
  isDecidable,
  matching,
  negated,
  PORT,
  SCHEME,
  startingWith,
  URI,
} from './conditions';
import type { Test } from './conditions';
import { isListingOption } from './listing';
import { LOGIN_DIRECTIVES, loginEffects, LOGIN_DEFAULTS } from './logins';
import { ruleLines, type Doubt, type Effect, type Rule } from './rules';
import { entriesIn, isDisabled, isEnabled, isUnknown, textsIn, whyUnusable, type Option } from './values';

/**
 * Returns what an option restricts, or undefined if its value is not understood. `blocks` are those that may apply
 * together with the option.
 */
type Translator = (option: Option, blocks: Block[]) => Effect[] | undefined;

const WRITE_THE_RULE = 'Decide who may enter, and write that rule in place of this one.';
const HANDLER_DOUBT: Doubt = [NO_HANDLER, 'Decide whether nginx is to run it, and add a location for that.'];
const REWRITE_DOUBT: Doubt = [
  'rewrites and redirects are not translated, and nginx would send the files that they led away from',
  'Decide where these requests go, and write a "rewrite" in place of this rule.',
];

/** The options whose keys select the requests that another program answers. */
export const HANDLERS = [
  ...['fastcgi', 'scgi', 'proxy', 'ajp13', 'wstunnel'].flatMap((name) => [`${name}.server`, `${name}.map-extensions`]),
  'cgi.assign',
];

const TRANSLATORS = new Map<string, Translator>([
  ['url.access-deny', (option) => effectsForEndings(textsIn(option))],
  ['url.access-allow', allowedEndings],
  ['static-file.exclude-extensions', (option) => effectsForEndings(textsIn(option))],
  ['ssi.extension', (option) => effectsForEndings(textsIn(option), HANDLER_DOUBT)],
  ['auth.require', loginEffects],
  ['userdir.path', () => [{ tests: [startingWith(URI, '/~')], doubt: notTranslated("users' directories are") }]],
  ['server.modules', unknownModules],
  ['server.compat-module-load', defaultModules],
  ...HANDLERS.map((name): [string, Translator] => [name, handledRequests]),
  ...['status', 'config', 'statistics'].map((page): [string, Translator] => [`status.${page}-url`, statusPage]),
  ...['redirect', 'rewrite', 'rewrite-once', 'rewrite-repeat', 'rewrite-final', 'rewrite-if-not-file']
    .concat('rewrite-repeat-if-not-file')
    .map((name): [string, Translator] => [`url.${name}`, rewrittenRequests]),
]);

/** Returns the access directives for the server block, in groups of lines that belong together. */
export function accessLines(blocks: Block[], notes: Notes): string[][] {
  const rules = optionNames(blocks).flatMap((name) => {
    const choices = choicesOf(blocks, name);
    return choices.flatMap((choice, index) => rulesOf(name, choice, choices.slice(index + 1), blocks, notes));
  });
  // nginx stops at the first "allow" that matches, so only one rule can be written with "allow" and "deny".
  const byNetwork = rules.find((rule) => allowLines(rule));
  const groups = rules.map((rule) => (rule === byNetwork ? (allowLines(rule) ?? []) : ruleLines(rule, notes)));
  const hasLogins = rules.some(({ from, actions }) => from.name === 'auth.require' && actions);
  return [hasLogins ? LOGIN_DEFAULTS : [], ...groups, hasLogins ? LOGIN_DIRECTIVES : [], symlinkLines(blocks, notes)];
}

/** Returns the rules for one value of the option `name`. `later` are the values that override it where they apply. */
function rulesOf(name: string, choice: Choice, later: Choice[], blocks: Block[], notes: Notes): Rule[] {
  const { option, tests } = choice;
  const translate = TRANSLATORS.get(name);
  if (!translate && isHarmless(name, option, notes)) return [];
  if (name === 'url.redirect' && isRedirectToHttps(option)) return [redirectToHttps(choice, notes)];
  // The other options of a block that replaces this one never apply along with it.
  const laterTests = new Set(later.map((other) => other.tests));
  const replaces = (block: Block): boolean => laterTests.has(block.tests) && block.tests.every(isDecidable);
  const companions = blocksAssuming(
    blocks.filter((block) => !replaces(block)),
    tests,
  );
  const effects = translate?.(option, companions);
  if (!effects) {
    const reason = translate || isUnknown(option.value) ? whyUnusable(option) : 'this option is not understood';
    return [{ from: option, tests, doubt: [`${reason}, and it may affect who gets what`, WRITE_THE_RULE] }];
  }
  if (name === 'url.access-allow' && effects.length > 0 && optionNames(blocks).includes('url.access-deny'))
    notes.dropped(option, 'lighttpd ignored url.access-deny where this is set, but here both hold');

  // Where a later block sets the option, the rule is lifted. That needs no exception if it refuses at least as much.
  const replacements = later
    .filter((other) => !refusesAsMuch(other.option, option))
    .map((other) => ({ tests: other.tests, options: new Map<string, Option>() }));
  return effects.map((effect) => {
    const all = [...tests, ...effect.tests];
    return {
      ...effect,
      from: option,
      tests: all,
      exceptions: blocksAssuming(replacements, all).map((other) => other.tests),
    };
  });
}

/**
 * Whether an option needs no rule here, because it does not affect access or another file translates it. If its effect
 * is lost, it is also noted as dropped.
 */
function isHarmless(name: string, option: Option, notes: Notes): boolean {
  if (name === 'server.bind') {
    if (!/^(?:0\.0\.0\.0|\[?::\]?|\*)$/.test(option.args.join()))
      notes.dropped(option, 'lighttpd listened only there; give "listen" the same address');
    return true;
  }
  if (known.UNTRANSLATED_OPTIONS.has(name)) {
    notes.dropped(option, 'it is not translated');
    return true;
  }
  return (
    isListingOption(name) ||
    ['server.document-root', 'alias.url', 'server.follow-symlink'].includes(name) ||
    known.SERVER_OPTIONS.has(name) ||
    known.DEPENDENT_OPTIONS.has(name) ||
    (known.HARMLESS_IF_DISABLED.has(name) && isDisabled(option))
  );
}

/** Whether a later list of refused endings covers every ending of an earlier one. */
function refusesAsMuch(later: Option, earlier: Option): boolean {
  if (later.name === 'url.access-allow') return false;
  const [laterEndings, endings] = [textsIn(later), textsIn(earlier)];
  return endings?.every((ending) => laterEndings?.some((other) => ending.endsWith(other))) ?? false;
}

function notTranslated(subject: string): Doubt {
  return [`${subject} not translated`, 'Decide whether nginx is to offer that, and add a location for it.'];
}

function endingInAny(endings: string[]): Test {
  return matching(URI, `(${endings.map(escapeRegex).join('|')})$`);
}

/** Applies to the URIs with one of these endings. An empty ending matches all. Undefined `endings` are passed on. */
function effectsForEndings(endings: string[] | undefined, doubt?: Doubt): Effect[] | undefined {
  if (!endings || endings.length === 0) return endings && [];
  return [{ tests: endings.includes('') ? [] : [endingInAny(endings)], doubt }];
}

/** Translates `url.access-allow`, which refuses every URI that has none of its endings, unless the list is empty. */
function allowedEndings(option: Option): Effect[] | undefined {
  const endings = textsIn(option);
  if (!endings || endings.length === 0 || endings.includes('')) return endings && [];
  return [{ tests: [negated(endingInAny(endings))] }];
}

/** Closes the requests that a backend or CGI program answered. A key is a prefix of the URI, or the end of a name. */
function handledRequests(option: Option): Effect[] | undefined {
  const keys = entriesIn(option)?.map(([key]) => key);
  if (!keys) return undefined;
  const isPrefix = (key: string): boolean => key.startsWith('/') && option.name !== 'cgi.assign';
  // A key of cgi.assign is the end of a path on the disk, of which the URI may show only the name.
  const endings = keys.filter((key) => !isPrefix(key)).map((key) => key.replace(/^.*\//, ''));
  const byPrefix = keys.filter(isPrefix).map((key) => ({ tests: [startingWith(URI, key)], doubt: HANDLER_DOUBT }));
  return [...byPrefix, ...(effectsForEndings(endings, HANDLER_DOUBT) ?? [])];
}

/** Closes the URI of a page of mod_status. */
function statusPage({ value }: Option): Effect[] | undefined {
  if (typeof value !== 'string') return undefined;
  return [{ tests: [equalTo(URI, value)], doubt: notTranslated('the status page is') }];
}

/**
 * Closes the requests that a rewrite or a redirect may match. lighttpd matches its patterns against the request as it
 * was sent, with the query, so only the literal start of each is relied on.
 */
function rewrittenRequests(option: Option): Effect[] | undefined {
  const unlessFile = option.name.endsWith('if-not-file') ? [endingWith(URI, '/')] : [];
  return entriesIn(option)?.map(([pattern]) => {
    const { start, afterStart } = literalsOf(pattern);
    const path = /^[\w/.~-]*/.exec(start)?.[0] ?? '';
    const isWhole = path === start && afterStart === '$';
    const onPath = isWhole ? [equalTo(URI, path)] : path.length > 1 ? [startingWith(URI, path)] : [];
    return { tests: [...onPath, ...unlessFile], doubt: REWRITE_DOUBT };
  });
}

/** Whether it is one of the two forms that lighttpd's manual gives for redirecting every request to HTTPS. */
function isRedirectToHttps(option: Option): boolean {
  const [pattern, target, ...others] = option.args;
  const targets = ['https://${url.authority}${url.path}${qsa}', 'https://%0$0'];
  return others.length === 0 && ['', '.*', '^.*$'].includes(pattern) && targets.includes(target);
}

/**
 * Translates that redirect. Under HTTPS it would never end, so a test on the socket is replaced by one on the scheme.
 */
function redirectToHttps({ option, tests }: Choice, notes: Notes): Rule {
  const others = tests.filter(({ variable }) => variable !== PORT && variable !== SCHEME);
  if (tests.some(({ variable }) => variable === PORT))
    notes.guessed(option, 'it is taken to hold for every socket without TLS');
  return {
    from: option,
    tests: [equalTo(SCHEME, 'http'), ...others],
    actions: ['return 301 https://$host$request_uri'],
  };
}

/** Closes the server for each loaded module that is not known, since it may refuse requests without any option. */
function unknownModules(option: Option): Effect[] | undefined {
  return textsIn(option)
    ?.filter((name) => !known.KNOWN_MODULES.has(name))
    .map((name) => ({ tests: [], doubt: [`${name} is not known, and it may affect who gets what`, WRITE_THE_RULE] }));
}

/** Accepts `server.compat-module-load` only if the modules that list directories and send files are still loaded. */
function defaultModules(option: Option, [{ options }]: Block[]): Effect[] | undefined {
  const modules = options.get('server.modules')?.args ?? [];
  return isEnabled(option) || ['mod_dirlisting', 'mod_staticfile'].every((name) => modules.includes(name))
    ? []
    : undefined;
}

/**
 * Returns `allow` and `deny` lines, the usual form in nginx, if all that a rule does is keep the server to some
 * networks.
 */
function allowLines({ tests, exceptions = [], actions, doubt }: Rule): string[] | undefined {
  if (tests.length === 0 || exceptions.length > 0 || actions || doubt) return undefined;
  const networks = tests.map(({ variable, isNegated, from }) => {
    const isOutside = variable === ADDRESS && isNegated && from?.name.endsWith('=');
    return isOutside && from?.args.length === 1 ? networksOf(from.args[0]) : undefined;
  });
  if (!networks.every((found) => found !== undefined)) return undefined;
  return [...networks.flat().map((network) => `allow ${network};`), 'deny all;'];
}

/**
 * Translates `server.follow-symlink`. nginx cannot make it conditional, so if any block turns it off, that holds for
 * all.
 */
function symlinkLines(blocks: Block[], notes: Notes): string[] {
  const choices = choicesOf(blocks, 'server.follow-symlink');
  const strict = choices.find(({ option }) => !isEnabled(option));
  if (!strict) return [];
  const isExact = choices.length === 1 && strict.tests.length === 0 && isDisabled(strict.option);
  const doubt: Doubt = [
    'links are refused in the whole server',
    'Decide which locations need this, and move it there.',
  ];
  return [...(isExact ? [] : [notes.closed(strict.option, ...doubt)]), 'disable_symlinks on;'];
}
