// Brings the list up to date after a change. It fetches the page again, and keeps the visitor's place: the filter, the
// order, the page of a paged list, the selection, the focus and the scroll position.
import type { Page } from '../../deferred';
import { find, get } from '../../dom';
import type { Selection } from '../../extras/selection';
import { hrefOf, type Row } from '../../rows';
import { isSameHref } from './names';
import { fetchPage } from './server';

export interface Refresh {
  /** `focus` is the href of the entry that is to get the focus. */
  now(focus?: string): Promise<void>;
  /**
   * Refreshes after a short pause, once for all the changes that are made during it. The page of `directory` is fetched
   * too, because Cache-Control may let the browser keep an old copy of it.
   */
  soon(directory?: string): void;
}

/** A slow list is fetched less often, so that it takes only a fraction of the time of a long upload. */
const pauseAfter = (duration: number): number => Math.min(Math.max(300, 5 * duration), 5000);

/** The viewer and the editor's fields belong to the present rows, so a refresh waits for them. */
const areRowsInUse = (): boolean => find('#viewer[open], .edited input:focus') !== null;

export function createRefresh(page: Page, selection: Selection): Refresh {
  let running = Promise.resolve();
  const otherDirectories = new Set<string>();
  let timer = 0;
  let lastDuration = 0;

  async function update(focus?: string): Promise<void> {
    const startedAt = performance.now();
    const listing = find('#listing');
    const fetched = await fetchPage(urlOfRows(listing));
    // Only a page of autols is used, and not a login page. The next change then tells the visitor what is wrong.
    if ('reason' in fetched || !find('#manage', fetched)) throw new Error('autols: cannot fetch the list again');
    // The filter may have fetched other rows meanwhile.
    if (areRowsInUse() || listing !== find('#listing')) {
      refresh.soon();
      return;
    }
    const previousPage = find('.rows tr', fetched) ? null : find('.pages [rel=prev]', fetched);
    if (previousPage) {
      history.replaceState(history.state, '', previousPage.getAttribute('href'));
      return update(focus);
    }
    if (listing && find('#listing', fetched)) showRows(fetched, focus);
    else if (!listing && find('.release', fetched)) showReleases(fetched);
    else location.reload();
    lastDuration = performance.now() - startedAt;
  }

  function showRows(fetched: Document, focus?: string): void {
    const before = page.table().shown;
    const selected = new Set(selection.selectedRows().map(hrefOf));
    const focusedIndex = before.findIndex(({ element }) => element.contains(document.activeElement));
    const scrolled = scrollY;
    const inView = rowsInView(before);

    page.show(fetched);
    const table = page.table();
    // All rows are added at once, or the page could be too short for its scroll position.
    table.show(table.shown, true);
    selection.refresh();
    selection.setSelected(
      table.rows.filter((row) => selected.has(hrefOf(row))),
      true,
    );
    // The editor puts its fields into the rows when it opens, so it is closed and opened again.
    const editButton = find('#edit[aria-pressed=true]');
    editButton?.click();
    editButton?.click();
    const rowByHref = new Map(table.shown.map((row) => [hrefOf(row), row]));
    scrollTo(scrollX, scrolled);
    // Rows may have come or gone above the screen, so a row that was in view is put back where it was.
    const anchor = scrolled > 0 ? inView.find(({ href }) => rowByHref.has(href)) : undefined;
    if (anchor) scrollBy(0, (rowByHref.get(anchor.href)?.element.getBoundingClientRect().top ?? 0) - anchor.top);

    const named = focus === undefined ? undefined : table.shown.find((row) => isSameHref(hrefOf(row), focus));
    const nearest = table.shown[Math.min(focusedIndex, table.shown.length - 1)] as Row | undefined;
    const formerlyFocused = focusedIndex < 0 ? undefined : (rowByHref.get(hrefOf(before[focusedIndex])) ?? nearest);
    (named ?? formerlyFocused)?.link.focus({ preventScroll: true });
  }

  const refresh: Refresh = {
    now: (focus) => (running = running.then(() => update(focus)).catch(console.error)),
    soon(directory) {
      if (directory) otherDirectories.add(directory);
      timer ||= setTimeout(() => {
        void running.then(() => {
          timer = 0;
          for (const href of otherDirectories) void fetchPage(`./${href}`);
          otherDirectories.clear();
          if (areRowsInUse()) refresh.soon();
          else void refresh.now();
        });
      }, pauseAfter(lastDuration));
    },
  };
  return refresh;
}

/**
 * Returns the URL that gives the same rows as the table has. The address may also hold a filter that was applied only
 * in the browser, for which the server would search the subdirectories.
 */
function urlOfRows(listing: HTMLElement | null): string {
  const url = new URL(location.href);
  if (!listing) return url.href;
  const { query, shallow } = listing.dataset;
  for (const name of ['q', 'search']) url.searchParams.delete(name);
  if (query) url.searchParams.set('q', query);
  if (shallow !== undefined) url.searchParams.set('search', 'off');
  // The server's cache overlooks a change in a subdirectory for `$autols_cache_ttl`. Only the arguments that it knows
  // are part of its key, and `name` is one that means nothing to a page.
  else if (query) url.searchParams.set('name', String(Date.now()));
  return url.href;
}

/** Only rows at some points of the window are measured, because measuring all would lay out the whole list. */
function rowsInView(rows: Row[]): { href: string; top: number }[] {
  const { left, width } = get('#listing').getBoundingClientRect();
  const elements = [0.3, 0.5, 0.7].flatMap((part) => document.elementsFromPoint(left + width / 4, innerHeight * part));
  return rows
    .filter(({ element }) => elements.includes(element))
    .map((row) => ({ href: hrefOf(row), top: row.element.getBoundingClientRect().top }));
}

/** The HTML is parsed again, because the release page's script has to run, and that of a fetched document does not. */
function showReleases(fetched: Document): void {
  const scrolled = scrollY;
  get('.release').replaceChildren(document.createRange().createContextualFragment(get('.release', fetched).innerHTML));
  get('#summary').replaceChildren(...get('#summary', fetched).childNodes);
  scrollTo(scrollX, scrolled);
}
