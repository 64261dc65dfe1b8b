// Reads the rows of the modern theme's table from the DOM, so that the page needs no second copy of its data as JSON.
import { foldByNormalizing } from '../../platform/text/matching/folding';
import { findAll, formatPhrase } from './dom';

export interface Row {
  element: HTMLElement;
  link: HTMLAnchorElement;
  /** Returns the row's cell in a column such as `size`, if the table has that column. */
  cell(column: string): HTMLElement | undefined;
  /** The row's position in the order in which the server sent the rows. */
  index: number;
  /** The text of the link. That of a directory ends in "/", and that of a search result can be a path. */
  name: string;
  /** The last segment of the name, folded for comparison with the filter. */
  folded: string;
  isDirectory: boolean;
  /** The size in bytes, or -1 if the page does not give one. */
  size: number;
  /** The modification time in seconds since 1970. Without one it is -1e15, which sorts before any real time. */
  date: number;
}

/** Reads the rows, and also rewrites their times in the visitor's time zone. */
export function readRows(listing: HTMLElement): Row[] {
  // Cells are found by their index, because a selector for each of ten thousand rows would take seconds.
  const columns = findAll('th', listing).map((header) => header.className);
  return findAll('.rows tr', listing).map((element, index) => {
    const cell = (column: string): HTMLElement | undefined =>
      element.children[columns.indexOf(column)] as HTMLElement | undefined;
    const link = cell('name')?.firstChild as HTMLAnchorElement;
    const name = link.text;
    const date = cell('date');
    for (const time of [date, cell('created')]) if (time) showInLocalZone(time, listing.dataset.fixedTimes);
    return {
      element,
      cell,
      link,
      index,
      name,
      folded: foldByNormalizing(name.replace(/\/$/, '').replace(/.*\//s, '')),
      isDirectory: name.endsWith('/'),
      size: Number(/\d+/.exec(cell('size')?.title ?? '') ?? -1),
      date: Number(date?.dataset.t || -1e15),
    };
  });
}

/**
 * Shows the time of a cell in the visitor's time zone. If the operator has set a time format or local time, there is a
 * phrase for `tooltip`. The server's text then stays, and the visitor's time goes into the tooltip.
 */
function showInLocalZone(cell: HTMLElement, tooltip: string | undefined): void {
  const date = new Date(Number(cell.dataset.t || NaN) * 1000);
  if (isNaN(date.getTime())) return;
  // `toISOString` prints UTC, so the time is shifted by the zone's offset first. The seconds are cut off.
  const formatted = new Date(date.getTime() - date.getTimezoneOffset() * 6e4)
    .toISOString()
    .replace(/^\+0*|:\d\d\..*/g, '')
    .replace('T', ' ');
  if (tooltip !== undefined) cell.title = formatPhrase(tooltip, { time: formatted });
  else cell.textContent = formatted;
}

/** Returns the href as the server wrote it: relative, and with every byte of the name, even one that is not UTF-8. */
export function hrefOf({ link }: Row): string {
  return link.getAttribute('href') ?? '';
}
