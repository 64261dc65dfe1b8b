// Finishes rendered Markdown for one directory, by checking whether its relative hyperlinks and images lead anywhere.
import type { Directory } from '../../listing/model/entries';
import type { Job } from '../../listing/model/job';
import { whyPathIsHidden } from '../../listing/visibility/decision';
import { tryStat } from '../../platform/disk/tracked';
import { dictionary } from '../../platform/engine/arrays';
import { segmentsOf, withoutDotSegments, withSlash } from '../../platform/text/parsing/paths';
import { percentDecode } from '../../platform/text/http/urls';
import type { RenderedMarkdown, RelativeLink } from './prose';

/** Hyperlinks beyond this number are kept without a check. */
const MAX_CHECKED_LINKS = 2000;

/**
 * Joins the parts into HTML. A hyperlink to something missing or hidden loses its href, and such an image becomes a
 * label: it would fail for visitors, and makes mirroring clients give up.
 */
export function resolveRelativeLinks(prose: RenderedMarkdown, job: Job, directory: Directory): string {
  const checked = dictionary<boolean>();
  let count = 0;
  const isPresent = ({ path, isImage }: RelativeLink): boolean =>
    (checked[(isImage ? '!' : ' ') + path] ??=
      ++count > MAX_CHECKED_LINKS || isReachable(job, directory, path, isImage));
  const pieces: string[] = [];
  for (const part of prose) pieces.push(typeof part === 'string' ? part : isPresent(part) ? part.ifThere : part.ifNot);
  if (count > MAX_CHECKED_LINKS)
    job.warn(`${directory.path}: only the first ${MAX_CHECKED_LINKS} links of a text are checked`);
  return pieces.join('');
}

function isReachable(job: Job, directory: Directory, path: string, isImage: boolean): boolean {
  const { top } = job;
  const uri = withoutDotSegments(directory.uri + percentDecode(path));
  // A path outside the tree belongs to another location, so we cannot check it and keep the hyperlink.
  if (!withSlash(uri).startsWith(top.uri)) return true;
  const segments = segmentsOf(uri.slice(top.uri.length));
  // No file name has a NUL in it, so such a path is not looked up.
  const stats = /%00/.test(path) ? undefined : tryStat(top.path + segments.join('/'));
  if (!stats) return false;
  // Images are often kept out of the listing, as in .github/, and nginx still sends them unless the guard is on.
  if (isImage && !job.isGuarded) return true;
  return whyPathIsHidden(job, segments, stats.isDirectory() ? 'directory' : 'file') === undefined;
}
