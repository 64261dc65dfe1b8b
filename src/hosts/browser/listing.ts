// Joins the filter, the column titles and the address to the table.
import { foldByNormalizing } from '../../platform/text/folding';
import { compileFilter, narrows } from '../../platform/text/words';
import { deferExtras, type Page } from './deferred';
import { create, find, get, worded } from './dom';
import { focusFirst, setUpKeys } from './keys';
import { setUpOpening } from './opening';
import { isGrid, setUpViews } from './preferences';
import { readTable, type Table } from './table';

/** How long typing has to rest before the address, and perhaps the server, hears of it. */
const SETTLE_AFTER = 250;

function keepInUrl(name: 'sort' | 'q', value: string): void {
  const url = new URL(location.href);
  for (const outdated of name === 'sort' ? [name, 'order', 'O', 'C'] : [name, 'offset'])
    url.searchParams.delete(outdated);
  if (value) url.searchParams.set(name, value);
  history.replaceState(history.state, '', url.href);
}

export function setUpListing(form: HTMLFormElement): void {
  const input = get('[name=q]', form) as HTMLInputElement;
  const summary = get('#summary');
  const isDeep = 'deep' in form.dataset;
  const wanted = (): string => foldByNormalizing(input.value.trim());
  let table: Table;
  let totals: ChildNode[];
  let settling = 0;
  const page: Page = { table: () => table };
  const withExtras = deferExtras(page);

  function adopt(element: HTMLElement, counts: HTMLElement): void {
    table = readTable(element);
    totals = [...counts.childNodes];
    for (const button of element.querySelectorAll<HTMLButtonElement>('th button')) {
      button.onclick = (event) => {
        if (table.isPaged) return;
        event.preventDefault();
        keepInUrl('sort', button.value);
        sort(button.value);
        show();
      };
    }
  }

  function sort(order: string): void {
    if (!table.sort(order)) return;
    const field = find('[name=sort]', form) ?? form.appendChild(create('input', { type: 'hidden', name: 'sort' }));
    field.setAttribute('value', order);
  }

  function show(isAtOnce = false): void {
    const { rows, query } = table;
    const text = wanted();
    const passes = compileFilter(text);
    table.show(text === query ? rows : rows.filter((row) => passes(row.folded)), isAtOnce);
    if (isGrid()) withExtras((extras) => extras.preview(table.shown));
    const matches = worded(form.dataset.matches, { shown: table.shown.length, total: rows.length });
    summary.replaceChildren(...(text === query ? totals : [matches]));
  }

  // Rows that the server left out, by its own filter or by paging, have to come from the server.
  async function settle(): Promise<void> {
    const text = input.value.trim();
    keepInUrl('q', text);
    if (!table.isPaged && narrows(wanted(), table.query)) return;
    const reply = await fetch(location.href, { headers: { Accept: 'text/html' } });
    const fetched = new DOMParser().parseFromString(await reply.text(), 'text/html');
    const fresh = find('#listing', fetched);
    if (text !== input.value.trim() || !fresh) return;
    table.element.replaceWith(fresh);
    adopt(fresh, get('#summary', fetched));
    show();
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
  setUpKeys(input, () => table);
  setUpViews(get('#views'), show);

  adopt(get('#listing'), summary);
  // In a static build the form starts hidden, and no server has read the address.
  if (form.hidden) {
    const asked = new URLSearchParams(location.search);
    input.value = asked.get('q') ?? '';
    sort(asked.get('sort') ?? '');
  }
  form.hidden = get('kbd', form).hidden = false;
  show(true);
  setUpOpening(page, withExtras);
}
