// Works out at which URIs another location reaches the directory of a share.
import { inForce, type Block } from '../../config/nginx/blocks';
import { isRegex, locationFor } from '../../config/nginx/match';
import { diskPathFor } from '../../config/nginx/paths';
import { directoryOf, withoutDotSegments, withSlash } from '../../platform/text/parsing/paths';
import { uriPrefixOf } from '../protections';
import type { Share } from './share';

/** A directory that two locations have in common. */
export interface Overlap {
  other: Block;
  /** The server of `other`. */
  server: Block;
  /** The URI of the directory in `other`. */
  uri: string;
  /** The URI of the directory in the share. */
  shareUri: string;
}

export function overlapOf(share: Share, other: Block, server: Block): Overlap | undefined {
  const start = startOf(other);
  const top = scriptDirectoryOf(other, start) ?? diskPathFor(other, start);
  const { path } = share;
  if (path === undefined || top === undefined) return undefined;
  if (path.startsWith(top)) return { other, server, uri: start + path.slice(top.length), shareUri: share.uri };
  return top.startsWith(path) ? { other, server, uri: start, shareUri: share.uri + top.slice(path.length) } : undefined;
}

/** Whether a file of this name can be written through the share, and then be requested from the other location. */
export function isReachable(share: Share, { other, server, uri, shareUri }: Overlap, name: string): boolean {
  return locationFor(server, uri + name) === other && locationFor(share.server, shareUri + name) === share.block;
}

/** Returns the URI of the directory below which all URIs of a location lie. */
function startOf(block: Block): string {
  if (block.modifier === '=') return directoryOf(block.pattern);
  const own = withSlash(uriPrefixOf(block));
  const outer = isRegex(block) && block.parent ? startOf(block.parent) : '/';
  return outer.length > own.length ? outer : own;
}

/** Returns the `SCRIPT_FILENAME` that a location gives to FastCGI, or an empty string. */
export function scriptFilenameOf(block: Block): string {
  const parameters = inForce(block, 'fastcgi_param').filter(({ args }) => args[0]?.text === 'SCRIPT_FILENAME');
  return parameters.pop()?.args[1]?.text ?? '';
}

/** FastCGI can be given a directory of its own, which then counts instead of the root. */
function scriptDirectoryOf(block: Block, uri: string): string | undefined {
  if (!block.directives.some(({ name }) => name === 'fastcgi_pass')) return undefined;
  const root = /^(\/[^$]*)\$fastcgi_script_name$/.exec(scriptFilenameOf(block))?.[1];
  return root && withoutDotSegments(root + uri);
}
