// What an archive starts from: the listing as the query filters it, or the entries of that which were ticked.
import { draftOf } from '../../listing/draft';
import type { Contents } from '../../listing/model/entries';
import type { Job } from '../../listing/model/job';
import type { VisibleDirectory } from '../../listing/model/listing';
import { hasFilter, type Query } from '../../listing/model/query';
import { concatAll, dictionary, filterLong, type Dictionary } from '../../platform/engine/arrays';
import { replaceAll } from '../../platform/engine/strings';
import { publicError } from '../../platform/errors';
import { inBatches } from '../../platform/scheduler';
import { escapeAll, oneLine, PATH } from '../../platform/text/escaping/escape';
import { MAX_TAGS, TAG_LENGTH, tagOf } from '../../platform/text/hashing/name-tag';
import { percentDecode } from '../../platform/text/http/urls';

export async function selectionOf(job: Job, visibleDirectory: VisibleDirectory, query: Query): Promise<Contents> {
  const { directories, files, known } = await filtered(job, visibleDirectory, query);
  const isTicked = query.names.length > 0 || query.pick !== '';
  const ticked = isTicked ? await tickedAmong(job, concatAll(directories, files), query) : undefined;
  const chosen = (names: string[]): string[] => (ticked ? filterLong(names, (name) => ticked[name] === true) : names);
  const contents = { directories: chosen(directories), files: chosen(files), known };
  if (job.settings.archive === 'tree') return withoutOverlap(contents);

  // The files of recursive RULES are the directory's own; those that a search found below are not.
  const own = visibleDirectory.releaseLayout
    ? contents.files
    : filterLong(contents.files, (name) => !name.includes('/'));
  if (isTicked && contents.directories.length + contents.files.length > own.length)
    throw publicError(403, 'Archives here hold no subdirectories ($autols_archive files).');
  return { directories: [], files: own, known };
}

async function filtered(job: Job, visibleDirectory: VisibleDirectory, query: Query): Promise<Contents> {
  if (!hasFilter(query)) return visibleDirectory.contents;
  const { contents, stoppedEarly } = await draftOf(job, visibleDirectory, query, {}, 'name');
  // What was ticked on such a page is either found again, or refused below.
  if (stoppedEarly && query.names.length + query.pick.length === 0)
    throw publicError(403, `${stoppedEarly} An archive might lack matches; select those that you want.`);
  return contents;
}

/** A name is only ever compared with those on offer, and one that is hidden is refused like one that is missing. */
async function tickedAmong(job: Job, offered: string[], { names, pick }: Query): Promise<Dictionary<boolean>> {
  if (pick.length % TAG_LENGTH !== 0)
    throw publicError(400, `The "pick" argument must be tags of ${TAG_LENGTH} characters.`);
  if (names.length + pick.length / TAG_LENGTH > MAX_TAGS)
    throw publicError(400, `An archive takes up to ${MAX_TAGS} selected entries.`);
  const ticked = dictionary<boolean>();
  for (const name of offered) ticked[name] = false;
  for (const written of names) {
    // A form writes a space as "+", and people write "+" as it is.
    const readings = [replaceAll(written, '+', ' '), written].map((text) => percentDecode(text).replace(/\/$/, ''));
    const name = readings.find((reading) => ticked[reading] !== undefined);
    if (name === undefined) throw publicError(404, `"${oneLine(readings[0])}" is not in this listing.`);
    ticked[name] = true;
  }
  if (pick !== '') for (const name of await namesOfTags(job, offered, pick)) ticked[name] = true;
  return ticked;
}

async function namesOfTags({ scheduler }: Job, offered: string[], pick: string): Promise<string[]> {
  const wanted = dictionary<number>();
  for (let at = 0; at < pick.length; at += TAG_LENGTH) {
    const tag = pick.slice(at, at + TAG_LENGTH);
    wanted[tag] = (wanted[tag] ?? 0) + 1;
  }
  const names: string[] = [];
  const match = (batch: string[]): void => {
    escapeAll(batch, PATH).forEach((href, row) => {
      const tag = tagOf(href);
      const count = wanted[tag];
      if (count === undefined) return;
      wanted[tag] = count - 1;
      names.push(batch[row]);
    });
  };
  await inBatches(scheduler, offered, match, 256);
  if (Object.keys(wanted).some((tag) => wanted[tag] !== 0))
    throw publicError(404, 'The selection does not match this listing. Reload the page and select again.');
  return names;
}

/** A search can find a directory and what lies in it. */
function withoutOverlap({ directories, files, known }: Contents): Contents {
  const isWhole = dictionary<boolean>();
  for (const name of directories) isWhole[name] = true;
  const standsAlone = (name: string): boolean => {
    for (let end = name.indexOf('/'); end >= 0; end = name.indexOf('/', end + 1))
      if (isWhole[name.slice(0, end)]) return false;
    return true;
  };
  return { directories: filterLong(directories, standsAlone), files: filterLong(files, standsAlone), known };
}
