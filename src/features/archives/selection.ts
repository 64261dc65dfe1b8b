// Decides which entries of a listing go into an archive.
//
// The starting point is the listing as the query filters it, so the archive of a search holds its matches. The visitor
// may narrow that to a selection, in two ways. Each `name=` argument gives one entry by name. `pick=` gives many in
// little space: it is a run of tags, each a short hash of an entry's href (see name-tag.ts), so that a large selection
// still fits into nginx's request line.
//
// Neither is ever used as a path. Both are only compared with the entries that the listing shows, so a selection cannot
// reach anything hidden or outside the directory.
import { prepareDraft } from '../../listing/draft';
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

/** Returns the entries to archive. The caller adds whatever lies below the directories among them. */
export async function selectEntries(job: Job, visibleDirectory: VisibleDirectory, query: Query): Promise<Contents> {
  const { directories, files, entryByName } = await applyQueryFilter(job, visibleDirectory, query);
  const hasSelection = query.names.length > 0 || query.pick !== '';
  const isSelected = hasSelection ? await resolveSelection(job, concatAll(directories, files), query) : undefined;
  const keepSelected = (names: string[]): string[] =>
    isSelected ? filterLong(names, (name) => isSelected[name] === true) : names;
  const contents = { directories: keepSelected(directories), files: keepSelected(files), entryByName };
  if (job.settings.archive === 'tree') return withoutOverlap(contents);

  // With `$autols_archive files`, only the directory's own files are allowed. Files that recursive RULES bring up from
  // subdirectories count as its own; those that a search found there do not.
  const ownFiles = visibleDirectory.releaseLayout
    ? contents.files
    : filterLong(contents.files, (name) => !name.includes('/'));
  if (hasSelection && contents.directories.length + contents.files.length > ownFiles.length)
    throw publicError(403, 'Archives here hold no subdirectories ($autols_archive files).');
  return { directories: [], files: ownFiles, entryByName };
}

async function applyQueryFilter(job: Job, visibleDirectory: VisibleDirectory, query: Query): Promise<Contents> {
  if (!hasFilter(query)) return visibleDirectory.contents;
  const { contents, stoppedEarly } = await prepareDraft(job, visibleDirectory, query, {}, 'name');
  // An incomplete search is acceptable if the visitor selected entries: each of them is either found again, or makes
  // `resolveSelection` refuse the request.
  if (stoppedEarly && query.names.length + query.pick.length === 0)
    throw publicError(403, `${stoppedEarly} An archive might lack matches; select those that you want.`);
  return contents;
}

/**
 * Returns, for each listed name, whether the query selects it. A hidden name gets the same 404 as a missing one, so the
 * reply does not reveal that it exists.
 */
async function resolveSelection(job: Job, listed: string[], { names, pick }: Query): Promise<Dictionary<boolean>> {
  if (pick.length % TAG_LENGTH !== 0)
    throw publicError(400, `The "pick" argument must be tags of ${TAG_LENGTH} characters.`);
  if (names.length + pick.length / TAG_LENGTH > MAX_TAGS)
    throw publicError(400, `An archive takes up to ${MAX_TAGS} selected entries.`);
  const isSelected = dictionary<boolean>();
  for (const name of listed) isSelected[name] = false;
  for (const written of names) {
    // A form encodes a space as "+", but a person who types a URL means a plus sign, so both are tried.
    const decodings = [replaceAll(written, '+', ' '), written].map((text) => percentDecode(text).replace(/\/$/, ''));
    const name = decodings.find((decoding) => isSelected[decoding] !== undefined);
    if (name === undefined) throw publicError(404, `"${oneLine(decodings[0])}" is not in this listing.`);
    isSelected[name] = true;
  }
  if (pick !== '') for (const name of await namesForTags(job, listed, pick)) isSelected[name] = true;
  return isSelected;
}

/**
 * Returns the listed names that have the tags in `pick`. Each tag must match exactly as often as it was given.
 * Otherwise an entry has gone, or two names share a tag, and the archive would not be what the visitor selected.
 */
async function namesForTags({ scheduler }: Job, listed: string[], pick: string): Promise<string[]> {
  const unmatchedCounts = dictionary<number>();
  for (let at = 0; at < pick.length; at += TAG_LENGTH) {
    const tag = pick.slice(at, at + TAG_LENGTH);
    unmatchedCounts[tag] = (unmatchedCounts[tag] ?? 0) + 1;
  }
  const names: string[] = [];
  const match = (batch: string[]): void => {
    escapeAll(batch, PATH).forEach((href, row) => {
      const tag = tagOf(href);
      const count = unmatchedCounts[tag];
      if (count === undefined) return;
      unmatchedCounts[tag] = count - 1;
      names.push(batch[row]);
    });
  };
  await inBatches(scheduler, listed, match, 256);
  if (Object.keys(unmatchedCounts).some((tag) => unmatchedCounts[tag] !== 0))
    throw publicError(404, 'The selection does not match this listing. Reload the page and select again.');
  return names;
}

/** Drops entries that lie inside a selected directory. A search can find both, and they would be archived twice. */
function withoutOverlap({ directories, files, entryByName }: Contents): Contents {
  const isSelectedDirectory = dictionary<boolean>();
  for (const name of directories) isSelectedDirectory[name] = true;
  const isNotNested = (name: string): boolean => {
    for (let end = name.indexOf('/'); end >= 0; end = name.indexOf('/', end + 1))
      if (isSelectedDirectory[name.slice(0, end)]) return false;
    return true;
  };
  return { directories: filterLong(directories, isNotNested), files: filterLong(files, isNotNested), entryByName };
}
