// Turns the visible entries of a directory into the `Listing` that a template or format renders. Both nginx and static
// builds call it.
import { isNameKey, type NameKey } from '../config/settings/orders';
import type { Settings } from '../config/settings/table';
import { tryStat } from '../platform/disk/tracked';
import { concatAll } from '../platform/engine/arrays';
import { inBatches, type Scheduler } from '../platform/scheduler';
import { COLUMNS } from './columns';
import { prepareDraft } from './draft';
import { findIconsAhead } from './file-types';
import type { Contents, Entry, Annotation, Rows } from './model/entries';
import type { ListingDraft, Job } from './model/job';
import type { Listing, VisibleDirectory, ViewRequirements } from './model/listing';
import { hasFilter, type Query } from './model/query';
import { sortEntries, type SortOptions, type ReadSortValues } from './order/sort-entries';
import { cachingReader, createRowReader, type ReadRows } from './scan/entries';
import { ignoresParent } from './visibility/patterns';

/**
 * Filters and sorts the entries, cuts out the requested page, and only then reads the sizes, times and annotations of
 * the entries on that page. Data is read for all entries only if they are sorted by it.
 */
export async function assemble(
  job: Job,
  visibleDirectory: VisibleDirectory,
  query: Query,
  requirements: ViewRequirements,
): Promise<Listing> {
  const { settings, scheduler } = job;
  const { needs, includesFile } = requirements;
  const { releaseLayout } = visibleDirectory;
  const sortOptions = chooseSortOptions(settings, query, requirements.nameKey);
  if (requirements.newestCount) Object.assign(sortOptions, { key: 'date', isDescending: true });
  const { key, isDescending } = sortOptions;
  const draft = await prepareDraft(job, visibleDirectory, query, needs, key);

  // A page that RULES lay out has an order of its own, so cutting it into pages by name would make no sense.
  const pageSize =
    (query.limit ?? requirements.newestCount ?? (releaseLayout || includesFile ? 0 : settings.pageSize)) || Infinity;
  const contents = includesFile ? await onlyFiles(scheduler, draft.contents, includesFile) : draft.contents;
  const { revise } = job.store;
  // The sorted names are cached only for the whole directory, since a subset would replace them in the cache.
  if (revise && !releaseLayout && !includesFile && !hasFilter(query))
    sortOptions.revise = (name, update) =>
      revise(`${name} as ${settings.encoding} in ${visibleDirectory.directory.realPath}`, update);
  const sortsByStat = !isNameKey(key) && COLUMNS[key].needs === 'stats';
  // There are two readers: `readRows` for the entries on the page, and `readForOrder` for the values to sort by.
  const readFromDisk = createRowReader(
    visibleDirectory.directory,
    contents,
    sortsByStat || needs.stats === true || releaseLayout !== undefined,
  );
  const readStats = sortsByStat && !contents.sizesAndTimes ? cachingReader(readFromDisk) : readFromDisk;
  const readRows = withAnnotations(readStats, draft, registeredAnnotations(draft));
  const sortAnnotations = registeredAnnotations(draft).filter(
    (annotation) => !isNameKey(key) && COLUMNS[key].needs === annotation,
  );
  const readForOrder = sortsByStat
    ? readStats
    : withAnnotations(createRowReader(visibleDirectory.directory, contents, false), draft, sortAnnotations);
  if (draft.describeAhead && sortAnnotations.includes('descriptions'))
    await draft.describeAhead(concatAll(contents.directories, contents.files));
  const names = await sortEntries(
    scheduler,
    contents,
    sortOptions,
    sortValueReader(readForOrder, job),
    query.offset,
    query.offset + pageSize,
  );

  if (draft.describeAhead) await draft.describeAhead(names);
  // Icon globs from a `.autols` file can be slow, so they are matched now, while it is still possible to pause.
  if (job.locationSettings && settings.icons !== job.locationSettings.icons) await findIconsAhead(job, names);

  const batches: Rows[] = [];
  const readBatch = (batch: string[]): void => {
    const rows = readRows(batch);
    if (rows.names.length > 0) batches.push(rows);
  };
  await inBatches(scheduler, names, readBatch, draft.readsFiles ? 128 : undefined);

  const listing: Listing = {
    settings,
    translations: job.translations,
    query,
    uri: visibleDirectory.directory.uri,
    parent: parentEntry(settings, visibleDirectory),
    batches,
    shownCount: batches.reduce((count, rows) => count + rows.names.length, 0),
    brokenBytes: brokenBytesIn(batches, contents),
    canLinkToAncestor: job.canLinkToAncestor,
    entryByName: contents.entryByName,
    directoryCount: contents.directories.length,
    fileCount: contents.files.length,
    order: { key: isNameKey(key) ? 'name' : key, isDescending },
    pageSize,
    annotations: registeredAnnotations(draft).filter((annotation) =>
      batches.some(({ annotations }) => annotations?.[annotation]?.some(Boolean)),
    ),
    documents: {},
    stoppedEarly: draft.stoppedEarly,
  };
  if (releaseLayout && needs.release) listing.release = await releaseLayout.layOut(batches);
  for (const feature of job.features) {
    const completing = feature.complete?.(draft, listing);
    if (completing) await completing;
  }
  return listing;
}

