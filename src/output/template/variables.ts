// Every built-in variable. An entry variable gives its values for a whole batch of rows at once.
import { translate } from '../../config/language/translations';
import type { ColumnName } from '../../config/settings/choices';
import { isNameKey, orderName, type SortKey } from '../../config/settings/orders';
import { isIconUrl } from '../../config/settings/parsers';
import { checksumParts, COLUMNS, columnsOf } from '../../listing/columns';
import { iconsOf, isPlayable, typesOf } from '../../listing/file-types';
import type { Rows } from '../../listing/model/entries';
import type { Listing, Needs } from '../../listing/model/listing';
import { hasFilter, letterOf } from '../../listing/model/query';
import { breadcrumbs, formatHref, nextSort, pageHref, queryHref, type Breadcrumb } from '../../listing/navigation';
import { annotationOf, rowsFrom } from '../../listing/scan/entries';
import { encodePath, escapeAll, PATH } from '../../platform/text/escaping/escape';
import { directoryOf } from '../../platform/text/parsing/paths';
import { autoindexNames } from './autoindex';
import type { Value } from './escaping';
import { findAttribute, type LoopName, type SectionNode } from './tree';

export interface Scope {
  listing: Listing;
  rows: Rows;
  /** In an EntryLoop: all names of the batch that `rows` are from, and how many rounds came before it. */
  batch?: { names: string[]; before: number };
  crumb: Breadcrumb;
  column: ColumnName;
}

export type Datum = string | number | boolean;

export interface Variable {
  /** A `size` or a `time` is a number that the Size or Date attribute can present. */
  kind: Value['kind'] | 'size' | 'time';
  loop?: LoopName;
  needs?: keyof Needs | (keyof Needs)[];
  read: (scope: Scope) => Datum | Datum[];
}

function page(kind: Variable['kind'], read: (listing: Listing) => Datum, needs?: keyof Needs): Variable {
  return { kind, needs, read: (scope) => read(scope.listing) };
}

function entry(
  kind: Variable['kind'],
  read: (rows: Rows, listing: Listing) => Datum[],
  needs?: Variable['needs'],
): Variable {
  return { kind, needs, loop: 'EntryLoop', read: (scope) => read(scope.rows, scope.listing) };
}

function crumb(kind: Variable['kind'], read: (crumb: Breadcrumb) => Datum): Variable {
  return { kind, loop: 'BreadcrumbLoop', read: (scope) => read(scope.crumb) };
}

function column(kind: Variable['kind'], read: (column: ColumnName, listing: Listing) => Datum): Variable {
  // Whether there is a description column depends on whether anything has a description.
  return { kind, needs: 'columns', loop: 'ColumnLoop', read: (scope) => read(scope.column, scope.listing) };
}

function sortHref(key: SortKey): Variable {
  return page('url', (listing) => queryHref(listing, nextSort(listing, key), 0));
}

function names({ names: bare, kinds }: Rows, slash: string): string[] {
  return kinds.includes('directory')
    ? bare.map((name, row) => (kinds[row] === 'directory' ? name + slash : name))
    : bare;
}

const hrefs = (rows: Rows, listing: Listing): string[] => escapeAll(names(rows, `/${listing.pageName ?? ''}`), PATH);

const PARENT = rowsFrom([{ name: '..', kind: 'directory', size: NaN, mtime: NaN }]);

const hasIconUrls = (listing: Listing): boolean => listing.settings.icons.some((icon) => isIconUrl(icon.value));

function iconNames(rows: Rows, listing: Listing): string[] {
  const icons = iconsOf(rows, listing.settings.icons);
  return hasIconUrls(listing) ? icons.map((icon) => (isIconUrl(icon) ? 'custom' : icon)) : icons;
}

function iconUrls(rows: Rows, listing: Listing): string[] {
  return iconsOf(rows, listing.settings.icons).map((icon) => (isIconUrl(icon) ? icon : ''));
}

const incompleteSizes = (rows: Rows, { known }: Listing): boolean[] =>
  rows.names.map((name) => known[name]?.isIncomplete === true);

function playlistHref(listing: Listing): string {
  const href = formatHref(listing, 'm3u');
  const plays = ({ names: bare, kinds }: Rows): boolean =>
    bare.some((name, row) => kinds[row] === 'file' && isPlayable(name));
  return href !== '' && listing.batches.some(plays) ? href : '';
}

function oddRounds({ rows, batch = { names: rows.names, before: 0 } }: Scope): boolean[] {
  let place = 0;
  return rows.names.map((name) => {
    place = batch.names.indexOf(name, place);
    return (batch.before + place) % 2 === 0;
  });
}

function sortIsChosen({ query, order, settings }: Listing): boolean {
  const { key, isDescending } = settings.sort ?? { key: 'name', isDescending: false };
  return (
    query.sortKey !== undefined &&
    (order.key !== (isNameKey(key) ? 'name' : key) || order.isDescending !== isDescending)
  );
}

