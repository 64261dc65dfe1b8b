import { foldByNormalizing } from '../../platform/text/matching/folding';
import { all, create, find, get } from './dom';
import { comparisonFor, nameOrder } from './order';
import { readRows, type Row } from './rows';

const BLOCK_SIZE = 120;
const FIRST_ROWS = 6 * BLOCK_SIZE;

/** The rows that the server sent, and those of them that are on show. */
export interface Table {
  element: HTMLElement;
  isPaged: boolean;
  /** The filter that the server has applied, folded. */
  query: string;
  rows: Row[];
  shown: Row[];
  /** Returns false if there is no such column. */
  sort(order: string): boolean;
  show(rows: Row[], isAtOnce: boolean): void;
}

export function orderOf(listing: HTMLElement): string | undefined {
  const title = find('[aria-sort]', listing);
  return title?.className.concat(title.matches('[aria-sort=descending]') ? '_desc' : '');
}

export function readTable(element: HTMLElement): Table {
  const rows = readRows(element);
  const sortedBy = get('th.name', element).getAttribute('aria-sort');
  const byName = nameOrder(sortedBy === 'ascending' ? 1 : sortedBy === 'descending' ? -1 : 0);
  let appending = 0;

  // The rest follows in slices, so that the next keystroke never waits for ten thousand rows.
  const append = (from: number, to: number): void => {
    const { shown } = table;
    for (let start = from; start < Math.min(to, shown.length); start += BLOCK_SIZE) {
      const block = create('tbody', { className: 'rows block' });
      block.append(...shown.slice(start, start + BLOCK_SIZE).map((row) => row.element));
      get('table', element).append(block);
    }
    clearTimeout(appending);
    if (to < shown.length) appending = setTimeout(() => append(to, to + FIRST_ROWS), 20);
  };

  const table: Table = {
    element,
    isPaged: 'paged' in element.dataset,
    query: foldByNormalizing(element.dataset.query ?? ''),
    rows,
    shown: rows,
    sort(order) {
      const column = order.split('_')[0];
      const isDescending = order !== column;
      const titles = all('th', element);
      if (!titles.some((title) => title.className === column)) return false;
      rows.sort(comparisonFor(column, isDescending, 'directoriesFirst' in element.dataset, byName));
      for (const title of titles) {
        const isChosen = title.className === column;
        if (isChosen) title.setAttribute('aria-sort', isDescending ? 'descending' : 'ascending');
        else title.removeAttribute('aria-sort');
        (title.firstChild as HTMLButtonElement).value = title.className + (isChosen && !isDescending ? '_desc' : '');
      }
      return true;
    },
    show(shown, isAtOnce) {
      table.shown = shown;
      for (const block of all('.rows', element)) block.remove();
      append(0, isAtOnce ? shown.length : FIRST_ROWS);
      const nothing = get('#nothing', element);
      nothing.hidden = shown.length > 0;
      // Text browsers would show it even while it is hidden, so the server leaves it out.
      if (!nothing.hidden) nothing.textContent ||= element.dataset.nothing ?? '';
    },
  };
  return table;
}
