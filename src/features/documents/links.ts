import type { Directory } from '../../listing/model/entries';
import type { Job } from '../../listing/model/job';
import { whyPathIsHidden } from '../../listing/visibility/decision';
import { tryStat } from '../../platform/disk/tracked';
import { dictionary } from '../../platform/engine/arrays';
import { segmentsOf, withoutDotSegments, withSlash } from '../../platform/text/parsing/paths';
import { percentDecode } from '../../platform/text/http/urls';
import type { Prose, TreeLink } from './prose';

/** Further ones stay links. */
const MAX_CHECKED_LINKS = 2000;

/** A link to what is missing or hidden would fail for visitors, and makes mirroring clients give up. */
export function withLinksChecked(prose: Prose, job: Job, directory: Directory): string {
  const known = dictionary<boolean>();
  let count = 0;
  const isThere = ({ path, isImage }: TreeLink): boolean =>
    (known[(isImage ? '!' : ' ') + path] ??=
      ++count > MAX_CHECKED_LINKS || leadsSomewhere(job, directory, path, isImage));
  const pieces: string[] = [];
  for (const part of prose) pieces.push(typeof part === 'string' ? part : isThere(part) ? part.ifThere : part.ifNot);
  if (count > MAX_CHECKED_LINKS)
    job.warn(`${directory.path}: only the first ${MAX_CHECKED_LINKS} links of a text are checked`);
  return pieces.join('');
}

function leadsSomewhere(job: Job, directory: Directory, path: string, isImage: boolean): boolean {
  const { top } = job;
  const uri = withoutDotSegments(directory.uri + percentDecode(path));
  // What lies outside is another location's.
  if (!withSlash(uri).startsWith(top.uri)) return true;
  const steps = segmentsOf(uri.slice(top.uri.length));
  const stats = /%00/.test(path) ? undefined : tryStat(top.path + steps.join('/'));
  if (!stats) return false;
  // Pictures are often kept out of the list, as in .github/, and nginx sends them unless the guard is on.
  if (isImage && !job.isGuarded) return true;
  return whyPathIsHidden(job, steps, stats.isDirectory() ? 'directory' : 'file') === undefined;
}
