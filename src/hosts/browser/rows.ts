import { foldByNormalizing } from '../../platform/text/matching/folding';
import { all, worded } from './dom';

export interface Row {
  element: HTMLElement;
  link: HTMLAnchorElement;
  cell(column: string): HTMLElement | undefined;
  /** Its place in the server's order. */
  index: number;
  name: string;
  /** The last step of the name, for the filter. */
  folded: string;
  isDirectory: boolean;
  size: number;
  date: number;
}

export function readRows(listing: HTMLElement): Row[] {
  // By the place of a cell: a selector for each of ten thousand rows would take seconds.
  const columns = all('th', listing).map((title) => title.className);
  return all('.rows tr', listing).map((element, index) => {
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

/** With a phrase for `hover`, the server's text stays. */
function showInLocalZone(cell: HTMLElement, hover: string | undefined): void {
  const date = new Date(Number(cell.dataset.t || NaN) * 1000);
  if (isNaN(date.getTime())) return;
  const clock = new Date(date.getTime() - date.getTimezoneOffset() * 6e4)
    .toISOString()
    .replace(/^\+0*|:\d\d\..*/g, '')
    .replace('T', ' ');
  if (hover !== undefined) cell.title = worded(hover, { time: clock });
  else cell.textContent = clock;
}

/** As the server wrote it: relative, and with every byte of the name. */
export function hrefOf({ link }: Row): string {
  return link.getAttribute('href') ?? '';
}