function totalSize(listing: Listing): number {
  if (listing.shownCount < listing.directoryCount + listing.fileCount) return NaN;
  let total = 0;
  for (const { sizes } of listing.batches) for (const size of sizes) if (size > 0) total += size;
  return total - listing.brokenBytes;
}

// prettier-ignore
export const VARIABLES: Record<string, Variable> = {
  ReplyCharSet: page('text', ({ settings }) => (settings.charset === 'off' ? 'utf-8' : settings.charset)),
  RequestUri: page('text', (listing) => listing.uri),
  RequestPath: page('text', ({ uri }) => uri.slice(0, -1) || '/'),
  CarriageReturn: page('operator', () => '\r'),
  SiteTitle: page('text', (listing) => listing.settings.title),
  Language: page('text', (listing) => listing.translations.code),
  Direction: page('text', (listing) => (translate(listing.translations, 'direction').toLowerCase() === 'rtl' ? 'rtl' : 'ltr')),
  HeaderFile: page('markup', (listing) => listing.documents.header?.html ?? '', 'documents'),
  ReadmeFile: page('markup', (listing) => listing.documents.readme?.html ?? '', 'documents'),
  ReadmeName: page('text', (listing) => listing.documents.readme?.name ?? '', 'documents'),
  FooterFile: page('markup', (listing) => listing.documents.footer?.html ?? '', 'documents'),
  WholeHeader: page('markup', (listing) => listing.documents.header?.whole ?? '', 'documents'),
  WholeReadme: page('markup', (listing) => listing.documents.readme?.whole ?? '', 'documents'),
  WholeFooter: page('markup', (listing) => listing.documents.footer?.whole ?? '', 'documents'),
  Rules: page('markup', (listing) => listing.release?.html ?? '', 'release'),
  HasRules: page('number', (listing) => listing.release !== undefined, 'release'),
  HasParent: page('number', (listing) => listing.parent !== undefined),
  ParentHref: page('url', (listing) => hrefs(PARENT, listing)[0]),
  ParentUri: page('url', (listing) => (listing.pageName === undefined ? encodePath(directoryOf(listing.uri.slice(0, -1)) || '/') : hrefs(PARENT, listing)[0])),
  ParentIcon: page('text', (listing) => iconNames(PARENT, listing)[0]),
  ParentIconUrl: page('url', (listing) => iconUrls(PARENT, listing)[0]),
  HasIconUrls: page('number', hasIconUrls),
  HasThumbnails: page('number', (listing) => listing.annotations.includes('thumbnails'), 'thumbnails'),
  HasBrokenLinks: page('number', (listing) => listing.brokenBytes > 0),
  IsFiltered: page('number', ({ query }) => hasFilter(query)),
  HasHeader: page('number', (listing) => listing.documents.header !== undefined, 'documents'),
  HasReadme: page('number', (listing) => listing.documents.readme !== undefined, 'documents'),
  HasFooter: page('number', (listing) => listing.documents.footer !== undefined, 'documents'),
  HasProse: page('number', ({ documents, release, settings }) => release !== undefined || Object.keys(documents).length + settings.variables.length > 0, 'documents'),
  IsEmpty: page('number', (listing) => listing.shownCount === 0),
  IsStatic: page('number', (listing) => listing.pageName !== undefined),
  EntryCount: page('number', (listing) => listing.directoryCount + listing.fileCount),
  DirectoryCount: page('number', (listing) => listing.directoryCount),
  FileCount: page('number', (listing) => listing.fileCount),
  TotalSize: page('size', totalSize, 'stats'),
  TotalIsIncomplete: page('number', (listing) => listing.settings.directorySizes && listing.batches.some((rows) => incompleteSizes(rows, listing).includes(true))),
  SizeStyle: page('text', (listing) => listing.settings.sizes),
  HasFixedTimes: page('number', ({ settings }) => settings.localTime || settings.timeFormat.source !== ''),
  CanSearch: page('number', (listing) => listing.settings.search),
  CanEdit: page('number', (listing) => listing.settings.edit),
  CanView: page('number', (listing) => listing.settings.viewer),
  DiskEncoding: page('text', (listing) => listing.settings.encoding),
  CanArchive: page('number', (listing) => listing.settings.archive !== 'off'),
  ArchiveScope: page('text', (listing) => listing.settings.archive),
  Query: page('text', (listing) => listing.query.text),
  QueryIsShallow: page('number', (listing) => listing.query.isShallow),
  QuerySort: page('text', ({ query, order }) => (query.sortKey ? orderName({ key: query.sortKey, isDescending: order.isDescending }) : '')),
  QueryGlob: page('text', (listing) => listing.query.glob),
  QueryLimit: page('number', (listing) => listing.query.limit ?? ''),
  StoppedEarly: page('text', (listing) => listing.stoppedEarly ?? ''),
  Sort: page('text', (listing) => orderName(listing.order)),
  SortLetter: page('text', ({ order }) => letterOf(order.key)),
  SortIsChosen: page('number', sortIsChosen),
  DirectoriesFirst: page('number', (listing) => listing.settings.directoriesFirst),
  SortByNameHref: sortHref('name'),
  SortBySizeHref: sortHref('size'),
  SortByDateHref: sortHref('date'),
  SortByTypeHref: sortHref('type'),
  FeedHref: page('url', (listing) => formatHref(listing, 'atom')),
  PlaylistHref: page('url', playlistHref),
  IsPaged: page('number', (listing) => pageHref(listing, -1) + pageHref(listing, 1) !== ''),
  PageFirst: page('number', (listing) => (listing.shownCount > 0 ? listing.query.offset + 1 : 0)),
  PageLast: page('number', (listing) => (listing.shownCount > 0 ? listing.query.offset + listing.shownCount : 0)),
  PreviousPageHref: page('url', (listing) => pageHref(listing, -1)),
  NextPageHref: page('url', (listing) => pageHref(listing, 1)),

  EntryName: entry('text', (rows) => names(rows, '/')),
  EntryBareName: entry('text', (rows) => rows.names),
  EntryAutoindexName: entry('text', (rows, listing) => autoindexNames(rows, listing.settings.charset)),
  EntryHref: entry('url', hrefs),
  EntryIsDirectory: entry('number', (rows) => rows.kinds.map((kind) => kind === 'directory')),
  EntryIsParent: entry('number', (rows) => rows.names.map((name) => name === '..')),
  EntryIsOdd: { kind: 'number', loop: 'EntryLoop', read: oddRounds },
  EntryIsLink: entry('number', (rows, { known }) => rows.names.map((name) => known[name]?.isLink === true)),
  EntryIsBroken: entry('number', (rows, { known }) => rows.names.map((name) => known[name]?.isBroken === true)),
  EntryModifiedOn: entry('time', (rows) => rows.times, 'stats'),
  EntryTimestamp: entry('number', (rows) => rows.times.map((time) => Math.floor(time / 1000)), 'stats'),
  EntryCreatedOn: entry('time', COLUMNS.created.values, 'columns'),
  EntryCreatedTimestamp: entry('number', (rows, listing) => COLUMNS.created.values(rows, listing).map((time) => Math.floor(Number(time) / 1000)), 'columns'),
  EntrySize: entry('size', (rows) => rows.sizes, 'stats'),
  EntryHasSize: entry('number', (rows) => rows.sizes.map((size) => size >= 0), 'stats'),
  EntrySizeIsIncomplete: entry('number', incompleteSizes),
  EntryType: entry('text', typesOf),
  EntryTypeName: entry('text', COLUMNS.type.values),
  EntryIcon: entry('text', iconNames),
  EntryIconUrl: entry('url', iconUrls),
  EntryThumbnailHref: entry('url', (rows) => annotationOf(rows, 'thumbnails'), ['stats', 'thumbnails']),
  EntryChecksum: entry('text', COLUMNS.checksum.values, 'checksums'),
  EntryChecksumType: entry('text', (rows) => checksumParts(rows, 0), 'columns'),
  EntryDescription: entry('text', COLUMNS.description.values, 'descriptions'),

  BreadcrumbName: crumb('text', ({ name }) => name),
  BreadcrumbHref: crumb('url', ({ href }) => href),
  BreadcrumbIsLink: crumb('number', ({ isLink }) => isLink),
  BreadcrumbIsFirst: crumb('number', ({ isFirst }) => isFirst),
  BreadcrumbIsLast: crumb('number', ({ isLast }) => isLast),

  Column: column('text', String),
  ColumnTitle: column('text', (name, { translations }) => translate(translations, `column-${name}`)),
  Cell: { kind: 'text', loop: 'EntryLoop', needs: ['stats', 'columns'], read: (scope) => COLUMNS[scope.column].values(scope.rows, scope.listing) },
  ColumnLetter: column('text', letterOf),
  ColumnSort: column('text', (name, listing) => orderName(nextSort(listing, name))),
  ColumnSortHref: column('url', (name, listing) => queryHref(listing, nextSort(listing, name), 0)),
  ColumnOrder: column('text', (name, { order }) => (order.key !== name ? '' : order.isDescending ? 'descending' : 'ascending')),
};

/** The scope of each round of a BreadcrumbLoop or ColumnLoop. */
export function roundsOf<S extends Scope>(loop: SectionNode, scope: S): S[] {
  const round = (change: Partial<Scope>): S => Object.assign({}, scope, change);
  if (loop.name === 'BreadcrumbLoop') return breadcrumbs(scope.listing).map((step) => round({ crumb: step }));
  const columns = findAttribute(loop, 'KeepEmpty') ? scope.listing.settings.columns : columnsOf(scope.listing);
  return columns.map((name) => round({ column: name }));
}
