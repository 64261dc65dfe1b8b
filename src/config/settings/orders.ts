// Names the orders that a listing can be sorted in, and converts between an order and its text, such as `size_desc`.
import { COLUMN_NAMES } from './choices';

/** There are three ways to sort by name, and one order for each of the other columns. */
export const ORDER_NAMES = ['name', 'natural', 'version', ...COLUMN_NAMES.slice(1)] as const;

export type SortKey = (typeof ORDER_NAMES)[number];

/** These orders need nothing but the name, so sorting by them takes no stat. */
export type NameKey = 'name' | 'natural' | 'version';

export interface Order {
  key: SortKey;
  isDescending: boolean;
}

export function isNameKey(key: SortKey): key is NameKey {
  return key === 'name' || key === 'natural' || key === 'version';
}

export function parseOrder(text: string): Order | undefined {
  const isDescending = text.endsWith('_desc');
  const key = ORDER_NAMES.find((name) => name === (isDescending ? text.slice(0, -5) : text));
  return key && { key, isDescending };
}

export function orderName(order: Order): string {
  return order.isDescending ? `${order.key}_desc` : order.key;
}
