/** A part of every row: the same text for all of them, or one text per row. */
export type Column = string | string[];

/** Joins columns into rows. One native `concat` takes four columns, which is the cheapest way on njs. */
export function joinColumns(columns: Column[], rowCount: number): string[] {
  let literals = [''];
  let lists: string[][] = [];
  for (const column of columns) {
    if (typeof column === 'string') {
      literals[literals.length - 1] += column;
      continue;
    }
    if (lists.length === 4) {
      lists = [joinFour(literals, lists, rowCount)];
      literals = ['', ''];
    }
    lists.push(column);
    literals.push('');
  }
  if (lists.length === 1 && literals.join('') === '') return lists[0];
  return lists.length === 0 ? repeat(literals[0], rowCount) : joinFour(literals, lists, rowCount);
}

function joinFour(literals: string[], lists: string[][], rowCount: number): string[] {
  const blank = lists.length < 4 ? repeat('', rowCount) : [];
  const [a, b = blank, c = blank, d = blank] = lists;
  const [start, afterA, afterB = '', afterC = '', afterD = ''] = literals;
  return a.map((first, row) => start.concat(first, afterA, b[row], afterB, c[row], afterC, d[row], afterD));
}

export function repeat<T>(value: T, count: number): T[] {
  return new Array<T>(count).fill(value);
}
