// Joins the filter, the column titles and the address to the table.
import { foldByNormalizing } from '../../platform/text/matching/folding';
import { compileFilter, narrows } from '../../platform/text/matching/filter';
import { keepInUrl, namesOrder } from './address';
import type { Page, WithExtras } from './deferred';
import { all, find, get, root, setField, worded } from './dom';
import { linkFormats } from './follow';
import { focusFirst, setUpKeys } from './keys';
import { setUpOpening } from './opening';
import { choose, isGrid, setUpViews } from './preferences';
import { orderOf, readTable, type Table } from './table';

/** How long typing has to rest before the address, and perhaps the server, hears of it. */
const SETTLE_AFTER = 250;

export function setUpListing(form: HTMLFormElement, page: Page, withExtras: WithExtras): void {
  const input = get('[name=q]', form) as HTMLInputElement;
  const summary = get('#summary');
  const isDeep = 'deep' in form.dataset;
  const wanted = (): string => foldByNormalizing(input.value.trim());
  let table: Table;
  let totals: ChildNode[];
  let settling = 0;
  const ownOrder = namesOrder() ? undefined : orderOf(get('#listing'));
  page.table = () => table;

  function adopt(element: HTMLElement, counts: HTMLElement): void {
    table = readTable(element);
    totals = [...counts.childNodes];
    const { rows } = table;
    if (find('th.checksum', element)) withExtras((extras) => extras.addCopyButtons(rows));
    for (const button of element.querySelectorAll<HTMLButtonElement>('th button')) {
      button.onclick = (event) => {
        // Back at this location's own order, the visitor has no wish any more.
        choose('order', button.value === ownOrder ? '' : button.value);
        if (table.isPaged) return;
        event.preventDefault();
        keepInUrl('sort', button.value);
        sort(button.value);
        show();
      };
    }
  }

  function sort(order: string): void {
    if (table.sort(order)) for (const other of all('#filter, #playlist')) setField(other, 'sort', order);
  }

  function show(isAtOnce = false): void {
    const { rows, query } = table;
    const text = wanted();
    const passes = compileFilter(text);
    table.show(text === query ? rows : rows.filter((row) => passes(row.folded)), isAtOnce);
    if (isGrid()) withExtras((extras) => extras.preview(table.shown));
    if (root.matches('.selecting')) withExtras((extras) => extras.refresh());
    // A button gives what the page shows, which a search has not widened unless the server has been asked.
    const isShallow = isDeep && text !== '' && (query === '' || 'shallow' in table.element.dataset);
    for (const other of all('#archive, .follow form')) {
      setField(other, 'q', input.value.trim());
      setField(other, 'search', isShallow ? 'off' : '');
    }
    linkFormats(withExtras);
    const matches = worded(form.dataset.matches, { shown: table.shown.length, total: rows.length });
    summary.replaceChildren(...(text === query ? totals : [matches]));
  }

  // Rows that the server left out, by its own filter or by paging, have to come from the server.
  async function settle(): Promise<void> {
    const text = input.value.trim();
    keepInUrl('q', text);
    if (table.isPaged || !narrows(wanted(), table.query)) await refetch();
  }

  async function refetch(): Promise<void> {
    const text = input.value.trim();
    const reply = await fetch(location.href, { headers: { Accept: 'text/html' } });
    const fetched = new DOMParser().parseFromString(await reply.text(), 'text/html');
    const fresh = find('#listing', fetched);
    if (text !== input.value.trim() || !fresh) return;
    table.element.replaceWith(fresh);
    adopt(fresh, get('#summary', fetched));
    keepOrder();
    show();
  }

  function keepOrder(): void {
    const { order } = root.dataset;
    if (!order || namesOrder() || order === orderOf(table.element)) return;
    if (!table.isPaged) {
      sort(order);
    } else if (find(`th.${CSS.escape(order.split('_')[0])}`)) {
      keepInUrl('sort', order);
      setField(form, 'sort', order);
      void refetch();
    }
  }

  input.oninput = () => {
    show();
    clearTimeout(settling);
    settling = setTimeout(() => void settle(), SETTLE_AFTER);
  };
  form.onsubmit = (event) => {
    if (isDeep || table.isPaged) return;
    event.preventDefault();
    focusFirst(table);
  };
  setUpKeys(input, () => table, withExtras);
  setUpViews(get('#views'), show);

  adopt(get('#listing'), summary);
  // In a static build the form starts hidden, and no server has read the address.
  if (form.hidden) {
    const asked = new URLSearchParams(location.search);
    input.value = asked.get('q') ?? '';
    sort(asked.get('sort') ?? '');
  }
  keepOrder();
  form.hidden = get('kbd', form).hidden = false;
  show(true);
  setUpOpening(page, withExtras);
}
