// On the built-in engine, `map`, `filter`, `concat` and `slice` turn a result of more than 32,760 items
// into a hash table that is many times slower, and before njs 1.0.0 `slice` also gets it wrong.
// Arrays grown by `push` stay flat, so lists that can be as long as a directory go through these.

export const LONGEST_FLAT_ARRAY = 32760;

export function appendAll<T>(target: T[], items: readonly T[]): T[] {
  for (const item of items) target.push(item);
  return target;
}

export function concatAll<T>(first: readonly T[], second: readonly T[]): T[] {
  return appendAll(appendAll([], first), second);
}

export function filterLong<T>(items: readonly T[], keep: (item: T) => boolean): T[] {
  const kept: T[] = [];
  for (const item of items) if (keep(item)) kept.push(item);
  return kept;
}

export function sliceLong<T>(items: readonly T[], from: number, to: number): T[] {
  const end = Math.min(to, items.length);
  if (end - from <= LONGEST_FLAT_ARRAY) return items.slice(from, end);
  const part: T[] = [];
  for (let index = from; index < end; index++) part.push(items[index]);
  return part;
}

/** The built-in engine has no Map. Without a prototype, "constructor" is a key like any other. */
export type Dictionary<T> = Record<string, T | undefined>;

export function dictionary<T>(): Dictionary<T> {
  return Object.create(null) as Dictionary<T>;
}

/** Looks a name from outside up in an object literal, without finding what the literal inherits. */
export function lookUp<T>(table: Record<string, T>, name: string): T | undefined {
  return Object.prototype.hasOwnProperty.call(table, name) ? table[name] : undefined;
}
