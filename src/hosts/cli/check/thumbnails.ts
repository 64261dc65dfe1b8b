// Finds thumbnails of protected pictures. A thumbnail is requested through the location of its directory, so an access
// rule that matches only the picture's own URI does not protect it. Covers need no check of their own, since a cover is
// a redirect to such a thumbnail.
import type { Block } from '../../../config/nginx/blocks';
import { isRegex, locationFor } from '../../../config/nginx/match';
import type { Directive } from '../../../config/nginx/syntax';
import { thumbnailName } from '../../../features/thumbnails/names';
import { THUMBNAILS_DIRECTORY } from '../../../listing/visibility/patterns';
import { kindAt, tryStat } from '../../../platform/disk/tracked';
import { listForLog } from '../../../platform/text/formatting/name-list';
import { directoryOf } from '../../../platform/text/parsing/paths';
import { directoriesUnder } from '../directories';
import { sourceKindOf } from '../thumbnails/source-kinds';
import { diskPathFor } from '../../../config/nginx/paths';
import { problemsOrError, type Problem } from '../../../checks/problem';
import { hidingTestFor, otherProtectedLocations, uriPrefixOf, sampleUrisOf } from '../../../checks/protections';

/** Reports each location that protects pictures whose thumbnails exist on the disk and are served by `listing`. */
export function checkThumbnails(listing: Block, server: Block, definitions: Directive[]): Problem[] {
  const start = directoryOf(uriPrefixOf(listing));
  const top = diskPathFor(listing, start);
  // Only locations that may match a visible picture are kept, so that the usual rules for scripts and dotfiles do not
  // cause a walk through a whole mirror.
  const isHidden = hidingTestFor(listing, start, definitions);
  const candidates = otherProtectedLocations(listing, server).filter(({ other }) =>
    sampleUrisOf(other, start).some((uri) => uri.startsWith(start) && mayBePicture(uri, other) && !isHidden(uri)),
  );
  if (top === undefined || candidates.length === 0) return [];
  return problemsOrError(() => {
    const pictures = picturesWithThumbnails(top)
      .map((path) => start + path.slice(top.length))
      .filter((uri) => locationFor(server, directoryOf(uri)) === listing);
    return candidates.flatMap(({ other, protection: { name, position } }) => {
      const reached = pictures.filter((uri) => locationFor(server, uri) === other);
      const message = `thumbnails reach past this ${name}, as those of ${listForLog(reached)}; remove them: run "autols thumbnails" with --hide or --ignores for these`;
      return reached.length > 0 ? [{ message, position }] : [];
    });
  }, listing.opening?.position);
}

/**
 * Whether a location may match a picture, or a film or recording that has one, judging by a sample URI. Unless the
 * location fixes the end, any file may.
 */
function mayBePicture(uri: string, block: Block): boolean {
  const hasFixedEnd = block.modifier === '=' || (isRegex(block) && block.pattern.endsWith('$'));
  return hasFixedEnd ? sourceKindOf(uri) !== undefined : !uri.endsWith('/');
}

/** Returns the paths of the files in and below `top` that have an up-to-date thumbnail. */
function picturesWithThumbnails(top: string): string[] {
  return [...directoriesUnder(top, false)].flatMap(({ path, names = [] }) => {
    const thumbnailsPath = path + THUMBNAILS_DIRECTORY;
    const hasThumbnail = (name: string): boolean => {
      const stats = tryStat(path + name);
      return (
        stats !== undefined && kindAt(`${thumbnailsPath}/${thumbnailName(name, stats.size, stats.mtimeMs)}`) !== ''
      );
    };
    return kindAt(thumbnailsPath) === 'directory' ? names.filter(hasThumbnail).map((name) => path + name) : [];
  });
}
