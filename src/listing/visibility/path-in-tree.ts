// Works out a request's `root` and `top` (see `Job` for the difference), and the path from the top to what was asked
// for.
//
// nginx does not say which part of a file's path comes from the configuration and which from the visitor, yet only the
// visitor's part may be checked against the hiding rules. That part is taken to be the segments that the URI and the
// path share at their ends, as far as they lie below the root. For the URI `/pub/a/b/` under `alias /srv/files/`, the
// top is `/srv/files/` and the segments are `a` and `b`.
//
// Under `alias /srv/files/$1`, nginx reports the whole requested path as the document root, so no segment lies below
// it. The regex captures then show how much of the path the visitor chose.
import type { Settings } from '../../config/settings/table';
import type { LocationConfig } from '../../config/nginx/location-config';
import type { RequestTarget } from '../../config/nginx/request-target';
import { fromSegments, segmentsOf, withSlash } from '../../platform/text/parsing/paths';
import type { Directory } from '../model/entries';
import { directoryAt } from '../scan/scan';

/** Where a request lies in the served tree. */
export interface PathInTree {
  /** The directory outside which nothing is read. */
  root: Directory;
  /** The directory at which hiding starts. It is never hidden itself. */
  top: Directory;
  /** The names that lead from `top` to what was asked for. Any of them may be hidden. */
  segments: string[];
}

export function locateInTree(request: RequestTarget, settings: Settings, { fixedRoot }: LocationConfig): PathInTree {
  const path = segmentsOf(request.path);
  const uri = segmentsOf(request.uri);
  const rootPath = withSlash(settings.root || request.root);
  // This gives the path without its last `count` segments.
  const withoutLast = (segments: string[], count: number): string =>
    fromSegments(segments.slice(0, segments.length - count));

  let shared = 0;
  while (shared < Math.min(path.length, uri.length) && path[path.length - 1 - shared] === uri[uri.length - 1 - shared])
    shared++;
  const belowRoot = Math.max(0, Math.min(shared, path.length - segmentsOf(rootPath).length));
  // If the configuration shows the fixed start of the `root` or `alias`, the rest came from variables, and it is
  // treated like a capture.
  const afterFixedRoot =
    fixedRoot && request.root.startsWith(fixedRoot) ? [request.root.slice(fixedRoot.length)] : undefined;
  const captures = belowRoot > 0 || settings.root ? [] : (afterFixedRoot ?? request.captures);
  const count = belowRoot || Math.min(shared, countCapturedSegments(captures, uri));
  const segments = path.slice(path.length - count);
  const root = directoryAt(rootPath, withoutLast(uri, belowRoot));
  if (count === belowRoot)
    return {
      root,
      top:
        belowRoot > 0 && withoutLast(path, count) !== rootPath
          ? directoryAt(withoutLast(path, count), withoutLast(uri, count))
          : root,
      segments,
    };

  // Without captures the top is only a guess, and a guess must not widen what may be read. So nginx's root stays the
  // limit then, unless a symlink has led it out of the top.
  const top = directoryAt(withoutLast(path, count), withoutLast(uri, count));
  return { root: !captures && root.realPath.startsWith(top.realPath) ? root : top, top, segments };
}

/**
 * Returns how many segments at the end of the URI came from the captures, and so were chosen by the visitor. If neither
 * the configuration nor the engine shows the captures, all but the first segment count as chosen.
 */
function countCapturedSegments(captures: string[] | undefined, uri: string[]): number {
  if (!captures) return Math.max(uri.length - 1, 0);
  const captured = fromSegments(segmentsOf(captures.join('/')));
  let count = 0;
  while (count < uri.length && captured.includes(`/${uri[uri.length - 1 - count]}/`)) count++;
  return count;
}
