import { COLUMN_NAMES } from './choices';

export const ORDER_NAMES = ['name', 'natural', 'version', ...COLUMN_NAMES.slice(1)] as const;

export type SortKey = (typeof ORDER_NAMES)[number];

/** The orders that need nothing but the name. */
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
