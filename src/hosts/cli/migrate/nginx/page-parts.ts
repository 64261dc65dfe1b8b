// The header and the footer of fancyindex. It fetches each by a subrequest, where autols reads a file, so only a
// subrequest that certainly ends in a plain file is translated.
import { existsSync } from 'node:fs';
import { inForce, own, valueOf, type Block } from '../../../../config/nginx/blocks';
import { everyLocation, isRegex, locationFor, matchesRegex } from '../../../../config/nginx/match';
import { textsOf, type Directive } from '../../../../config/nginx/syntax';
import { isHtmlName } from '../../../../listing/file-types';
import { withSlash } from '../../../../platform/text/parsing/paths';
import { diskPathFor } from '../../nginx-conf/paths';
import type { Statement } from '../notes';
import { literalsOf } from '../patterns';

/** These directives have no say in what a subrequest for a file yields. nginx checks no access rules for one. */
const PLAIN_DIRECTIVE =
  /^(?:root|alias|index|location|internal|allow|deny|satisfy|auth_\w+|add_header|expires|etag|charset|types|default_type|error_page|access_log|error_log|log_not_found|sendfile\w*|tcp_\w+|aio|directio|gzip\w*|limit_\w+|open_file_cache\w*|disable_symlinks|client_\w+|dav_\w+|create_full_put_path|set|(?:autoindex|fancyindex)\w*)$/;

/** These change a body, and a location inherits them. */
const BODY_FILTERS = [
  'ssi',
  'sub_filter',
  'subs_filter',
  'xslt_stylesheet',
  'js_body_filter',
  'body_filter_by_lua_block',
];

/** A subrequest shares these with the listing, so an `if` on one of them that let the listing pass lets it pass too. */
const SHARED_VARIABLE = /^\(\s*\$(?:scheme|https|host|http_\w+|remote_addr|request_uri|server_port)\b/;

/** `isUnseen` means that the file is not on this machine. */
export type PagePart = { file: string; isUnseen: boolean } | { obstacle: string };

/** What a `fancyindex_header` or `fancyindex_footer` comes to in a location. */
export function pagePartOf({ args: [target, kind] }: Statement, block: Block): PagePart {
  if (/[$?*[\\]/.test(target)) return { obstacle: 'its path is not plain text' };
  if (!isHtmlName(target)) return { obstacle: 'autols inserts only a file whose name ends in .html as HTML' };
  if (kind === 'local')
    return target.startsWith('/') ? onDisk(target, false) : { obstacle: 'its path depends on where nginx is started' };

  let server = block;
  while (server.opening?.name === 'location' && server.parent) server = server.parent;
  if (!target.startsWith('/')) return besideListing(target, block, server);
  const location = locationFor(server, target);
  const obstacle = obstacleAt(target, location, server);
  if (obstacle) return { obstacle };
  const path = diskPathFor(location, target)?.slice(0, -1);
  const root = valueOf(location, 'root', 'alias') ?? '';
  if (path === undefined || !root.startsWith('/')) return { obstacle: 'its "root" or "alias" is not a plain path' };
  return onDisk(path, existsSync(root));
}

/** fancyindex lists without its header, but autols answers 500. */
function onDisk(file: string, isRootHere: boolean): PagePart {
  if (existsSync(file)) return { file, isUnseen: false };
  return isRootHere ? { obstacle: `there is no file ${file}` } : { file, isUnseen: true };
}

/** A relative path is added to the URI of each listing. */
function besideListing(name: string, block: Block, server: Block): PagePart {
  if (name.includes('/')) return { obstacle: 'autols looks only in the listed directory itself for a relative name' };
  const prefix = isRegex(block) ? literalsOf(block.pattern).start : block.pattern;
  const uri = withSlash(prefix) + name;
  const mayTakeIt = (other: Block): boolean =>
    isRegex(other)
      ? mayMatchName(other, prefix, name)
      : other.pattern.startsWith(prefix) && other.pattern.endsWith(`/${name}`);
  const files = inForce(block, 'root', 'alias').at(0);
  for (const location of [block, ...everyLocation(server).filter(mayTakeIt)]) {
    const hasOtherFiles =
      inForce(location, 'root', 'alias').at(0) !== files || (location !== block && files?.name === 'alias');
    const obstacle = hasOtherFiles ? `the location ${location.pattern} may take it` : obstacleAt(uri, location, server);
    if (obstacle) return { obstacle };
  }
  return block.modifier === '=' ? { obstacle: 'another location serves it' } : { file: name, isUnseen: false };
}

/** A pattern may also match in some directories only, which shows in its naming the extension. */
function mayMatchName({ modifier, pattern }: Block, prefix: string, name: string): boolean {
  const start = modifier === '~' ? literalsOf(pattern).start : '';
  if (!start.startsWith(prefix) && !prefix.startsWith(start)) return false;
  const extension = name.slice(name.lastIndexOf('.') + 1, name.lastIndexOf('.') + 4).toLowerCase();
  return (
    matchesRegex(modifier, pattern, withSlash(prefix) + name) !== false || pattern.toLowerCase().includes(extension)
  );
}

/** Why a subrequest for `uri` may yield something other than its file. */
function obstacleAt(uri: string, location: Block, server: Block): string | undefined {
  const unreadable = everyLocation(server).find(
    (other) => isRegex(other) && matchesRegex(other.modifier, other.pattern, uri) === undefined,
  );
  if (unreadable) return `the location ${unreadable.pattern} may take it`;
  const directive = [
    ...['rewrite', 'return', 'if', 'include']
      .flatMap((name) => own(server, name))
      .filter((found) => !isPlain(found, uri)),
    ...(location === server ? own(server, 'try_files') : location.directives).filter((found) => !isPlain(found, uri)),
    ...BODY_FILTERS.flatMap((name) => inForce(location, name)).filter((found) => textsOf(found)[0] !== 'off'),
  ].at(0);
  return (
    directive && `it passes through the "${directive.name}" at ${directive.position.file}:${directive.position.line}`
  );
}

function isPlain(directive: Directive, uri: string): boolean {
  const { name, children = [] } = directive;
  const args = textsOf(directive);
  if (name === 'try_files') return args[0] === '$uri';
  if (name === 'rewrite') return matchesRegex('~', args[0], uri) === false;
  if (name === 'include') return args[0].endsWith('mime.types');
  if (name !== 'if') return PLAIN_DIRECTIVE.test(name);
  const onlyAdds = children.every((child) => child.name === 'add_header' || child.name === 'set');
  return onlyAdds || (SHARED_VARIABLE.test(args.join(' ')) && children.some((child) => child.name === 'return'));
}
