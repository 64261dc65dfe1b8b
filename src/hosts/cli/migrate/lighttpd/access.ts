// Who gets what under lighttpd. Its conditions add up, where nginx chooses one location, so the rules are printed once,
// for the whole server. Each option is translated here, or is known to be harmless, or closes all that it applies to.
import { networksOf, NO_HANDLER } from '../access';
import type { Notes } from '../notes';
import { literally, literalsOf } from '../patterns';
import * as allowed from './allowed';
import { choicesOf, optionNames, under, type Block, type Choice } from './blocks';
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
import { LOGIN_DIRECTIVES, loginRestrictions, NO_LOGIN } from './logins';
import { restrictionLines, type Doubt, type Effect, type Restriction } from './rules';
import { entriesIn, isDisabled, isEnabled, isUnknown, textsIn, whyUnusable, type Option } from './values';

/** Undefined means that the value is not understood. `blocks` are those that may apply along with the option. */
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
  ['url.access-deny', (option) => byEnding(textsIn(option))],
  ['url.access-allow', allowedEndings],
  ['static-file.exclude-extensions', (option) => byEnding(textsIn(option))],
  ['ssi.extension', (option) => byEnding(textsIn(option), HANDLER_DOUBT)],
  ['auth.require', loginRestrictions],
  ['userdir.path', () => [{ tests: [startingWith(URI, '/~')], doubt: notTranslated("users' directories are") }]],
  ['server.modules', unknownModules],
  ['server.compat-module-load', defaultModules],
  ...HANDLERS.map((name): [string, Translator] => [name, handledRequests]),
  ...['status', 'config', 'statistics'].map((page): [string, Translator] => [`status.${page}-url`, statusPage]),
  ...['redirect', 'rewrite', 'rewrite-once', 'rewrite-repeat', 'rewrite-final', 'rewrite-if-not-file']
    .concat('rewrite-repeat-if-not-file')
    .map((name): [string, Translator] => [`url.${name}`, rewrittenRequests]),
]);

/** The directives for the server block, in groups that belong together. */
export function accessLines(blocks: Block[], notes: Notes): string[][] {
  const restrictions = optionNames(blocks).flatMap((name) => {
    const choices = choicesOf(blocks, name);
    return choices.flatMap((choice, index) => restrictionsOf(name, choice, choices.slice(index + 1), blocks, notes));
  });
  // nginx stops at the first "allow" that matches, so only one restriction can be written that way.
  const byNetwork = restrictions.find((restriction) => allowLines(restriction));
  const groups = restrictions.map((restriction) =>
    restriction === byNetwork ? (allowLines(restriction) ?? []) : restrictionLines(restriction, notes),
  );
  const hasLogins = restrictions.some(({ from, actions }) => from.name === 'auth.require' && actions);
  return [hasLogins ? NO_LOGIN : [], ...groups, hasLogins ? LOGIN_DIRECTIVES : [], linkLines(blocks, notes)];
}

