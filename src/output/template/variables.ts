// Defines every built-in template variable; docs/templates.md says what each one means. A variable of `EntryLoop`
// returns its values for a whole batch of rows at once, because templates are rendered a column at a time.
import { translate } from '../../config/language/translations';
import type { ColumnName } from '../../config/settings/choices';
import { isNameKey, orderName, type SortKey } from '../../config/settings/orders';
import { isIconUrl } from '../../config/settings/parsers';
import { checksumParts, COLUMNS, shownColumns } from '../../listing/columns';
import { iconsOf, isPlayable, typesOf } from '../../listing/file-types';
import type { Rows } from '../../listing/model/entries';
import type { Listing, NeededData } from '../../listing/model/listing';
import { hasFilter, apacheColumnLetter } from '../../listing/model/query';
import { breadcrumbs, formatHref, nextSort, pageHref, queryHref, type Breadcrumb } from '../../listing/navigation';
import { annotationOf, rowsFrom } from '../../listing/scan/entries';
import { encodePath, escapeAll, PATH } from '../../platform/text/escaping/escape';
import { directoryOf } from '../../platform/text/parsing/paths';
import { autoindexNames } from './autoindex';
import type { Value } from './escaping';
import { findAttribute, type LoopName, type SectionNode } from './tree';

/** What variables read their values from. Each loop makes a copy with its own `rows`, `crumb` or `column`. */
export interface Scope {
  listing: Listing;
  /** The rows that are being rendered. Inside a condition, they may be only some of the batch. */
  rows: Rows;
  /** Inside an `EntryLoop`: all names of the batch that `rows` come from, and the number of rows in earlier batches. */
  batch?: { names: string[]; before: number };
  crumb: Breadcrumb;
  /** The table column, such as `size`, that the `ColumnLoop` is at. */
  column: ColumnName;
}

export type RawValue = string | number | boolean;

export interface Variable {
  /** The kind decides the escaping. A `size` or a `time` is a number that the `Size` or `Date` attribute formats. */
  kind: Value['kind'] | 'size' | 'time';
  /** The loop that the variable must be inside. Without one, it may be used anywhere. */
  loop?: LoopName;
  /** The data that has to be read from the disk if a template uses this variable. */
  needs?: keyof NeededData | (keyof NeededData)[];
  /** This is true if the values never need escaping in HTML; see `Value`. */
  isPlain?: boolean;
  /** Returns one value for all rows, or an array with a value for each. */
  read: (scope: Scope) => RawValue | RawValue[];
}

function pageVariable(
  kind: Variable['kind'],
  read: (listing: Listing) => RawValue,
  needs?: keyof NeededData,
): Variable {
  return { kind, needs, read: (scope) => read(scope.listing) };
}

function entryVariable(
  kind: Variable['kind'],
  read: (rows: Rows, listing: Listing) => RawValue[],
  needs?: Variable['needs'],
): Variable {
  return { kind, needs, loop: 'EntryLoop', read: (scope) => read(scope.rows, scope.listing) };
}

function crumbVariable(kind: Variable['kind'], read: (crumb: Breadcrumb) => RawValue): Variable {
  return { kind, loop: 'BreadcrumbLoop', read: (scope) => read(scope.crumb) };
}

function columnVariable(kind: Variable['kind'], read: (column: ColumnName, listing: Listing) => RawValue): Variable {
  // Whether there is a description column depends on whether anything has a description.
  return { kind, needs: 'columns', loop: 'ColumnLoop', read: (scope) => read(scope.column, scope.listing) };
}

/** Defines a variable for the link that sorts by `key`, or reverses the order if the page is sorted by it already. */
function sortHrefVariable(key: SortKey): Variable {
  return pageVariable('url', (listing) => queryHref(listing, nextSort(listing, key), 0));
}

/** Returns the names of the rows, with `suffix` appended to those of directories. */
function namesWithSuffix({ names: bare, kinds }: Rows, suffix: string): string[] {
  let row = kinds.indexOf('directory');
  if (row < 0) return bare;
  // Most rows are usually files, which `indexOf` skips faster than a loop would.
  const names = bare.slice();
  for (; row >= 0; row = kinds.indexOf('directory', row + 1)) names[row] += suffix;
  return names;
}

/** Returns the relative URL of each row. In a static build, that of a directory ends in the name of its page. */
const hrefs = (rows: Rows, listing: Listing): string[] =>
  escapeAll(namesWithSuffix(rows, `/${listing.pageName ?? ''}`), PATH);

