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
import { brandingUrl, siteHref } from './branding';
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
  return { kind: 'url', read: ({ listing }) => queryHref(listing, nextSort(listing, key), 0) };
}

/** Returns the names of the rows, with `suffix` appended to those of directories. */
function namesWithSuffix({ names: bare, kinds }: Rows, suffix: string): string[] {
  if (!kinds.includes('directory')) return bare;
  const names = bare.slice();
  for (let row = 0, count = names.length; row < count; row++) if (kinds[row] === 'directory') names[row] += suffix;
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

// Most rows are written out, because this table is built for every request and a helper would double the cost of a row.
// prettier-ignore
export const VARIABLES: Record<string, Variable> = {
  ReplyCharSet: { kind: 'text', read: ({ listing: { settings } }) => (settings.charset === 'off' ? 'utf-8' : settings.charset) },
  RequestUri: { kind: 'text', read: ({ listing }) => listing.uri },
  EncodedUri: { kind: 'url', read: ({ listing }) => encodePath(listing.uri) },
  RequestPath: { kind: 'text', read: ({ listing: { uri } }) => uri.slice(0, -1) || '/' },
  CarriageReturn: { kind: 'operator', read: () => '\r' },
  SiteTitle: { kind: 'text', read: ({ listing }) => listing.settings.title },
  SiteLogo: { kind: 'url', read: ({ listing }) => brandingUrl(listing, 'logo') },
  SiteStylesheet: { kind: 'url', read: ({ listing }) => brandingUrl(listing, 'stylesheet') },
  SiteFavicon: { kind: 'url', read: ({ listing }) => brandingUrl(listing, 'favicon') },
  SiteHref: { kind: 'url', read: ({ listing }) => siteHref(listing) },
  Language: { kind: 'text', read: ({ listing }) => listing.translations.code },
  Direction: { kind: 'text', read: ({ listing }) => (translate(listing.translations, 'direction').toLowerCase() === 'rtl' ? 'rtl' : 'ltr') },
  HeaderFile: { kind: 'markup', needs: 'documents', read: ({ listing }) => listing.documents.header?.html ?? '' },
  ReadmeFile: { kind: 'markup', needs: 'documents', read: ({ listing }) => listing.documents.readme?.html ?? '' },
  ReadmeName: { kind: 'text', needs: 'documents', read: ({ listing }) => listing.documents.readme?.name ?? '' },
  FooterFile: { kind: 'markup', needs: 'documents', read: ({ listing }) => listing.documents.footer?.html ?? '' },
  WholeHeader: { kind: 'markup', needs: 'documents', read: ({ listing }) => listing.documents.header?.whole ?? '' },
  WholeReadme: { kind: 'markup', needs: 'documents', read: ({ listing }) => listing.documents.readme?.whole ?? '' },
  WholeFooter: { kind: 'markup', needs: 'documents', read: ({ listing }) => listing.documents.footer?.whole ?? '' },
  Rules: { kind: 'markup', needs: 'release', read: ({ listing }) => listing.release?.html ?? '' },
  HasRules: { kind: 'number', needs: 'release', read: ({ listing }) => listing.release !== undefined },
  HasParent: { kind: 'number', read: ({ listing }) => listing.parent !== undefined },
  ParentHref: { kind: 'url', read: ({ listing }) => hrefs(PARENT_ROW, listing)[0] },
  ParentUri: { kind: 'url', read: ({ listing }) => (listing.pageName === undefined ? encodePath(directoryOf(listing.uri.slice(0, -1)) || '/') : hrefs(PARENT_ROW, listing)[0]) },
  ParentIcon: { kind: 'text', read: ({ listing }) => iconNames(PARENT_ROW, listing)[0] },
  ParentIconUrl: { kind: 'url', read: ({ listing }) => iconUrls(PARENT_ROW, listing)[0] },
  HasIconUrls: { kind: 'number', read: ({ listing }) => hasIconUrls(listing) },
  HasThumbnails: { kind: 'number', needs: 'thumbnails', read: ({ listing }) => listing.annotations.includes('thumbnails') },
  HasBrokenLinks: { kind: 'number', read: ({ listing }) => listing.brokenBytes > 0 },
  IsFiltered: { kind: 'number', read: ({ listing: { query } }) => hasFilter(query) },
  HasHeader: { kind: 'number', needs: 'documents', read: ({ listing }) => listing.documents.header !== undefined },
  HasReadme: { kind: 'number', needs: 'documents', read: ({ listing }) => listing.documents.readme !== undefined },
  HasFooter: { kind: 'number', needs: 'documents', read: ({ listing }) => listing.documents.footer !== undefined },
  HasProse: { kind: 'number', needs: 'documents', read: ({ listing: { documents, release, settings } }) => release !== undefined || Object.keys(documents).length + settings.variables.length > 0 },
  IsEmpty: { kind: 'number', read: ({ listing }) => listing.shownCount === 0 },
  IsStatic: { kind: 'number', read: ({ listing }) => listing.pageName !== undefined },
  EntryCount: { kind: 'number', read: ({ listing }) => listing.directoryCount + listing.fileCount },
  DirectoryCount: { kind: 'number', read: ({ listing }) => listing.directoryCount },
  FileCount: { kind: 'number', read: ({ listing }) => listing.fileCount },
  TotalSize: { kind: 'size', needs: 'stats', read: ({ listing }) => totalSize(listing) },
  TotalIsIncomplete: { kind: 'number', read: ({ listing }) => listing.settings.directorySizes && listing.batches.some((rows) => incompleteSizes(rows, listing).includes(true)) },
  SizeStyle: { kind: 'text', read: ({ listing }) => listing.settings.sizes },
  HasFixedTimes: { kind: 'number', read: ({ listing: { settings } }) => settings.localTime || settings.timeFormat.source !== '' },
  CanSearch: { kind: 'number', read: ({ listing }) => listing.settings.search },
  ManageActions: { kind: 'text', read: ({ listing }) => listing.settings.manage.join(' ') },
  CanEdit: { kind: 'number', read: ({ listing }) => listing.settings.edit },
  DefaultView: { kind: 'text', read: ({ listing }) => listing.settings.view },
  ShowsOutsideImages: { kind: 'number', read: ({ listing }) => listing.settings.outsideImages },
  CanView: { kind: 'number', read: ({ listing }) => listing.settings.viewer },
  DiskEncoding: { kind: 'text', read: ({ listing }) => listing.settings.encoding },
  CanArchive: { kind: 'number', read: ({ listing }) => listing.settings.archive !== 'off' },
  ArchiveScope: { kind: 'text', read: ({ listing }) => listing.settings.archive },
  Query: { kind: 'text', read: ({ listing }) => listing.query.text },
  QueryIsShallow: { kind: 'number', read: ({ listing }) => listing.query.isShallow },
  QuerySort: { kind: 'text', read: ({ listing: { query, order } }) => (query.sortKey ? orderName({ key: query.sortKey, isDescending: order.isDescending }) : '') },
  QueryGlob: { kind: 'text', read: ({ listing }) => listing.query.glob },
  QueryLimit: { kind: 'number', read: ({ listing }) => listing.query.limit ?? '' },
  StoppedEarly: { kind: 'text', read: ({ listing }) => listing.stoppedEarly ?? '' },
  Sort: { kind: 'text', read: ({ listing }) => orderName(listing.order) },
  SortLetter: { kind: 'text', read: ({ listing: { order } }) => apacheColumnLetter(order.key) },
  SortIsChosen: { kind: 'number', read: ({ listing }) => sortIsChosen(listing) },
  DirectoriesFirst: { kind: 'number', read: ({ listing }) => listing.settings.directoriesFirst },
  SortByNameHref: sortHrefVariable('name'),
  SortBySizeHref: sortHrefVariable('size'),
  SortByDateHref: sortHrefVariable('date'),
  SortByTypeHref: sortHrefVariable('type'),
  FeedHref: { kind: 'url', read: ({ listing }) => formatHref(listing, 'atom') },
  PlaylistHref: { kind: 'url', read: ({ listing }) => playlistHref(listing) },
  IsPaged: { kind: 'number', read: ({ listing }) => pageHref(listing, -1) + pageHref(listing, 1) !== '' },
  PageFirst: { kind: 'number', read: ({ listing }) => (listing.shownCount > 0 ? listing.query.offset + 1 : 0) },
  PageLast: { kind: 'number', read: ({ listing }) => (listing.shownCount > 0 ? listing.query.offset + listing.shownCount : 0) },
  PreviousPageHref: { kind: 'url', read: ({ listing }) => pageHref(listing, -1) },
  NextPageHref: { kind: 'url', read: ({ listing }) => pageHref(listing, 1) },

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
