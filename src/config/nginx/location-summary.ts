// Reduces a server and its locations to the few properties that the module needs. The result is plain data, so that a
// worker can store it in a file and need not parse the configuration for each request.
import { withPosition } from '../../platform/errors';
import {
  argumentsInForce,
  blockingDirectiveOf,
  handlerIn,
  inForce,
  listingDirectiveIn,
  managingDirectiveIn,
  maxBodySizeOf,
  ownDirectives,
  sizeOf,
  valueOf,
  type Block,
} from './blocks';
import { bypassedDirectivesIn } from './bypassed-directives';
import { GZIP_DIRECTIVES, gzipRulesOf, type GzipRules } from './gzip';
import { guardIn, isOwnIf } from './ifs';
import { unknownDirectiveIn } from './known-directives';
import type { Selector } from './match';
import { everyDirective, argumentsOf, type Directive } from './syntax';

/** These directives change the body of a reply after autols has produced it. */
const BODY_FILTERS = [
  'sub_filter',
  'subs_filter',
  'add_before_body',
  'add_after_body',
  'xslt_stylesheet',
  'js_body_filter',
  'body_filter_by_lua',
  'body_filter_by_lua_block',
  'body_filter_by_lua_file',
];

/** The directives that a worker looks up in the http block. It keeps no others of that block. */
export const INHERITED_DIRECTIVES = [
  ...BODY_FILTERS,
  ...GZIP_DIRECTIVES,
  'source_charset',
  'modsecurity',
  ...'root index allow deny satisfy auth_request error_page etag ssi random_index'.split(' '),
  ...'dav_access client_max_body_size sendfile_max_chunk'.split(' '),
  // Only the checks look at these.
  ...'auth_basic auth_basic_user_file auth_jwt auth_pam ssl_verify_client autoindex_format'.split(' '),
  ...'dav_methods dav_ext_methods add_header add_header_inherit client_body_temp_path'.split(' '),
];

export interface LocationSummary extends Selector<LocationSummary> {
  /** Whether autols lists directories in this location. */
  lists: boolean;
  /** The `root` or `alias` as it is written, variables included. It is empty unless it is an absolute path. */
  root: string;
  isAlias: boolean;
  /** The names of the `index` that applies here, or nginx's default. */
  index: string[];
  /** The arguments of `try_files`, without the last one, which is the fallback. */
  tryFiles: string[];
  /** Whether a directive such as `proxy_pass` gives the location's requests to another module. */
  hasHandler: boolean;
  /** Whether the block has a `rewrite` that the operator wrote. */
  rewrites: boolean;
  /** The targets of the `error_page` directives that are in force here. */
  errorPages: string[];
  /** Whether a request can stay here after a rewrite, with a URI that would select another location. */
  keepsRewritten: boolean;
  /** Whether an `if` here may give a request another root. */
  switchesRoot: boolean;
  /** Whether `etag` is off, or a filter changes bodies so that an ETag from autols would be wrong. */
  dropsEtag: boolean;
  /** When nginx would compress a listing. It is absent if `gzip` is off, or a filter may need the plain body. */
  gzip?: GzipRules;
  /** Whether `add_before_body` or `add_after_body` inserts the results of subrequests into pages. */
  insertsSubrequests: boolean;
  ssi: boolean;
  /** The `sendfile_max_chunk` in bytes, or 0 if there is no limit. */
  sendfileMaxChunk: number;
  /** Whether `deny` or `auth_request` may answer 403 here, whatever is on the disk. */
  denies: boolean;
  /** Whether nginx sends this location's files to at least some visitors. */
  servesFiles: boolean;
  /** Whether the location has the guard (`autols.hidden`), which refuses requests for hidden files. */
  isGuarded: boolean;
  /** What matters for writing here. It is absent unless the location has autols-manage.conf. */
  writing?: { maxBodySize: number; hasDavAccess: boolean };
  /**
   * A message about a directive that may answer for a directory in a way that autols does not reproduce. It includes
   * the fix, and is empty if there is no such directive.
   */
  unsupportedDirectiveMessage: string;
}

/** Describes a server and all of its locations. */
export function summarizeServer(server: Block): LocationSummary {
  return summarizeLocation(server, server.parent && unknownDirectiveIn(server.parent.directives));
}

