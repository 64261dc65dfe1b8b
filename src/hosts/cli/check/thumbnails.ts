// A thumbnail is asked of its directory's location, so a rule for the picture alone does not cover it.
import type { Block } from '../../../config/nginx/blocks';
import { isRegex, locationFor } from '../../../config/nginx/match';
import type { Directive } from '../../../config/nginx/syntax';
import { thumbnailName } from '../../../features/thumbnails/names';
import { iconsOf } from '../../../listing/file-types';
import { THUMBNAILS_DIRECTORY } from '../../../listing/visibility/patterns';
import { kindAt, tryStat } from '../../../platform/disk/tracked';
import { listForLog } from '../../../platform/text/formatting/name-list';
import { directoryOf } from '../../../platform/text/parsing/paths';
import { directoriesUnder } from '../directories';
import { pathOf } from '../nginx-conf/paths';
import { problemsOrError, type Problem } from './problems';
import { isHidden, protectedBeside, startOf, urisOf } from './protections';

export function checkThumbnails(listing: Block, server: Block, all: Directive[]): Problem[] {
  const start = directoryOf(startOf(listing));
  const top = pathOf(listing, start);
  // The usual rules, as for scripts and dotfiles, must not cost a walk of a whole mirror.
  const suspects = protectedBeside(listing, server).filter(({ other }) =>
    urisOf(other, start).some(
      (uri) => uri.startsWith(start) && mayBePicture(uri, other) && !isHidden(uri, listing, start, all),
    ),
  );
  if (top === undefined || suspects.length === 0) return [];
  return problemsOrError(() => {
    const pictures = picturesWithThumbnails(top)
      .map((path) => start + path.slice(top.length))
      .filter((uri) => locationFor(server, directoryOf(uri)) === listing);
    return suspects.flatMap(({ other, protection: { name, position } }) => {
      const reached = pictures.filter((uri) => locationFor(server, uri) === other);
      const message = `thumbnails reach past this ${name}, as those of ${listForLog(reached)}; remove them: run "autols thumbnails" with --hide or --ignores for these`;
      return reached.length > 0 ? [{ message, position }] : [];
    });
  }, listing.opening?.position);
}

function mayBePicture(uri: string, block: Block): boolean {
  const isWhole = block.modifier === '=' || (isRegex(block) && block.pattern.endsWith('$'));
  return isWhole ? iconsOf({ names: [uri], kinds: ['file'] }, [])[0] === 'image' : !uri.endsWith('/');
}

function picturesWithThumbnails(top: string): string[] {
  return [...directoriesUnder(top, false)].flatMap(({ path, names = [] }) => {
    const shelf = path + THUMBNAILS_DIRECTORY;
    const hasThumbnail = (name: string): boolean => {
      const stats = tryStat(path + name);
      return stats !== undefined && kindAt(`${shelf}/${thumbnailName(name, stats.size, stats.mtimeMs)}`) !== '';
    };
    return kindAt(shelf) === 'directory' ? names.filter(hasThumbnail).map((name) => path + name) : [];
  });
}