/** Keeps the regular files that a format such as a playlist accepts, and no directories. */
async function onlyFiles(
  scheduler: Scheduler,
  { files, entryByName, sizesAndTimes }: Contents,
  includesFile: (name: string) => boolean,
): Promise<Contents> {
  const kept: string[] = [];
  await inBatches(scheduler, files, (batch) => {
    for (const name of batch) if (entryByName[name]?.kind !== 'other' && includesFile(name)) kept.push(name);
  });
  return { directories: [], files: kept, entryByName, sizesAndTimes };
}

/** Adds up the sizes of the broken symlinks. They are rare, so `indexOf` finds them faster than a loop would. */
function brokenBytesIn(batches: Rows[], { entryByName }: Contents): number {
  let sum = 0;
  for (const { names, kinds } of batches) {
    for (let row = kinds.indexOf('other'); row >= 0; row = kinds.indexOf('other', row + 1)) {
      const entry = entryByName[names[row]];
      if (entry?.isBroken) sum += entry.size;
    }
  }
  return sum;
}

function registeredAnnotations({ annotators }: ListingDraft): Annotation[] {
  return Object.keys(annotators) as Annotation[];
}

/** Wraps a reader so that its rows also get the `wanted` annotations. */
function withAnnotations(readRows: ReadRows, { annotators }: ListingDraft, wanted: Annotation[]): ReadRows {
  if (wanted.length === 0) return readRows;
  return (names) => {
    const rows = readRows(names);
    const annotations: Rows['annotations'] = {};
    for (const annotation of wanted) annotations[annotation] = annotators[annotation]?.(rows);
    rows.annotations = annotations;
    return rows;
  };
}

/** Whether the page needs the size or time of nearly every entry. The scan then stats them all at once. */
export function needsAllStats({ pageSize }: Settings, query: Query, { needs }: ViewRequirements): boolean {
  const isPaged = (query.limit ?? pageSize) > 0;
  return (
    !hasFilter(query) && ((needs.stats === true && !isPaged) || query.sortKey === 'size' || query.sortKey === 'date')
  );
}

/**
 * Combines the order in the query with that in the settings. If the visitor sorts by name, names are compared in the
 * way that the location is set to: by bytes, naturally or as versions.
 */
function chooseSortOptions(settings: Settings, query: Query, fallback: NameKey): SortOptions {
  const configured = settings.sort ?? { key: fallback, isDescending: false };
  const ownNameKey = isNameKey(configured.key) ? configured.key : fallback;
  const tieKey = query.isNatural === undefined ? ownNameKey : query.isNatural ? 'natural' : 'name';
  const key = query.sortKey ?? (isNameKey(configured.key) ? 'name' : configured.key);
  return {
    key: key === 'name' ? tieKey : key,
    isDescending: query.isDescending ?? (query.sortKey === undefined && configured.isDescending),
    tieKey,
    directoriesFirst: settings.directoriesFirst,
  };
}

/** Returns the function through which sorting gets a column's value for each name. */
function sortValueReader(readRows: ReadRows, job: Job): ReadSortValues {
  return (key, names) => {
    const rows = readRows(names);
    const values = COLUMNS[key].values(rows, job);
    if (values.length === names.length) return values;
    let next = 0;
    // An entry that was deleted since the scan has no row. It gets NaN, and is dropped later wherever it sorts.
    return names.map((name) => (rows.names[next] === name ? values[next++] : NaN));
  };
}

/** Returns the `..` entry, unless the settings turn it off or hide it. */
function parentEntry(settings: Settings, { directory }: VisibleDirectory): Entry | undefined {
  if (!settings.parent || ignoresParent(settings, directory.uri)) return undefined;
  return {
    name: '..',
    kind: 'directory',
    size: NaN,
    // The parent is stat'ed only if a template shows its time. The stat becomes a dependency of the cached page, so
    // otherwise every change in a directory would invalidate the pages of all its subdirectories.
    get mtime() {
      return Math.floor(tryStat(`${directory.path}..`)?.mtimeMs ?? NaN);
    },
  };
}
