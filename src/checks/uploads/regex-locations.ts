// Finds the regex locations that take requests away from a share. nginx prefers them to a prefix without "^~", and
// those nested in the share compete with the internal locations of autols-manage.conf.
import { blockingDirectiveOf, managingDirectiveIn, type Block } from '../../config/nginx/blocks';
import { everyLocation, isRegex, locationFor, matchesRegex, possibleLocations } from '../../config/nginx/match';
import type { Directive } from '../../config/nginx/syntax';
import { flatMap } from '../../platform/engine/arrays';
import type { Problem } from '../problem';
import { sampleUrisOf } from '../protections';
import type { Share } from './share';

/** How the URIs end to which autols redirects a request that writes. */
const INTERNAL_ENDINGS = ['////write', '////refused', '////failed', '///x'];

export function checkRegexLocations(share: Share, hasTime: () => boolean): Problem[] {
  const { block, server, uri } = share;
  const undecided = possibleLocations(server, `${uri}x`).slice(1).find(Boolean);
  if (undecided) {
    const message = `nothing is written in ${block.pattern}, as autols cannot tell which URIs this pattern takes; ${fixFor(undecided, block)}`;
    return [{ message, position: undecided.opening?.position }];
  }
  const catching = block.children.filter((child) => catchesInternalUris(child, share));
  const taken = flatMap(everyLocation(server).filter(isRegex), (other) => {
    // A location that refuses its files is meant to keep them out.
    if (catching.includes(other) || blockingDirectiveOf(other) || !hasTime()) return [];
    const samples = sampleUrisOf(other, uri).filter((sample) => sample.startsWith(uri));
    const sample = samples.find((each) => locationFor(server, each) === other && isOwnPrefix(share, each));
    return sample === undefined ? [] : [{ other, sample }];
  });
  // One "^~" takes care of all the outer locations, so only the first of them is reported.
  const firstOuter = taken.find(({ other }) => other.parent !== block);
  return [
    ...catching.map(({ opening }) => ({
      message:
        'this location takes the internal URIs of autols-manage.conf, so requests that write fail; move it below the includes',
      position: opening?.position,
    })),
    ...taken
      .filter((each) => each === firstOuter || each.other.parent === block)
      .map(({ other, sample }) => ({
        message: `this location takes URIs such as ${sample} from ${block.pattern}, so those files cannot be uploaded, renamed or deleted; ${fixFor(other, block)}`,
        position: other.opening?.position,
        isHint: other.parent === block,
      })),
  ];
}

/** Says how to keep a regex location from the URIs of `block`. "^~" stops only the patterns that stand beside it. */
export function fixFor(regex: Block, block: Block): string {
  for (let outer: Block | undefined = block; outer; outer = outer.parent)
    if (outer.parent === regex.parent) return `write "location ^~ ${outer.pattern}"`;
  return 'remove this nested location';
}

/** Whether the share would get the URI if there were no regex locations, as no longer prefix matches it. */
function isOwnPrefix({ block, server }: Share, uri: string): boolean {
  return !everyLocation(server).some(
    (other) => !isRegex(other) && other.pattern.length > block.pattern.length && uri.startsWith(other.pattern),
  );
}

/** nginx tries regex locations in the order in which they are written. */
function catchesInternalUris(child: Block, { block, uri }: Share): boolean {
  const indexOf = (directive?: Directive): number => block.directives.indexOf(directive as Directive);
  return (
    isRegex(child) &&
    indexOf(child.opening) < indexOf(managingDirectiveIn(block)) &&
    INTERNAL_ENDINGS.some((ending) => matchesRegex(child.modifier, child.pattern, uri + ending))
  );
}
