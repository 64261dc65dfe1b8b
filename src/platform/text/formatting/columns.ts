// Joins columns of texts into rows. Output is made a column at a time, because on njs a few native calls over whole
// arrays are far cheaper than code that runs for each row.
import { LONGEST_FLAT_ARRAY } from '../../engine/arrays';

/** A part of every row: the same text for all of them, or one text per row. */
export type Column = string | string[];

/** Returns the per-row columns as `lists`, and the shared texts before, between and after them as `literals`. */
function separateLiterals(columns: Column[]): { literals: string[]; lists: string[][] } {
  const literals: string[] = [];
  const lists: string[][] = [];
  let shared: string[] = [];
  for (const column of columns) {
    if (typeof column === 'string') {
      shared.push(column);
    } else {
      literals.push(shared.join(''));
      lists.push(column);
      shared = [];
    }
  }
  literals.push(shared.join(''));
  return { literals, lists };
}

/** Returns one text for each row. It joins four columns at a time in one native `concat`, the cheapest way on njs. */
export function joinColumns(columns: Column[], rowCount: number): string[] {
  const { literals, lists } = separateLiterals(columns);
  if (lists.length === 0) return repeat(literals[0], rowCount);
  if (lists.length === 1)
    return literals.join('') === '' ? lists[0] : lists[0].map((text) => literals[0].concat(text, literals[1]));
  const blank = lists.length < 4 ? repeat('', rowCount) : [];
  const [a, b, c = blank, d = blank] = lists;
  const [start, afterA, afterB, afterC = '', afterD = ''] = literals;
  const joined = a.map((first, row) => start.concat(first, afterA, b[row], afterB, c[row], afterC, d[row], afterD));
  if (lists.length <= 4) return joined;
  const rest: Column[] = [joined];
  for (let index = 4; index < lists.length; index++) rest.push(lists[index], literals[index + 1]);
  return joinColumns(rest, rowCount);
}

/**
 * Returns a function that joins columns into one text for all rows. It makes no string per row, and reuses
 * its array from batch to batch, since the built-in engine frees nothing until the reply is sent.
 */
export function batchJoiner(separator: string): (columns: Column[], rowCount: number) => string {
  let cells: string[] = [];
  return (columns, rowCount) => {
    const { literals, lists } = separateLiterals(columns);
    const width = 2 * lists.length;
    const size = width * rowCount;
    if (size === 0 || size >= LONGEST_FLAT_ARRAY) return joinColumns(columns, rowCount).join(separator);
    if (cells.length !== size + 1) cells = repeat('', size + 1);
    // The array holds the first literal, and then each row's values, each followed by the literal that comes after it.
    const target = cells;
    lists.forEach((list, index) => {
      const after = index < lists.length - 1 ? literals[index + 1] : literals[index + 1] + separator + literals[0];
      for (let row = 0, at = 2 * index + 1; row < rowCount; row++, at += width) {
        target[at] = list[row];
        target[at + 1] = after;
      }
    });
    target[0] = literals[0];
    target[size] = literals[lists.length];
    return target.join('');
  };
}

/** Returns an array that holds `value` `count` times. */
export function repeat<T>(value: T, count: number): T[] {
  return new Array<T>(count).fill(value);
}