/** `outerUnknown` is a directive of the blocks around this one that autols does not know. */
function summarizeLocation(block: Block, outerUnknown: Directive | undefined): LocationSummary {
  const directives = everyDirective(block.directives.filter(({ name }) => name !== 'location'));
  // The `break` in autols-manage.conf must not count as one that the operator wrote.
  const withoutOwnIfs = block.directives.filter(
    (each) => each.name !== 'location' && !(each.name === 'if' && isOwnIf(each)),
  );
  const unknown = unknownDirectiveIn(directives) ?? outerUnknown;
  const rootDirective = inForce(block, 'root', 'alias').pop();
  const root = rootDirective?.args[0]?.text ?? '';
  const index = argumentsInForce(block, 'index');
  const lists = listingDirectiveIn(block) !== undefined;
  const rewrites = directives.some(isOperatorsRewrite);
  const competing = lists
    ? (bypassedDirectivesIn(block).find(Boolean)?.directive ?? handlerIn(block) ?? unknown)
    : undefined;
  return {
    modifier: block.modifier,
    pattern: block.pattern,
    children: block.children.map((child) => summarizeLocation(child, unknown)),
    lists,
    root: root.startsWith('/') ? root : '',
    isAlias: rootDirective?.name === 'alias',
    index: index.length > 0 ? index : ['index.html'],
    tryFiles: ownDirectives(block, 'try_files').map(argumentsOf).pop()?.slice(0, -1) ?? [],
    hasHandler: handlerIn(block) !== undefined,
    rewrites,
    errorPages: inForce(block, 'error_page').map(({ args }) => args[args.length - 1]?.text ?? ''),
    keepsRewritten: rewrites && everyDirective(withoutOwnIfs).some(stopsRewriting),
    switchesRoot: directives.some(
      (directive) =>
        directive.name === 'if' && !isOwnIf(directive) && directive.children?.some(({ name }) => name === 'root'),
    ),
    dropsEtag: valueOf(block, 'etag') === 'off' || filtersBody(block),
    // An unknown directive can belong to a filter.
    gzip: lists && !unknown && !mayNeedPlainBody(block) ? gzipRulesOf(block) : undefined,
    insertsSubrequests: ['add_before_body', 'add_after_body'].some((name) => valueOf(block, name)),
    ssi: valueOf(block, 'ssi') === 'on',
    sendfileMaxChunk: sizeOf(block, 'sendfile_max_chunk', '2m'),
    denies: inForce(block, 'deny').length > 0 || (valueOf(block, 'auth_request') ?? 'off') !== 'off',
    servesFiles: !handlerIn(block) && !blockingDirectiveOf(block),
    isGuarded: guardIn(block) !== undefined,
    writing: managingDirectiveIn(block) && {
      maxBodySize: maxBodySizeOf(block),
      hasDavAccess: inForce(block, 'dav_access').length > 0,
    },
    unsupportedDirectiveMessage: competing
      ? withPosition(
          `autols does not follow what "${competing.name}" does with a directory; move it out of this location`,
          competing.position,
        )
      : '',
  };
}

/** The `rewrite` in autols.conf does not count. It is recognised by its target, which is a variable of autols. */
function isOperatorsRewrite({ name, args }: Directive): boolean {
  return name === 'rewrite' && !args[1]?.text.startsWith('$autols_');
}

function stopsRewriting(directive: Directive): boolean {
  return directive.name === 'break' || (isOperatorsRewrite(directive) && directive.args[2]?.text === 'break');
}

function filtersBody(block: Block): boolean {
  return (
    valueOf(block, 'ssi')?.toLowerCase() === 'on' || BODY_FILTERS.some((name) => isSet(inForce(block, name).pop()))
  );
}

/** Whether a filter may want to read or change the body, or an `if` may turn a filter on or gzip off. */
function mayNeedPlainBody(block: Block): boolean {
  const ifs = ownDirectives(block, 'if').filter((directive) => !isOwnIf(directive));
  const names = [...BODY_FILTERS, 'ssi', 'source_charset', 'gzip'];
  return (
    filtersBody(block) ||
    valueOf(block, 'source_charset') !== undefined ||
    (valueOf(block, 'modsecurity') ?? 'off') !== 'off' ||
    everyDirective(ifs).some(({ name }) => names.includes(name))
  );
}

/** An empty argument turns `add_before_body` off again. A Lua block has no argument. */
function isSet(directive: Directive | undefined): boolean {
  return directive !== undefined && directive.args[0]?.text !== '';
}