function restrictionsOf(name: string, choice: Choice, later: Choice[], blocks: Block[], notes: Notes): Restriction[] {
  const { option, tests } = choice;
  const translate = TRANSLATORS.get(name);
  if (!translate && isHarmless(name, option, notes)) return [];
  if (name === 'url.redirect' && isRedirectToHttps(option)) return [redirectToHttps(choice, notes)];
  // The other options of a block that replaces this one never apply along with it.
  const laterTests = new Set(later.map((other) => other.tests));
  const replaces = (block: Block): boolean => laterTests.has(block.tests) && block.tests.every(isDecidable);
  const companions = under(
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

  // A later block replaces the whole option. That needs no mention if it refuses at least as much.
  const replacements = later
    .filter((other) => !refusesAsMuch(other.option, option))
    .map((other) => ({ tests: other.tests, options: new Map<string, Option>() }));
  return effects.map((effect) => {
    const all = [...tests, ...effect.tests];
    return { ...effect, from: option, tests: all, exceptions: under(replacements, all).map((other) => other.tests) };
  });
}

function isHarmless(name: string, option: Option, notes: Notes): boolean {
  if (name === 'server.bind') {
    if (!/^(?:0\.0\.0\.0|\[?::\]?|\*)$/.test(option.args.join()))
      notes.dropped(option, 'lighttpd listened only there; give "listen" the same address');
    return true;
  }
  if (allowed.UNTRANSLATED_OPTIONS.has(name)) {
    notes.dropped(option, 'it is not translated');
    return true;
  }
  return (
    isListingOption(name) ||
    ['server.document-root', 'alias.url', 'server.follow-symlink'].includes(name) ||
    allowed.SERVER_OPTIONS.has(name) ||
    allowed.DEPENDENT_OPTIONS.has(name) ||
    (allowed.HARMLESS_IF_DISABLED.has(name) && isDisabled(option))
  );
}

function refusesAsMuch(later: Option, earlier: Option): boolean {
  if (later.name === 'url.access-allow') return false;
  const [laterEndings, endings] = [textsIn(later), textsIn(earlier)];
  return endings?.every((ending) => laterEndings?.some((other) => ending.endsWith(other))) ?? false;
}

function notTranslated(subject: string): Doubt {
  return [`${subject} not translated`, 'Decide whether nginx is to offer that, and add a location for it.'];
}

function endingInAny(endings: string[]): Test {
  return matching(URI, `(${endings.map(literally).join('|')})$`);
}

function byEnding(endings: string[] | undefined, doubt?: Doubt): Effect[] | undefined {
  if (!endings || endings.length === 0) return endings && [];
  return [{ tests: endings.includes('') ? [] : [endingInAny(endings)], doubt }];
}

function allowedEndings(option: Option): Effect[] | undefined {
  const endings = textsIn(option);
  if (!endings || endings.length === 0 || endings.includes('')) return endings && [];
  return [{ tests: [negated(endingInAny(endings))] }];
}

function handledRequests(option: Option): Effect[] | undefined {
  const keys = entriesIn(option)?.map(([key]) => key);
  if (!keys) return undefined;
  const isPrefix = (key: string): boolean => key.startsWith('/') && option.name !== 'cgi.assign';
  // A key of cgi.assign is the end of a path on the disk, of which the URI may show only the name.
  const endings = keys.filter((key) => !isPrefix(key)).map((key) => key.replace(/^.*\//, ''));
  const byPrefix = keys.filter(isPrefix).map((key) => ({ tests: [startingWith(URI, key)], doubt: HANDLER_DOUBT }));
  return [...byPrefix, ...(byEnding(endings, HANDLER_DOUBT) ?? [])];
}

function statusPage({ value }: Option): Effect[] | undefined {
  if (typeof value !== 'string') return undefined;
  return [{ tests: [equalTo(URI, value)], doubt: notTranslated('the status page is') }];
}

/** The patterns see the request as it was sent, with its query, so only their plain start is relied on. */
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

/** The two forms that lighttpd's manual gives for sending every request to the same URL under HTTPS. */
function isRedirectToHttps(option: Option): boolean {
  const [pattern, target, ...others] = option.args;
  const targets = ['https://${url.authority}${url.path}${qsa}', 'https://%0$0'];
  return others.length === 0 && ['', '.*', '^.*$'].includes(pattern) && targets.includes(target);
}

/** Under HTTPS such a redirect would never end, so its socket can only have been one without TLS. */
function redirectToHttps({ option, tests }: Choice, notes: Notes): Restriction {
  const others = tests.filter(({ variable }) => variable !== PORT && variable !== SCHEME);
  if (tests.some(({ variable }) => variable === PORT))
    notes.guessed(option, 'it is taken to hold for every socket without TLS');
  return {
    from: option,
    tests: [equalTo(SCHEME, 'http'), ...others],
    actions: ['return 301 https://$host$request_uri'],
  };
}

function unknownModules(option: Option): Effect[] | undefined {
  return textsIn(option)
    ?.filter((name) => !allowed.KNOWN_MODULES.has(name))
    .map((name) => ({ tests: [], doubt: [`${name} is not known, and it may affect who gets what`, WRITE_THE_RULE] }));
}

/** Without the modules that it loads by default, lighttpd neither lists nor sends files. */
function defaultModules(option: Option, [{ options }]: Block[]): Effect[] | undefined {
  const modules = options.get('server.modules')?.args ?? [];
  return isEnabled(option) || ['mod_dirlisting', 'mod_staticfile'].every((name) => modules.includes(name))
    ? []
    : undefined;
}

/** The usual way to keep a whole server to some networks, if that is all the restriction does. */
function allowLines({ tests, exceptions = [], actions, doubt }: Restriction): string[] | undefined {
  if (tests.length === 0 || exceptions.length > 0 || actions || doubt) return undefined;
  const networks = tests.map(({ variable, isNegated, from }) => {
    const isOutside = variable === ADDRESS && isNegated && from?.name.endsWith('=');
    return isOutside && from?.args.length === 1 ? networksOf(from.args[0]) : undefined;
  });
  if (!networks.every((found) => found !== undefined)) return undefined;
  return [...networks.flat().map((network) => `allow ${network};`), 'deny all;'];
}

/** nginx cannot make this depend on a condition. */
function linkLines(blocks: Block[], notes: Notes): string[] {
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