const PARENT_ROW = rowsFrom([{ name: '..', kind: 'directory', size: NaN, mtime: NaN }]);

const hasIconUrls = (listing: Listing): boolean => listing.settings.icons.some((icon) => isIconUrl(icon.value));

/** Returns the name of each row's built-in icon, or "custom" where the operator has given the URL of an image. */
function iconNames(rows: Rows, listing: Listing): string[] {
  const icons = iconsOf(rows, listing.settings.icons);
  return hasIconUrls(listing) ? icons.map((icon) => (isIconUrl(icon) ? 'custom' : icon)) : icons;
}

function iconUrls(rows: Rows, listing: Listing): string[] {
  return iconsOf(rows, listing.settings.icons).map((icon) => (isIconUrl(icon) ? icon : ''));
}

const incompleteSizes = (rows: Rows, { entryByName }: Listing): boolean[] =>
  rows.names.map((name) => entryByName[name]?.isIncomplete === true);

/** Returns the link to the playlist. It is empty if that format is off, or if the page has no audio or video. */
function playlistHref(listing: Listing): string {
  const href = formatHref(listing, 'm3u');
  const hasPlayableFile = ({ names: bare, kinds }: Rows): boolean =>
    bare.some((name, row) => kinds[row] === 'file' && isPlayable(name));
  return href !== '' && listing.batches.some(hasPlayableFile) ? href : '';
}

/**
 * Returns whether each row is the first, third, fifth… of its loop. Inside a condition, `rows` may be only some of the
 * batch, so each row's index is looked up by its name.
 */
function oddRows({ rows, batch = { names: rows.names, before: 0 } }: Scope): boolean[] {
  let index = 0;
  return rows.names.map((name) => {
    index = batch.names.indexOf(name, index);
    return (batch.before + index) % 2 === 0;
  });
}

/** Whether the visitor has asked for an order other than the location's own. */
function sortIsChosen({ query, order, settings }: Listing): boolean {
  const { key, isDescending } = settings.sort ?? { key: 'name', isDescending: false };
  return (
    query.sortKey !== undefined &&
    (order.key !== (isNameKey(key) ? 'name' : key) || order.isDescending !== isDescending)
  );
}

/**
 * Adds up the sizes. Returns NaN on one page of several, because the entries of other pages are not stat'ed. The size
 * of a broken symlink is only the length of its target, so it is left out.
 */
function totalSize(listing: Listing): number {
  if (listing.shownCount < listing.directoryCount + listing.fileCount) return NaN;
  let total = 0;
  for (const { sizes } of listing.batches) for (const size of sizes) if (size > 0) total += size;
  return total - listing.brokenBytes;
}

