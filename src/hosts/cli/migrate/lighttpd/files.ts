// Where the files of a location are: lighttpd's `server.document-root` and `alias.url`.
import { NO_HANDLER } from '../access';
import type { Location } from '../model';
import { literally } from '../patterns';
import { HANDLERS } from './access';
import { choicesOf, usualOption, type Block } from './blocks';
import { matching, URI } from './conditions';
import type { Doubt, Restriction } from './rules';
import { entriesIn, isUnknown, whyUnusable, type Option } from './values';

export const ROOT = 'server.document-root';
export const ALIAS = 'alias.url';

const NAME_THE_DIRECTORY = 'Decide which directory is meant, write its absolute path here, and remove this rule.';
const OTHER_FILES: Doubt = [
  'other files are served under this condition, which no location of nginx can stand for',
  'Decide whether they are still needed, and give them a location or a server of their own.',
];

export interface Place {
  files: Location['files'];
  /** What the prefix of the location leads to on the disk, if that is known. */
  path?: string;
  /** These close the requests for which lighttpd may have taken other files. */
  restrictions: Restriction[];
}

/** `blocks` are those that may apply in the location for `prefix`. */
export function placeOf(prefix: string, blocks: Block[]): Place {
  const aliases = usualOption(blocks, ALIAS);
  const alias = aliasFor(prefix, aliases);
  const from = alias === undefined ? usualOption(blocks, ROOT) : aliases;
  const target = alias?.target ?? from?.value;
  const differing = [
    ...choicesOf(blocks, ALIAS).filter(
      ({ option }) => JSON.stringify(aliasFor(prefix, option)) !== JSON.stringify(alias),
    ),
    ...(alias ? [] : choicesOf(blocks, ROOT).filter(({ option }) => option !== from && option.value !== target)),
  ];
  const restrictions: Restriction[] = differing.map(({ option, tests }) => ({
    from: option,
    tests,
    doubt: OTHER_FILES,
  }));
  if (!from) return { files: undefined, restrictions };

  if (typeof target !== 'string' || !/^\/[^$]*$/.test(target)) {
    const reason = target === undefined || isUnknown(target) ? whyUnusable(from) : 'this is not a plain absolute path';
    return { files: undefined, restrictions: [{ from, tests: [], doubt: [reason, NAME_THE_DIRECTORY] }] };
  }
  if (!alias) return { files: ['root', target], path: target.replace(/\/$/, '') + prefix, restrictions };

  const path = target + prefix.slice(alias.key.length);
  if (isScript(path, blocks))
    restrictions.push({ from, tests: [], doubt: [NO_HANDLER, 'Decide whether nginx is to run this script.'] });
  if (prefix.endsWith('/') || !path.endsWith('/')) return { files: ['alias', path], path, restrictions };
  // With a slash on the alias alone, nginx would let "/prefix../" out of the directory.
  const doubt: Doubt = [
    'the alias is kept only for whole names',
    `Decide whether URLs such as ${prefix}name are used.`,
  ];
  restrictions.push({ from, tests: [matching(URI, `^${literally(prefix)}[^/]`)], doubt });
  return { files: ['alias', path.slice(0, -1) || '/'], path, restrictions };
}

/** lighttpd takes the first key that matches, not the longest. A list that is not understood may match anything. */
function aliasFor(prefix: string, option: Option | undefined): { key: string; target: Option['value'] } | undefined {
  if (!option) return undefined;
  const entries = entriesIn(option) ?? [['', { unknown: whyUnusable(option) }]];
  const entry = entries.find(([key]) => prefix.startsWith(key));
  return entry && { key: entry[0], target: entry[1] };
}

/** lighttpd goes by the name on the disk for these options, and an alias can give a script any URL. */
function isScript(path: string, blocks: Block[]): boolean {
  return [...HANDLERS, 'static-file.exclude-extensions', 'ssi.extension']
    .flatMap((name) => choicesOf(blocks, name))
    .some(({ option }) => option.args.some((ending) => ending !== '' && path.endsWith(ending)));
}
