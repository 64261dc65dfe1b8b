// Builds the hyperlinks of a page that do not point at entries: breadcrumbs, sorting, paging, other formats and
// deferred parts. All of them are relative, so that a page works behind a proxy under any prefix.
import type { Format } from '../config/settings/choices';
import { orderName, type Order, type SortKey } from '../config/settings/orders';
import { encodeComponent } from '../platform/text/escaping/escape';
import { fromSegments, segmentsOf } from '../platform/text/parsing/paths';
import type { Listing } from './model/listing';
import type { Query } from './model/query';

/** One directory on the path from `/` to the listed one. */
export interface Breadcrumb {
  name: string;
  href: string;
  /** Whether to show it as a hyperlink. It is false where `href` would not lead to a page. */
  isLink: boolean;
  isFirst: boolean;
  isLast: boolean;
}

/** Returns a breadcrumb for `/` and one for each segment of the URI. */
export function breadcrumbs(listing: Listing): Breadcrumb[] {
  const names = ['/', ...segmentsOf(listing.uri)];
  return names.map((name, index) => {
    const href = ('../'.repeat(names.length - 1 - index) || './') + encodeComponent(listing.pageName ?? '');
    const isLink = listing.canLinkToAncestor(fromSegments(names.slice(1, index + 1)));
    return { name, href, isLink, isFirst: index === 0, isLast: index === names.length - 1 };
  });
}

/** Returns the order that a click on a column's title asks for: ascending, unless that is the current order. */
export function nextSort({ order }: Listing, key: SortKey): Order {
  return { key, isDescending: order.key === key && !order.isDescending };
}

/** Returns the visitor's filters as query arguments, so that a hyperlink can keep them. */
function filterArguments({ text, isShallow, glob }: Query): string[] {
  const parts: string[] = [];
  if (text) parts.push(`q=${encodeComponent(text)}`);
  if (isShallow) parts.push('search=off');
  if (glob) parts.push(`P=${encodeComponent(glob)}`);
  return parts;
}

/** Returns the name of the file that a static build writes a format to, such as `index.json` beside `index.html`. */
export function formatFile(pageName: string, format: Format): string {
  return (pageName || 'index.html').replace(/\w+$/, format);
}

/** Returns the hyperlink to this listing in another format, or an empty string if that format is not enabled. */
export function formatHref({ settings, query, pageName }: Listing, format: Format): string {
  if (![settings.format, ...settings.formats].includes(format)) return '';
  if (pageName !== undefined) return encodeComponent(formatFile(pageName, format));
  return `?${[`format=${format}`, ...filterArguments(query)].join('&')}`;
}

/** Returns the hyperlink to this listing with the given order and offset. It keeps the visitor's other choices. */
export function queryHref({ query }: Listing, order: Order, offset: number): string {
  const parts = [`sort=${orderName(order)}`];
  if (query.isNatural !== undefined) parts.push(`V=${query.isNatural ? 1 : 0}`);
  parts.push(...filterArguments(query));
  if (query.format) parts.push(`format=${encodeComponent(query.format)}`);
  if (query.limit !== undefined) parts.push(`limit=${query.limit}`);
  if (offset > 0) parts.push(`offset=${offset}`);
  return `?${parts.join('&')}`;
}

/** Returns the hyperlink to the next page (1) or the previous one (-1), or an empty string if there is none. */
export function pageHref(listing: Listing, direction: 1 | -1): string {
  const { query, pageSize, order } = listing;
  const total = listing.directoryCount + listing.fileCount;
  const offset = direction > 0 ? query.offset + pageSize : Math.min(query.offset, total) - pageSize;
  if (direction > 0 ? offset >= total : query.offset === 0) return '';
  return queryHref(listing, { key: query.sortKey ?? order.key, isDescending: order.isDescending }, Math.max(offset, 0));
}

/** Returns the name of the file at the top of a static site that holds a deferred part of the template. */
export function partFile(name: string): string {
  return `autols-${name}`;
}

/** Returns the URL from which the page's script loads a deferred part. */
export function partHref({ pageName, uri }: Listing, name: string): string {
  return pageName === undefined ? `?part=${name}` : '../'.repeat(segmentsOf(uri).length) + partFile(name);
}
