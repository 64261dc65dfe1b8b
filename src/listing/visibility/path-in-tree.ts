import type { Settings } from '../../config/settings/table';
import type { LocationConfig } from '../../config/nginx/location-config';
import type { RequestTarget } from '../../config/nginx/request-target';
import { fromSegments, segmentsOf, withSlash } from '../../platform/text/parsing/paths';
import type { Directory } from '../model/entries';
import { directoryAt } from '../scan/scan';

/** The way from the top of the location to what was asked for. Any step of it may be hidden; the top never is. */
export interface PathInTree {
  root: Directory;
  top: Directory;
  segments: string[];
}

export function locateInTree(request: RequestTarget, settings: Settings, { fixedRoot }: LocationConfig): PathInTree {
  const path = segmentsOf(request.path);
  const uri = segmentsOf(request.uri);
  const rootPath = withSlash(settings.root || request.root);
  const above = (segments: string[], count: number): string => fromSegments(segments.slice(0, segments.length - count));

  let shared = 0;
  while (shared < Math.min(path.length, uri.length) && path[path.length - 1 - shared] === uri[uri.length - 1 - shared])
    shared++;
  const belowRoot = Math.max(0, Math.min(shared, path.length - segmentsOf(rootPath).length));
  const afterFixedRoot =
    fixedRoot && request.root.startsWith(fixedRoot) ? [request.root.slice(fixedRoot.length)] : undefined;
  const captures = belowRoot > 0 || settings.root ? [] : (afterFixedRoot ?? request.captures);
  const count = belowRoot || Math.min(shared, capturedSteps(captures, uri));
  const segments = path.slice(path.length - count);
  const root = directoryAt(rootPath, above(uri, belowRoot));
  if (count === belowRoot)
    return {
      root,
      top: belowRoot > 0 && above(path, count) !== rootPath ? directoryAt(above(path, count), above(uri, count)) : root,
      segments,
    };

  // A top that was only guessed must not widen what may be read, so it applies just where a link has left it.
  const top = directoryAt(above(path, count), above(uri, count));
  return { root: !captures && root.realPath.startsWith(top.realPath) ? root : top, top, segments };
}

/**
 * Under `alias …/$1`, nginx calls whatever was asked for the root, so the captures tell how much of it the
 * visitor chose. Where neither the configuration nor the engine shows them, all but the URI's first segment counts as chosen.
 */
function capturedSteps(captures: string[] | undefined, uri: string[]): number {
  if (!captures) return Math.max(uri.length - 1, 0);
  const captured = fromSegments(segmentsOf(captures.join('/')));
  let count = 0;
  while (count < uri.length && captured.includes(`/${uri[uri.length - 1 - count]}/`)) count++;
  return count;
}
