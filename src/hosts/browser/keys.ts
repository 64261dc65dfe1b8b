// The keyboard shortcuts of the modern theme. "/" focuses the filter and Escape clears it. The arrows, "j", "k", Home
// and End move between entries, Backspace goes to the parent directory, and "x" selects an entry.
import type { WithExtras } from './deferred';
import { findAll, find, rightArrowStep, root } from './dom';
import { isGrid } from './preferences';
import type { Table } from './table';

/** `input` is the filter field. `getTable` returns the current table, which a fetch from the server can replace. */
export function setUpKeys(input: HTMLInputElement, getTable: () => Table, withExtras: WithExtras): void {
  document.addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || find('dialog[open]')) return;
    const target = event.target as Element;
    if (event.key === 'Escape' && input.value) {
      event.preventDefault();
      input.value = '';
      input.dispatchEvent(new Event('input'));
    } else if (target.matches('input:not(.tick), textarea, select, [contenteditable]')) {
      // Keys typed in a field belong to that field, except that the down arrow leads from the filter to the rows.
      if (target !== input || event.key !== 'ArrowDown') return;
      event.preventDefault();
      focusFirstRow(getTable());
    } else if (event.key === '/') {
      event.preventDefault();
      input.focus();
      input.select();
    } else if (event.key.toLowerCase() === 'x') {
      const row = getTable().shown.find(({ element }) => element.contains(target));
      if (row) withExtras((extras) => extras.tick(row, event.shiftKey));
    } else {
      handleNavigationKey(event, input, getTable());
    }
  });
}

export function focusFirstRow({ shown }: Table): void {
  if (shown.length > 0) shown[0].link.focus();
}

/** Handles the keys that navigate. Moving up from the first entry focuses the filter. */
function handleNavigationKey(event: KeyboardEvent, input: HTMLInputElement, table: Table): void {
  const { element, shown } = table;
  const links = [...(isGrid() ? [] : findAll('.up a', element)), ...shown.map((row) => row.link)];
  // The parents are compared so that a focused checkbox counts as the link beside it.
  const focusedIndex = links.findIndex((link) => link.parentNode === document.activeElement?.parentNode);
  // The style sheet sets `--across` to the number of tiles in one row of the grid.
  const tilesPerRow = isGrid() ? Number(getComputedStyle(root).getPropertyValue('--across') || 6) : 1;
  const steps: Record<string, number | undefined> = {
    ArrowDown: tilesPerRow,
    j: 1,
    ArrowUp: -tilesPerRow,
    k: -1,
    Home: -focusedIndex,
    End: links.length - 1 - focusedIndex,
    ...(isGrid() && { ArrowRight: rightArrowStep(), ArrowLeft: -rightArrowStep() }),
  };
  const step = steps[event.key];
  // The down arrow moves the focus into the list only while the list's top has not been scrolled past. Further down the
  // page, such as in a README, it must go on scrolling.
  const mayEnterList = event.key === 'j' || (event.key === 'ArrowDown' && element.getBoundingClientRect().top >= 0);
  if (focusedIndex >= 0 && event.key === 'Backspace') find('.up a', element)?.click();
  if (step === undefined || (focusedIndex < 0 && !mayEnterList)) return;
  event.preventDefault();
  if (focusedIndex < 0) focusFirstRow(table);
  else (focusedIndex + step < 0 ? input : links[Math.min(focusedIndex + step, links.length - 1)]).focus();
}
