// The same orders as the server's, which a test holds them to.
import { foldByNormalizing } from '../../platform/text/matching/folding';
import type { Row } from './rows';

type Comparison = (a: Row, b: Row) => number;

/** Each run of digits loses its leading zeros and gains its length in front. */
export function naturalKey(name: string): string {
  return foldByNormalizing(name).replace(/\d+/g, (run) => {
    const digits = run.replace(/^0+/, '');
    return String(digits.length < 9 ? digits.length : 9000 + digits.length) + digits;
  });
}

/** By code point. In UTF-16, surrogates would come before U+E000. */
function comparable(text: string): string {
  return text.replace(/[\ud800-\uffff]/g, (unit) =>
    String.fromCharCode(unit.charCodeAt(0) + (unit < '\ue000' ? 0x2000 : -0x800)),
  );
}

function byText(textOf: (row: Row) => string): Comparison {
  const keys: (string | undefined)[] = [];
  const keyOf = (row: Row): string => (keys[row.index] ??= comparable(textOf(row)));
  return (a, b) => (keyOf(a) < keyOf(b) ? -1 : keyOf(a) > keyOf(b) ? 1 : 0);
}

/** If the server sorted by name, in the `direction` 1 or -1, its order is the one to keep. */
export function nameOrder(direction: number): Comparison {
  if (direction !== 0) return (a, b) => direction * (a.index - b.index);
  return byText(({ name }) => {
    const bare = name.replace(/\/$/, '');
    return `${naturalKey(bare)}\0${bare}`;
  });
}

const birthOf = (row: Row): number => Number(row.cell('created')?.dataset.t || -1e15);

export function comparisonFor(column: string, isDescending: boolean, groups: boolean, byName: Comparison): Comparison {
  const byColumn: Comparison =
    column === 'name'
      ? byName
      : column === 'size' || column === 'date'
        ? (a, b) => a[column] - b[column]
        : column === 'created'
          ? (a, b) => birthOf(a) - birthOf(b)
          : byText((row) => (row.cell(column)?.textContent ?? '').toLowerCase());
  return (a, b) =>
    (groups && Number(b.isDirectory) - Number(a.isDirectory)) ||
    (isDescending ? byColumn(b, a) : byColumn(a, b)) ||
    byName(a, b);
}
