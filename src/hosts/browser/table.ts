// The table of the modern theme as an object that can sort its rows and show some of them. listing.ts decides when.
import { foldByNormalizing } from '../../platform/text/matching/folding';
import { findAll, create, find, get } from './dom';
import { comparisonFor, nameOrder } from './order';
import { readRows, type Row } from './rows';

/** Rows are put into <tbody> elements of this many, so that the browser can skip the layout of those off screen. */
const BLOCK_SIZE = 120;
/** This many rows are added to the page at a time. */
const ROWS_PER_SLICE = 6 * BLOCK_SIZE;

/** `rows` are all the rows that the server sent, and `shown` are those of them that match the filter. */
export interface Table {
  element: HTMLElement;
  /** Whether this is one page of several, so that sorting and filtering need the server. */
  isPaged: boolean;
  /** The filter that the server has already applied, folded for comparison. */
  query: string;
  rows: Row[];
  shown: Row[];
  /** Sorts `rows` by an order such as `size_desc`; `show` makes that visible. Returns false for an unknown column. */
  sort(order: string): boolean;
  /** Replaces the rows on the page. Unless `isAtOnce` is set, a long list is added in several steps. */
  show(rows: Row[], isAtOnce: boolean): void;
}

/** Returns the order that the column headers indicate, such as `name` or `size_desc`. */
export function orderOf(listing: HTMLElement): string | undefined {
  const header = find('[aria-sort]', listing);
  return header?.className.concat(header.matches('[aria-sort=descending]') ? '_desc' : '');
}

export function readTable(element: HTMLElement): Table {
  const rows = readRows(element);
  const sortedBy = get('th.name', element).getAttribute('aria-sort');
  const byName = nameOrder(sortedBy === 'ascending' ? 1 : sortedBy === 'descending' ? -1 : 0);
  let appendTimer = 0;

  // This adds the shown rows between two indexes. The rest follow on a timer, a slice at a time, so that the next
  // keystroke never has to wait for ten thousand rows.
  const appendRows = (from: number, to: number): void => {
    const { shown } = table;
    for (let start = from; start < Math.min(to, shown.length); start += BLOCK_SIZE) {
      const block = create('tbody', { className: 'rows block' });
      block.append(...shown.slice(start, start + BLOCK_SIZE).map((row) => row.element));
      get('table', element).append(block);
    }
    clearTimeout(appendTimer);
    if (to < shown.length) appendTimer = setTimeout(() => appendRows(to, to + ROWS_PER_SLICE), 20);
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
      const headers = findAll('th', element);
      if (!headers.some((header) => header.className === column)) return false;
      rows.sort(comparisonFor(column, isDescending, 'directoriesFirst' in element.dataset, byName));
      for (const header of headers) {
        const isChosen = header.className === column;
        if (isChosen) header.setAttribute('aria-sort', isDescending ? 'descending' : 'ascending');
        else header.removeAttribute('aria-sort');
        // The value of a sort button is the order that its next click asks for.
        (header.firstChild as HTMLButtonElement).value = header.className + (isChosen && !isDescending ? '_desc' : '');
      }
      return true;
    },
    show(shown, isAtOnce) {
      table.shown = shown;
      for (const block of findAll('.rows', element)) block.remove();
      appendRows(0, isAtOnce ? shown.length : ROWS_PER_SLICE);
      const emptyNotice = get('#nothing', element);
      emptyNotice.hidden = shown.length > 0;
      // The server leaves the "nothing matches" text out, because text browsers would show it even while it is hidden.
      if (!emptyNotice.hidden) emptyNotice.textContent ||= element.dataset.nothing ?? '';
    },
  };
  return table;
}
