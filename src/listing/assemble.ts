import { tryStat } from '../disk/read';
import { select } from '../engine/arrays';
import type { Job } from '../job';
import { arrange, type Arrangement, type Measure } from '../order/arrange';
import { isNameKey, type NameKey } from '../order/keys';
import { inBatches } from '../pace';
import type { Query } from '../request/query';
import { documentHtml } from '../render/documents';
import { releasePage } from '../rules/page';
import { remembering, rowReader, type ReadRows } from '../scan/entries';
import type { Contents, Entry, Rows } from '../scan/model';
import type { Settings } from '../settings/table';
import { ignoresParent } from '../visibility/patterns';
import { describer, type DescriptionOf } from './descriptions';
import { findDocument, readDocument, type Role } from './documents';
import { typeNames } from './file-types';
import type { Documents, Listing, Needs } from './model';
import type { Offer } from './offer';
import { find } from './search';

const ROLES: Role[] = ['header', 'readme', 'footer'];

/** What the page that is to be rendered asks of a listing. */
export interface Wants {
  needs: Needs;
  /** The order where neither the operator nor the visitor names one. */
  nameKey: NameKey;
}

/** Filters, orders and pages an offer, and reads what the page needs of the entries that are left. */
export async function assemble(job: Job, offer: Offer, query: Query, wants: Wants): Promise<Listing> {
  const { settings, pace } = job;
  const { needs } = wants;
  const found = await find(job, offer, query);
  const contents = withoutDocumentRows(job, offer, found.contents);
  const arrangement = arrangementFor(settings, query, wants.nameKey);
  const descriptionOf = needs.descriptions || arrangement.key === 'description' ? describer(job, offer) : undefined;

  // A release page is ordered by its rules, so pages cut by name would make no sense of it.
  const pageSize = (query.limit ?? (offer.rules ? 0 : settings.pageSize)) || Infinity;
  const sortsByStat = arrangement.key === 'size' || arrangement.key === 'date';
  const readOnce = rowReader(
    offer.directory,
    contents,
    sortsByStat || needs.stats === true || offer.rules !== undefined,
  );
  const readRows = sortsByStat && !contents.measures ? remembering(readOnce) : readOnce;
  const measure = measureOf(sortsByStat ? readRows : rowReader(offer.directory, contents, false), descriptionOf);
  const names = await arrange(pace, contents, arrangement, measure, query.offset, query.offset + pageSize);

  const batches: Rows[] = [];
  const readBatch = (batch: string[]): void => {
    const rows = readRows(batch);
    if (descriptionOf) rows.descriptions = rows.names.map(descriptionOf);
    if (rows.names.length > 0) batches.push(rows);
  };
  // A title takes a read of the file, so those batches are short.
  await inBatches(pace, names, readBatch, settings.htmlTitles ? 128 : undefined);

  const release = offer.rules && needs.release ? await releasePage(job, offer.rules, batches) : undefined;
  const documents = needs.documents ? await documentsOf(job, offer) : {};
  return {
    settings,
    query,
    uri: offer.directory.uri,
    parent: parentOf(settings, offer),
    batches,
    shownCount: batches.reduce((count, rows) => count + rows.names.length, 0),
    known: contents.known,
    directoryCount: contents.directories.length,
    fileCount: contents.files.length,
    order: { key: isNameKey(arrangement.key) ? 'name' : arrangement.key, isDescending: arrangement.isDescending },
    pageSize,
    hasDescriptions: batches.some(({ descriptions }) => descriptions?.some(Boolean)),
    documents,
    release,
    stoppedEarly: found.stoppedEarly,
  };
}

/** Whether the page needs the size or time of nearly every entry. */
export function measuresAll({ pageSize }: Settings, query: Query, { needs }: Wants): boolean {
  const isFiltered = query.text !== '' || query.glob !== '';
  const isPaged = (query.limit ?? pageSize) > 0;
  return !isFiltered && ((needs.stats === true && !isPaged) || query.sortKey === 'size' || query.sortKey === 'date');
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

function measureOf(readRows: ReadRows, descriptionOf: DescriptionOf | undefined): Measure {
  return (key, names) => {
    if (key === 'description') return names.map((name) => descriptionOf?.(name) ?? '');
    const rows = readRows(names);
    const values = key === 'type' ? typeNames(rows) : key === 'size' ? rows.sizes : rows.times;
    let next = 0;
    // A name that has vanished has no row, and will be dropped wherever it sorts.
    return names.map((name) => (rows.names[next] === name ? values[next++] : NaN));
  };
}

function withoutDocumentRows(job: Job, offer: Offer, contents: Contents): Contents {
  const { listReadme, listHeader } = job.settings;
  const roles = ROLES.filter((role) => !(role === 'readme' ? listReadme : listHeader));
  if (roles.length === 0) return contents;
  const names = roles.map((role) => findDocument(job, offer, role)?.name);
  return {
    directories: contents.directories,
    files: select(contents.files, (name) => !names.includes(name)),
    known: contents.known,
    measures: contents.measures,
  };
}

async function documentsOf(job: Job, offer: Offer): Promise<Documents> {
  const documents: Documents = {};
  for (const role of ROLES) {
    const file = findDocument(job, offer, role);
    const document = file && readDocument(job, offer, role, file);
    if (!document) continue;
    const html = await documentHtml(document, job, offer.directory);
    documents[role] = { name: document.name, html };
  }
  return documents;
}

function parentOf(settings: Settings, { directory }: Offer): Entry | undefined {
  if (!settings.parent || ignoresParent(settings, directory.uri)) return undefined;
  return {
    name: '..',
    kind: 'directory',
    size: NaN,
    mtime: Math.floor(tryStat(`${directory.path}..`)?.mtimeMs ?? NaN),
  };
}
