import { inForce, type Block } from '../../../config/nginx/blocks';
import { isRegex } from '../../../config/nginx/match';
import { fromSegments, segmentsOf } from '../../../platform/text/parsing/paths';

/** What a location maps a URI to, with a slash at the end, where that is known. */
export function pathOf(block: Block, uri: string): string | undefined {
  const files = inForce(block, 'root', 'alias').at(-1);
  const root = files?.args[0].text ?? '$';
  if (!files || root.includes('$')) return undefined;
  let owner = block;
  while (owner.parent && !owner.directives.includes(files)) owner = owner.parent;
  const rest = files.name === 'root' ? uri : isRegex(owner) ? '' : uri.slice(owner.pattern.length);
  return fromSegments(segmentsOf(root + rest));
}
