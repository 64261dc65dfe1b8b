// Connects the filter field, the sort buttons and the URL to the table of the modern theme.
//
// Sorting and filtering happen in the browser, on the rows that the page already has. Only if those are not enough,
// because the listing is paged or the server has filtered out rows that now match, is the page fetched again in the
// background and its table swapped in.
import { foldByNormalizing } from '../../platform/text/matching/folding';
import { compileFilter, isNarrowerFilter } from '../../platform/text/matching/filter';
import { setUrlArgument, urlSpecifiesOrder } from './url';
import type { Page, WithExtras } from './deferred';
import { findAll, find, get, root, setHiddenField, formatPhrase } from './dom';
import { updateFormatLinks } from './format-links';
import { focusFirstRow, setUpKeys } from './keys';
import { setUpViewerLinks } from './viewer-links';
import { savePreference, isGrid, setUpViews } from './preferences';
import { orderOf, readTable, type Table } from './table';

/** How long typing must pause before the filter is written to the URL and, if necessary, sent to the server. */
const TYPING_PAUSE_MS = 250;

/** `form` is the form around the filter field. */
export function setUpListing(form: HTMLFormElement, page: Page, withExtras: WithExtras): void {
  const input = get('[name=q]', form) as HTMLInputElement;
  const summary = get('#summary');
  // With `$autols_search`, submitting the form makes the server search the subdirectories too.
  const canSearch = 'deep' in form.dataset;
  const foldedFilter = (): string => foldByNormalizing(input.value.trim());
  let table: Table;
  // The server's summary is kept, so that it can be restored when the filter is again the one the server applied.
  let serverSummary: ChildNode[];
  let debounce = 0;
  // The location's default order is known only if the URL did not ask for another.
  const locationOrder = urlSpecifiesOrder() ? undefined : orderOf(get('#listing'));
  page.table = () => table;

  /** Takes over a table from the server, either the page's own or a fetched one, and sets up its sort buttons. */
  function adoptTable(element: HTMLElement, counts: HTMLElement): void {
    table = readTable(element);
    serverSummary = [...counts.childNodes];
    const { rows } = table;
    if (find('th.checksum', element)) withExtras((extras) => extras.addCopyButtons(rows));
    for (const button of element.querySelectorAll<HTMLButtonElement>('th button')) {
      button.onclick = (event) => {
        // Going back to the location's default order clears the visitor's preference.
        savePreference('order', button.value === locationOrder ? '' : button.value);
        // One page of several cannot be sorted here, so the button submits its form to the server.
        if (table.isPaged) return;
        event.preventDefault();
        setUrlArgument('sort', button.value);
        sort(button.value);
        showMatchingRows();
      };
    }
  }

  /** Sorts the rows, and puts the order into the forms whose results should have it too. */
  function sort(order: string): void {
    if (table.sort(order))
      for (const otherForm of findAll('#filter, #playlist')) setHiddenField(otherForm, 'sort', order);
  }

  /** Shows the rows that match the filter, and updates everything that depends on them. */
  function showMatchingRows(isAtOnce = false): void {
    const { rows, query } = table;
    const text = foldedFilter();
    const passes = compileFilter(text);
    table.show(text === query ? rows : rows.filter((row) => passes(row.folded)), isAtOnce);
    if (isGrid()) withExtras((extras) => extras.preview(table.shown));
    if (root.matches('.selecting')) withExtras((extras) => extras.refresh());
    // An archive, feed or playlist should hold what the page shows. A filter that was only applied here has not
    // searched the subdirectories, so `search=off` keeps the server from doing so for those.
    const isShallow = canSearch && text !== '' && (query === '' || 'shallow' in table.element.dataset);
    for (const otherForm of findAll('#archive, .follow form')) {
      setHiddenField(otherForm, 'q', input.value.trim());
      setHiddenField(otherForm, 'search', isShallow ? 'off' : '');
    }
    updateFormatLinks(withExtras);
    const matches = formatPhrase(form.dataset.matches, { shown: table.shown.length, total: rows.length });
    summary.replaceChildren(...(text === query ? serverSummary : [matches]));
  }

  /** Runs when typing pauses. Rows that the server left out, by its own filter or by paging, must be fetched. */
  async function onTypingPause(): Promise<void> {
    setUrlArgument('q', input.value.trim());
    if (table.isPaged || !isNarrowerFilter(foldedFilter(), table.query)) await refetch();
  }

  async function refetch(): Promise<void> {
    const text = input.value.trim();
    const reply = await fetch(location.href, { headers: { Accept: 'text/html' } });
    const fetched = new DOMParser().parseFromString(await reply.text(), 'text/html');
    // The reply is dropped if the visitor has changed the filter meanwhile, or if it is not a listing.
    if (text === input.value.trim() && find('#listing', fetched)) page.show(fetched);
  }

  page.show = (fetched) => {
    const element = get('#listing', fetched);
    table.element.replaceWith(element);
    adoptTable(element, get('#summary', fetched));
    restoreOrder();
    showMatchingRows();
  };

  /** Applies the order that the visitor chose on an earlier page, unless the URL asks for one. */
  function restoreOrder(): void {
    const { order } = root.dataset;
    if (!order || urlSpecifiesOrder() || order === orderOf(table.element)) return;
    if (!table.isPaged) {
      sort(order);
    } else if (find(`th.${CSS.escape(order.split('_')[0])}`)) {
      setUrlArgument('sort', order);
      setHiddenField(form, 'sort', order);
      void refetch();
    }
  }

  input.oninput = () => {
    showMatchingRows();
    // The filter can be used from far down the list, and the first matches must not stay above the screen.
    if (table.element.getBoundingClientRect().top < 0) form.closest('.card')?.scrollIntoView();
    clearTimeout(debounce);
    debounce = setTimeout(() => void onTypingPause(), TYPING_PAUSE_MS);
  };
  form.onsubmit = (event) => {
    if (canSearch || table.isPaged) return;
    event.preventDefault();
    focusFirstRow(table);
  };
  setUpKeys(input, () => table, withExtras);
  setUpViews(get('#views'), showMatchingRows);

  adoptTable(get('#listing'), summary);
  // In a static build the form starts hidden. No server has read the query there, so it is applied here.
  if (form.hidden) {
    const urlArguments = new URLSearchParams(location.search);
    input.value = urlArguments.get('q') ?? '';
    sort(urlArguments.get('sort') ?? '');
  }
  restoreOrder();
  form.hidden = get('kbd', form).hidden = false;
  showMatchingRows(true);
  setUpViewerLinks(page, withExtras);
}
