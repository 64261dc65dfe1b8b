// The few facts of a configuration that the module needs, as plain data that a worker can keep in a file.
import { withPosition } from '../../platform/errors';
import { closingOf, handlerIn, inForce, listingIn, own, valueOf, type Block } from './blocks';
import { bypassedDirectivesIn } from './bypassed-directives';
import { guardIn, isOwnIf } from './ifs';
import { unknownDirectiveIn } from './known-directives';
import type { Selector } from './match';
import { everyDirective, textsOf, type Directive } from './syntax';

const BODY_FILTERS = [
  'sub_filter',
  'subs_filter',
  'add_before_body',
  'add_after_body',
  'xslt_stylesheet',
  'js_body_filter',
];

/** The directives that a worker looks up in the http block. It keeps no others of that block. */
export const INHERITED = [
  ...BODY_FILTERS,
  ...'root index allow deny satisfy auth_request error_page etag ssi random_index autoindex_format'.split(' '),
];

export interface LocationSummary extends Selector<LocationSummary> {
  lists: boolean;
  /** The `root` or `alias` as it is written; empty if it is not absolute. */
  root: string;
  isAlias: boolean;
  index: string[];
  /** What `try_files` tries, without its last resort. */
  tryFiles: string[];
  hasHandler: boolean;
  rewrites: boolean;
  /** The targets of the `error_page` directives that are in force here. */
  errorPages: string[];
  /** Whether a request can stay here after a rewrite, with a URI that would select another location. */
  keepsRewritten: boolean;
  /** Whether an `if` here may give a request another root. */
  switchesRoot: boolean;
  /** Whether a filter changes bodies, so that no ETag of ours would hold, or `etag` is off. */
  dropsEtag: boolean;
  /** Whether nginx adds to its pages by subrequests. */
  addsParts: boolean;
  ssi: boolean;
  /** Whether it may answer 403 whatever is on the disk. */
  denies: boolean;
  /** Whether anyone may fetch its files. */
  servesFiles: boolean;
  isGuarded: boolean;
  bypassWarnings: string[];
  /** Names a directive that may answer for a directory in a way that autols does not follow, with the fix. Else empty. */
  unmodelled: string;
}

/** Describes a server and all of its locations. */
export function summarizeServer(server: Block): LocationSummary {
  return summarizeLocation(server, server.parent && unknownDirectiveIn(server.parent.directives));
}

/** `outerUnknown` is a directive of the blocks around this one that autols does not know. */
function summarizeLocation(block: Block, outerUnknown: Directive | undefined): LocationSummary {
  const directives = everyDirective(block.directives.filter(({ name }) => name !== 'location'));
  const unknown = unknownDirectiveIn(directives) ?? outerUnknown;
  const files = inForce(block, 'root', 'alias').pop();
  const root = files?.args[0]?.text ?? '';
  const index: string[] = [];
  for (const directive of inForce(block, 'index')) index.push(...textsOf(directive));
  const lists = listingIn(block) !== undefined;
  const rewrites = directives.some(isOperatorsRewrite);
  const bypassWarnings = lists ? bypassedDirectivesIn(block) : [];
  const rival = lists ? (bypassWarnings.find(Boolean)?.directive ?? handlerIn(block) ?? unknown) : undefined;
  return {
    modifier: block.modifier,
    pattern: block.pattern,
    children: block.children.map((child) => summarizeLocation(child, unknown)),
    lists,
    root: root.startsWith('/') ? root : '',
    isAlias: files?.name === 'alias',
    index: index.length > 0 ? index : ['index.html'],
    tryFiles: own(block, 'try_files').map(textsOf).pop()?.slice(0, -1) ?? [],
    hasHandler: handlerIn(block) !== undefined,
    rewrites,
    errorPages: inForce(block, 'error_page').map(({ args }) => args[args.length - 1]?.text ?? ''),
    keepsRewritten: rewrites && directives.some(stopsRewriting),
    switchesRoot: directives.some(
      (directive) =>
        directive.name === 'if' && !isOwnIf(directive) && directive.children?.some(({ name }) => name === 'root'),
    ),
    dropsEtag: dropsEtag(block),
    addsParts: ['add_before_body', 'add_after_body'].some((name) => valueOf(block, name)),
    ssi: valueOf(block, 'ssi') === 'on',
    denies: inForce(block, 'deny').length > 0 || (valueOf(block, 'auth_request') ?? 'off') !== 'off',
    servesFiles: !handlerIn(block) && !closingOf(block),
    isGuarded: guardIn(block) !== undefined,
    bypassWarnings: bypassWarnings.map(({ message, position }) => withPosition(message, position)),
    unmodelled: rival
      ? withPosition(
          `autols does not follow what "${rival.name}" does with a directory; move it out of this location`,
          rival.position,
        )
      : '',
  };
}

function isOperatorsRewrite({ name, args }: Directive): boolean {
  return name === 'rewrite' && !args[1]?.text.startsWith('$autols_');
}

function stopsRewriting(directive: Directive): boolean {
  return directive.name === 'break' || (isOperatorsRewrite(directive) && directive.args[2]?.text === 'break');
}

function dropsEtag(block: Block): boolean {
  return (
    valueOf(block, 'etag') === 'off' ||
    valueOf(block, 'ssi') === 'on' ||
    BODY_FILTERS.some((name) => valueOf(block, name))
  );
}
