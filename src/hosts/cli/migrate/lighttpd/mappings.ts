// Works out which directory a location leads to, from lighttpd's `server.document-root` and `alias.url`.
import { NO_HANDLER } from '../access';
import type { Location } from '../model';
import { escapeRegex } from '../patterns';
import { HANDLERS } from './access';
import { choicesOf, unconditionalOption, type Block } from './blocks';
import { matching, URI } from './conditions';
import type { Doubt, Rule } from './rules';
import { entriesIn, isUnknown, whyUnusable, type Option } from './values';

export const ROOT = 'server.document-root';
export const ALIAS = 'alias.url';

const NAME_THE_DIRECTORY = 'Decide which directory is meant, write its absolute path here, and remove this rule.';
const OTHER_FILES_DOUBT: Doubt = [
  'other files are served under this condition, which no location of nginx can stand for',
  'Decide whether they are still needed, and give them a location or a server of their own.',
];

/** Where the files of one location are. */
export interface Mapping {
  /** The `root` or `alias` directive, or undefined if the input does not give a usable path. */
  files: Location['files'];
  /** What the prefix of the location leads to on the disk, if that is known. */
  path?: string;
  /** Rules that close the requests for which lighttpd may have served other files than nginx would. */
  rules: Rule[];
}

/** Returns where the files are for the location with this `prefix`. `blocks` are those that may apply in it. */
export function mappingFor(prefix: string, blocks: Block[]): Mapping {
  const aliases = unconditionalOption(blocks, ALIAS);
  const alias = aliasFor(prefix, aliases);
  const from = alias === undefined ? unconditionalOption(blocks, ROOT) : aliases;
  const target = alias?.target ?? from?.value;
  const differing = [
    ...choicesOf(blocks, ALIAS).filter(
      ({ option }) => JSON.stringify(aliasFor(prefix, option)) !== JSON.stringify(alias),
    ),
    ...(alias ? [] : choicesOf(blocks, ROOT).filter(({ option }) => option !== from && option.value !== target)),
  ];
  const rules: Rule[] = differing.map(({ option, tests }) => ({
    from: option,
    tests,
    doubt: OTHER_FILES_DOUBT,
  }));
  if (!from) return { files: undefined, rules };

  if (typeof target !== 'string' || !/^\/[^$]*$/.test(target)) {
    const reason = target === undefined || isUnknown(target) ? whyUnusable(from) : 'this is not a plain absolute path';
    return { files: undefined, rules: [{ from, tests: [], doubt: [reason, NAME_THE_DIRECTORY] }] };
  }
  if (!alias) return { files: ['root', target], path: target.replace(/\/$/, '') + prefix, rules };

  const path = target + prefix.slice(alias.key.length);
  if (isScript(path, blocks))
    rules.push({ from, tests: [], doubt: [NO_HANDLER, 'Decide whether nginx is to run this script.'] });
  if (prefix.endsWith('/') || !path.endsWith('/')) return { files: ['alias', path], path, rules };
  // With a slash on the alias alone, nginx would let "/prefix../" out of the directory.
  const doubt: Doubt = [
    'the alias is kept only for whole names',
    `Decide whether URLs such as ${prefix}name are used.`,
  ];
  rules.push({ from, tests: [matching(URI, `^${escapeRegex(prefix)}[^/]`)], doubt });
  return { files: ['alias', path.slice(0, -1) || '/'], path, rules };
}

/**
 * Returns the entry of `alias.url` that covers a prefix. lighttpd takes the first key that matches, not the longest. A
 * list that is not understood is taken to match everything.
 */
function aliasFor(prefix: string, option: Option | undefined): { key: string; target: Option['value'] } | undefined {
  if (!option) return undefined;
  const entries = entriesIn(option) ?? [['', { unknown: whyUnusable(option) }]];
  const entry = entries.find(([key]) => prefix.startsWith(key));
  return entry && { key: entry[0], target: entry[1] };
}

/**
 * Whether an alias leads to a script. lighttpd recognizes those by the name on the disk, whereas the rules of access.ts
 * see only the URI, which an alias can make anything.
 */
function isScript(path: string, blocks: Block[]): boolean {
  return [...HANDLERS, 'static-file.exclude-extensions', 'ssi.extension']
    .flatMap((name) => choicesOf(blocks, name))
    .some(({ option }) => option.args.some((ending) => ending !== '' && path.endsWith(ending)));
}