// prettier-ignore
export const VARIABLES: Record<string, Variable> = {
  ReplyCharSet: pageVariable('text', ({ settings }) => (settings.charset === 'off' ? 'utf-8' : settings.charset)),
  RequestUri: pageVariable('text', (listing) => listing.uri),
  RequestPath: pageVariable('text', ({ uri }) => uri.slice(0, -1) || '/'),
  CarriageReturn: pageVariable('operator', () => '\r'),
  SiteTitle: pageVariable('text', (listing) => listing.settings.title),
  Language: pageVariable('text', (listing) => listing.translations.code),
  Direction: pageVariable('text', (listing) => (translate(listing.translations, 'direction').toLowerCase() === 'rtl' ? 'rtl' : 'ltr')),
  HeaderFile: pageVariable('markup', (listing) => listing.documents.header?.html ?? '', 'documents'),
  ReadmeFile: pageVariable('markup', (listing) => listing.documents.readme?.html ?? '', 'documents'),
  ReadmeName: pageVariable('text', (listing) => listing.documents.readme?.name ?? '', 'documents'),
  FooterFile: pageVariable('markup', (listing) => listing.documents.footer?.html ?? '', 'documents'),
  WholeHeader: pageVariable('markup', (listing) => listing.documents.header?.whole ?? '', 'documents'),
  WholeReadme: pageVariable('markup', (listing) => listing.documents.readme?.whole ?? '', 'documents'),
  WholeFooter: pageVariable('markup', (listing) => listing.documents.footer?.whole ?? '', 'documents'),
  Rules: pageVariable('markup', (listing) => listing.release?.html ?? '', 'release'),
  HasRules: pageVariable('number', (listing) => listing.release !== undefined, 'release'),
  HasParent: pageVariable('number', (listing) => listing.parent !== undefined),
  ParentHref: pageVariable('url', (listing) => hrefs(PARENT_ROW, listing)[0]),
  ParentUri: pageVariable('url', (listing) => (listing.pageName === undefined ? encodePath(directoryOf(listing.uri.slice(0, -1)) || '/') : hrefs(PARENT_ROW, listing)[0])),
  ParentIcon: pageVariable('text', (listing) => iconNames(PARENT_ROW, listing)[0]),
  ParentIconUrl: pageVariable('url', (listing) => iconUrls(PARENT_ROW, listing)[0]),
  HasIconUrls: pageVariable('number', hasIconUrls),
  HasThumbnails: pageVariable('number', (listing) => listing.annotations.includes('thumbnails'), 'thumbnails'),
  HasBrokenLinks: pageVariable('number', (listing) => listing.brokenBytes > 0),
  IsFiltered: pageVariable('number', ({ query }) => hasFilter(query)),
  HasHeader: pageVariable('number', (listing) => listing.documents.header !== undefined, 'documents'),
  HasReadme: pageVariable('number', (listing) => listing.documents.readme !== undefined, 'documents'),
  HasFooter: pageVariable('number', (listing) => listing.documents.footer !== undefined, 'documents'),
  HasProse: pageVariable('number', ({ documents, release, settings }) => release !== undefined || Object.keys(documents).length + settings.variables.length > 0, 'documents'),
  IsEmpty: pageVariable('number', (listing) => listing.shownCount === 0),
  IsStatic: pageVariable('number', (listing) => listing.pageName !== undefined),
  EntryCount: pageVariable('number', (listing) => listing.directoryCount + listing.fileCount),
  DirectoryCount: pageVariable('number', (listing) => listing.directoryCount),
  FileCount: pageVariable('number', (listing) => listing.fileCount),
  TotalSize: pageVariable('size', totalSize, 'stats'),
  TotalIsIncomplete: pageVariable('number', (listing) => listing.settings.directorySizes && listing.batches.some((rows) => incompleteSizes(rows, listing).includes(true))),
  SizeStyle: pageVariable('text', (listing) => listing.settings.sizes),
  HasFixedTimes: pageVariable('number', ({ settings }) => settings.localTime || settings.timeFormat.source !== ''),
  CanSearch: pageVariable('number', (listing) => listing.settings.search),
  CanEdit: pageVariable('number', (listing) => listing.settings.edit),
  CanView: pageVariable('number', (listing) => listing.settings.viewer),
  DiskEncoding: pageVariable('text', (listing) => listing.settings.encoding),
  CanArchive: pageVariable('number', (listing) => listing.settings.archive !== 'off'),
  ArchiveScope: pageVariable('text', (listing) => listing.settings.archive),
  Query: pageVariable('text', (listing) => listing.query.text),
  QueryIsShallow: pageVariable('number', (listing) => listing.query.isShallow),
  QuerySort: pageVariable('text', ({ query, order }) => (query.sortKey ? orderName({ key: query.sortKey, isDescending: order.isDescending }) : '')),
  QueryGlob: pageVariable('text', (listing) => listing.query.glob),
  QueryLimit: pageVariable('number', (listing) => listing.query.limit ?? ''),
  StoppedEarly: pageVariable('text', (listing) => listing.stoppedEarly ?? ''),
  Sort: pageVariable('text', (listing) => orderName(listing.order)),
  SortLetter: pageVariable('text', ({ order }) => apacheColumnLetter(order.key)),
  SortIsChosen: pageVariable('number', sortIsChosen),
  DirectoriesFirst: pageVariable('number', (listing) => listing.settings.directoriesFirst),
  SortByNameHref: sortHrefVariable('name'),
  SortBySizeHref: sortHrefVariable('size'),
  SortByDateHref: sortHrefVariable('date'),
  SortByTypeHref: sortHrefVariable('type'),
  FeedHref: pageVariable('url', (listing) => formatHref(listing, 'atom')),
  PlaylistHref: pageVariable('url', playlistHref),
  IsPaged: pageVariable('number', (listing) => pageHref(listing, -1) + pageHref(listing, 1) !== ''),
  PageFirst: pageVariable('number', (listing) => (listing.shownCount > 0 ? listing.query.offset + 1 : 0)),
  PageLast: pageVariable('number', (listing) => (listing.shownCount > 0 ? listing.query.offset + listing.shownCount : 0)),
  PreviousPageHref: pageVariable('url', (listing) => pageHref(listing, -1)),
  NextPageHref: pageVariable('url', (listing) => pageHref(listing, 1)),

  EntryName: entryVariable('text', (rows) => namesWithSuffix(rows, '/')),
  EntryBareName: entryVariable('text', (rows) => rows.names),
  EntryAutoindexName: entryVariable('text', (rows, listing) => autoindexNames(rows, listing.settings.charset)),
  EntryHref: { kind: 'url', loop: 'EntryLoop', isPlain: true, read: (scope) => hrefs(scope.rows, scope.listing) },
  EntryIsDirectory: entryVariable('number', (rows) => rows.kinds.map((kind) => kind === 'directory')),
  EntryIsParent: entryVariable('number', (rows) => rows.names.map((name) => name === '..')),
  EntryIsOdd: { kind: 'number', loop: 'EntryLoop', read: oddRows },
  EntryIsLink: entryVariable('number', (rows, { entryByName }) => rows.names.map((name) => entryByName[name]?.isLink === true)),
  EntryIsBroken: entryVariable('number', (rows, { entryByName }) => rows.names.map((name) => entryByName[name]?.isBroken === true)),
  EntryModifiedOn: entryVariable('time', (rows) => rows.times, 'stats'),
  EntryTimestamp: entryVariable('number', (rows) => rows.times.map((time) => Math.floor(time / 1000)), 'stats'),
  EntryCreatedOn: entryVariable('time', COLUMNS.created.values, 'columns'),
  EntryCreatedTimestamp: entryVariable('number', (rows, listing) => COLUMNS.created.values(rows, listing).map((time) => Math.floor(Number(time) / 1000)), 'columns'),
  EntrySize: entryVariable('size', (rows) => rows.sizes, 'stats'),
  EntryHasSize: entryVariable('number', (rows) => rows.sizes.map((size) => size >= 0), 'stats'),
  EntrySizeIsIncomplete: entryVariable('number', incompleteSizes),
  EntryType: entryVariable('text', typesOf),
  EntryTypeName: entryVariable('text', COLUMNS.type.values),
  EntryIcon: entryVariable('text', iconNames),
  EntryIconUrl: entryVariable('url', iconUrls),
  EntryThumbnailHref: entryVariable('url', (rows) => annotationOf(rows, 'thumbnails'), ['stats', 'thumbnails']),
  EntryChecksum: entryVariable('text', COLUMNS.checksum.values, 'checksums'),
  EntryChecksumType: entryVariable('text', (rows) => checksumParts(rows, 0), 'columns'),
  EntryDescription: entryVariable('text', COLUMNS.description.values, 'descriptions'),

  BreadcrumbName: crumbVariable('text', ({ name }) => name),
  BreadcrumbHref: crumbVariable('url', ({ href }) => href),
  BreadcrumbIsLink: crumbVariable('number', ({ isLink }) => isLink),
  BreadcrumbIsFirst: crumbVariable('number', ({ isFirst }) => isFirst),
  BreadcrumbIsLast: crumbVariable('number', ({ isLast }) => isLast),

  Column: columnVariable('text', String),
  ColumnTitle: columnVariable('text', (name, { translations }) => translate(translations, `column-${name}`)),
  Cell: { kind: 'text', loop: 'EntryLoop', needs: ['stats', 'columns'], read: (scope) => COLUMNS[scope.column].values(scope.rows, scope.listing) },
  ColumnLetter: columnVariable('text', apacheColumnLetter),
  ColumnSort: columnVariable('text', (name, listing) => orderName(nextSort(listing, name))),
  ColumnSortHref: columnVariable('url', (name, listing) => queryHref(listing, nextSort(listing, name), 0)),
  ColumnOrder: columnVariable('text', (name, { order }) => (order.key !== name ? '' : order.isDescending ? 'descending' : 'ascending')),
};

/** Returns a scope for each iteration of a `BreadcrumbLoop` or a `ColumnLoop`. */
export function iterationScopes<S extends Scope>(loop: SectionNode, scope: S): S[] {
  const scopeWith = (change: Partial<Scope>): S => Object.assign({}, scope, change);
  if (loop.name === 'BreadcrumbLoop')
    return breadcrumbs(scope.listing).map((breadcrumb) => scopeWith({ crumb: breadcrumb }));
  const columns = findAttribute(loop, 'KeepEmpty') ? scope.listing.settings.columns : shownColumns(scope.listing);
  return columns.map((name) => scopeWith({ column: name }));
}
