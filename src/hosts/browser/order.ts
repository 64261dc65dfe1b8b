// Compares rows, for sorting in the browser. The orders must be the same as the server's (listing/order/), and a
// property test checks that they are.
import { foldByNormalizing } from '../../platform/text/matching/folding';
import type { Row } from './rows';

type Comparison = (a: Row, b: Row) => number;

/**
 * Returns a key that sorts "file2" before "file10" when compared as text. Each run of digits loses its leading zeros
 * and gets its length in front. A length of 9 or more is written as 9000 plus the length, so that it sorts last.
 */
export function naturalKey(name: string): string {
  return foldByNormalizing(name).replace(/\d+/g, (run) => {
    const digits = run.replace(/^0+/, '');
    return String(digits.length < 9 ? digits.length : 9000 + digits.length) + digits;
  });
}

/**
 * Shifts UTF-16 code units so that `<` compares by code point, as the server does. Otherwise surrogates, which stand
 * for the highest code points, would come before U+E000.
 */
function toCodePointOrder(text: string): string {
  return text.replace(/[\ud800-\uffff]/g, (unit) =>
    String.fromCharCode(unit.charCodeAt(0) + (unit < '\ue000' ? 0x2000 : -0x800)),
  );
}

/** Compares rows by a text, which is computed only once for each row. */
function byText(textOf: (row: Row) => string): Comparison {
  const keys: (string | undefined)[] = [];
  const keyOf = (row: Row): string => (keys[row.index] ??= toCodePointOrder(textOf(row)));
  return (a, b) => (keyOf(a) < keyOf(b) ? -1 : keyOf(a) > keyOf(b) ? 1 : 0);
}

/**
 * Returns the comparison by name. `direction` is 1 or -1 if the server sorted by name, ascending or descending. Its
 * order is then reused, since the operator may have chosen another than the natural one. With 0, names are compared in
 * natural order.
 */
export function nameOrder(direction: number): Comparison {
  if (direction !== 0) return (a, b) => direction * (a.index - b.index);
  return byText(({ name }) => {
    const bare = name.replace(/\/$/, '');
    return `${naturalKey(bare)}\0${bare}`;
  });
}

/** Returns the creation time in seconds. A row without one sorts before all others. */
const creationTime = (row: Row): number => Number(row.cell('created')?.dataset.t || -1e15);

/** Returns the comparison for a column. Rows that are equal in it are ordered by name, always ascending. */
export function comparisonFor(
  column: string,
  isDescending: boolean,
  directoriesFirst: boolean,
  byName: Comparison,
): Comparison {
  const byColumn: Comparison =
    column === 'name'
      ? byName
      : column === 'size' || column === 'date'
        ? (a, b) => a[column] - b[column]
        : column === 'created'
          ? (a, b) => creationTime(a) - creationTime(b)
          : byText((row) => (row.cell(column)?.textContent ?? '').toLowerCase());
  return (a, b) =>
    (directoriesFirst && Number(b.isDirectory) - Number(a.isDirectory)) ||
    (isDescending ? byColumn(b, a) : byColumn(a, b)) ||
    byName(a, b);
}
