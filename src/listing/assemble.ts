import { isNameKey, type NameKey } from '../config/settings/orders';
import type { Settings } from '../config/settings/table';
import { tryStat } from '../platform/disk/tracked';
import { concatAll } from '../platform/engine/arrays';
import { inBatches, type Scheduler } from '../platform/scheduler';
import { COLUMNS } from './columns';
import { draftOf } from './draft';
import { findIconsAhead } from './file-types';
import type { Contents, Entry, Annotation, Rows } from './model/entries';
import type { Draft, Job } from './model/job';
import type { Listing, VisibleDirectory, Wants } from './model/listing';
import { hasFilter, type Query } from './model/query';
import { arrange, type Arrangement, type Measure } from './order/arrange';
import { remembering, rowReader, type ReadRows } from './scan/entries';
import { ignoresParent } from './visibility/patterns';

/** Filters, orders and pages an offer, and reads what the page needs of the entries that are left. */
export async function assemble(
  job: Job,
  visibleDirectory: VisibleDirectory,
  query: Query,
  wants: Wants,
): Promise<Listing> {
  const { settings, scheduler } = job;
  const { needs, keeps } = wants;
  const { releaseLayout } = visibleDirectory;
  const arrangement = arrangementFor(settings, query, wants.nameKey);
  if (wants.newest) Object.assign(arrangement, { key: 'date', isDescending: true });
  const { key, isDescending } = arrangement;
  const draft = await draftOf(job, visibleDirectory, query, needs, key);

  // A curated page has an order of its own, so pages cut by name would make no sense of it.
  const pageSize = (query.limit ?? wants.newest ?? (releaseLayout || keeps ? 0 : settings.pageSize)) || Infinity;
  const contents = keeps ? await onlyFiles(scheduler, draft.contents, keeps) : draft.contents;
  const { revise } = job.store;
  if (revise && !releaseLayout && !keeps && !hasFilter(query))
    arrangement.revise = (name, update) =>
      revise(`${name} as ${settings.encoding} in ${visibleDirectory.directory.realPath}`, update);
  const sortsByStat = !isNameKey(key) && COLUMNS[key].needs === 'stats';
  const readOnce = rowReader(
    visibleDirectory.directory,
    contents,
    sortsByStat || needs.stats === true || releaseLayout !== undefined,
  );
  const readStats = sortsByStat && !contents.measures ? remembering(readOnce) : readOnce;
  const readRows = annotating(readStats, draft, notesOf(draft));
  const sortsBy = notesOf(draft).filter((annotation) => !isNameKey(key) && COLUMNS[key].needs === annotation);
  const readForOrder = sortsByStat
    ? readStats
    : annotating(rowReader(visibleDirectory.directory, contents, false), draft, sortsBy);
  if (draft.describeAhead && sortsBy.includes('descriptions'))
    await draft.describeAhead(concatAll(contents.directories, contents.files));
  const names = await arrange(
    scheduler,
    contents,
    arrangement,
    measureOf(readForOrder, job),
    query.offset,
    query.offset + pageSize,
  );

  if (draft.describeAhead) await draft.describeAhead(names);
  if (job.operator && settings.icons !== job.operator.icons) await findIconsAhead(job, names);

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
    parent: parentOf(settings, visibleDirectory),
    batches,
    shownCount: batches.reduce((count, rows) => count + rows.names.length, 0),
    brokenBytes: brokenBytesIn(batches, contents),
    leadsUpTo: job.leadsUpTo,
    known: contents.known,
    directoryCount: contents.directories.length,
    fileCount: contents.files.length,
    order: { key: isNameKey(key) ? 'name' : key, isDescending },
    pageSize,
    annotations: notesOf(draft).filter((annotation) =>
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

async function onlyFiles(
  scheduler: Scheduler,
  { files, known, measures }: Contents,
  keeps: (name: string) => boolean,
): Promise<Contents> {
  const kept: string[] = [];
  await inBatches(scheduler, files, (batch) => {
    for (const name of batch) if (known[name]?.kind !== 'other' && keeps(name)) kept.push(name);
  });
  return { directories: [], files: kept, known, measures };
}

function brokenBytesIn(batches: Rows[], { known }: Contents): number {
  let sum = 0;
  for (const { names, kinds } of batches) {
    for (let row = kinds.indexOf('other'); row >= 0; row = kinds.indexOf('other', row + 1)) {
      const entry = known[names[row]];
      if (entry?.isBroken) sum += entry.size;
    }
  }
  return sum;
}

function notesOf({ annotators }: Draft): Annotation[] {
  return Object.keys(annotators) as Annotation[];
}

function annotating(readRows: ReadRows, { annotators }: Draft, wanted: Annotation[]): ReadRows {
  if (wanted.length === 0) return readRows;
  return (names) => {
    const rows = readRows(names);
    const annotations: Rows['annotations'] = {};
    for (const annotation of wanted) annotations[annotation] = annotators[annotation]?.(rows);
    rows.annotations = annotations;
    return rows;
  };
}

/** Whether the page needs the size or time of nearly every entry. */
export function measuresAll({ pageSize }: Settings, query: Query, { needs }: Wants): boolean {
  const isPaged = (query.limit ?? pageSize) > 0;
  return (
    !hasFilter(query) && ((needs.stats === true && !isPaged) || query.sortKey === 'size' || query.sortKey === 'date')
  );
}

/** A visitor's "by name" means the way this location compares names. */
function arrangementFor(settings: Settings, query: Query, fallback: NameKey): Arrangement {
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

function measureOf(readRows: ReadRows, job: Job): Measure {
  return (key, names) => {
    const rows = readRows(names);
    const values = COLUMNS[key].values(rows, job);
    if (values.length === names.length) return values;
    let next = 0;
    // A name that has vanished has no row, and will be dropped wherever it sorts.
    return names.map((name) => (rows.names[next] === name ? values[next++] : NaN));
  };
}

function parentOf(settings: Settings, { directory }: VisibleDirectory): Entry | undefined {
  if (!settings.parent || ignoresParent(settings, directory.uri)) return undefined;
  return {
    name: '..',
    kind: 'directory',
    size: NaN,
    // On demand, or every change up there would count as one of each page below.
    get mtime() {
      return Math.floor(tryStat(`${directory.path}..`)?.mtimeMs ?? NaN);
    },
  };
}
