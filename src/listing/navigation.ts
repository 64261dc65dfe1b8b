import type { Format } from '../config/settings/choices';
import { orderName, type Order, type SortKey } from '../config/settings/orders';
import { encodeComponent } from '../platform/text/escaping/escape';
import { fromSegments, segmentsOf } from '../platform/text/parsing/paths';
import type { Listing } from './model/listing';
import type { Query } from './model/query';

export interface Breadcrumb {
  name: string;
  href: string;
  isLink: boolean;
  isFirst: boolean;
  isLast: boolean;
}

/** Relative, like every link, so that a page works behind any proxy prefix. */
export function breadcrumbs(listing: Listing): Breadcrumb[] {
  const names = ['/', ...segmentsOf(listing.uri)];
  return names.map((name, index) => {
    const href = ('../'.repeat(names.length - 1 - index) || './') + encodeComponent(listing.pageName ?? '');
    const isLink = listing.leadsUpTo(fromSegments(names.slice(1, index + 1)));
    return { name, href, isLink, isFirst: index === 0, isLast: index === names.length - 1 };
  });
}

/** The order that a click on a column's title asks for. */
export function nextSort({ order }: Listing, key: SortKey): Order {
  return { key, isDescending: order.key === key && !order.isDescending };
}

function filtersOf({ text, isShallow, glob }: Query): string[] {
  const parts: string[] = [];
  if (text) parts.push(`q=${encodeComponent(text)}`);
  if (isShallow) parts.push('search=off');
  if (glob) parts.push(`P=${encodeComponent(glob)}`);
  return parts;
}

/** The file that a static build writes a format into, beside the page. */
export function formatFile(pageName: string, format: Format): string {
  return (pageName || 'index.html').replace(/\w+$/, format);
}

/** Empty unless visitors may ask for that format. */
export function formatHref({ settings, query, pageName }: Listing, format: Format): string {
  if (![settings.format, ...settings.formats].includes(format)) return '';
  if (pageName !== undefined) return encodeComponent(formatFile(pageName, format));
  return `?${[`format=${format}`, ...filtersOf(query)].join('&')}`;
}

/** A link to this listing with the visitor's filters kept. */
export function queryHref({ query }: Listing, order: Order, offset: number): string {
  const parts = [`sort=${orderName(order)}`];
  if (query.isNatural !== undefined) parts.push(`V=${query.isNatural ? 1 : 0}`);
  parts.push(...filtersOf(query));
  if (query.format) parts.push(`format=${encodeComponent(query.format)}`);
  if (query.limit !== undefined) parts.push(`limit=${query.limit}`);
  if (offset > 0) parts.push(`offset=${offset}`);
  return `?${parts.join('&')}`;
}

/** Empty where there is no such page. */
export function pageHref(listing: Listing, direction: 1 | -1): string {
  const { query, pageSize, order } = listing;
  const total = listing.directoryCount + listing.fileCount;
  const offset = direction > 0 ? query.offset + pageSize : Math.min(query.offset, total) - pageSize;
  if (direction > 0 ? offset >= total : query.offset === 0) return '';
  return queryHref(listing, { key: query.sortKey ?? order.key, isDescending: order.isDescending }, Math.max(offset, 0));
}

/** The file at the top of a static site that holds a template's deferred part. */
export function partFile(name: string): string {
  return `autols-${name}`;
}

export function partHref({ pageName, uri }: Listing, name: string): string {
  return pageName === undefined ? `?part=${name}` : '../'.repeat(segmentsOf(uri).length) + partFile(name);
}
