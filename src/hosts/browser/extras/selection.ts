// Lets the visitor select rows with checkboxes, and runs the bar that copies their links or downloads them as an
// archive.
import { MAX_TAGS } from '../../../platform/text/hashing/name-tag';
import { copyText } from '../clipboard';
import type { Extras, Page } from '../deferred';
import { createCellInput, find, get, markPressed, root, formatPhrase } from '../dom';
import type { Row } from '../rows';
import { archiveArguments, downloadArchive } from './archive-link';

/** The bar, `#selection`, gets the event `refresh` whenever the selection may have changed. */
export interface Selection extends Pick<Extras, 'toggleSelecting' | 'tick' | 'refresh'> {
  selectedRows(): Row[];
  setSelected(rows: Row[], isOn: boolean): void;
}

export function setUpSelection(page: Page): Selection {
  const bar = get('#selection');
  const selectAll = get('input', bar) as HTMLInputElement;
  const [count, notice, copyButton] = ['label span', '.remark', '[name=copy]'].map((selector) => get(selector, bar));
  const downloadButtons = [...bar.querySelectorAll<HTMLButtonElement>('button[value]')];
  const { scope, selected, copied = '', tooMany, filesOnly = '' } = bar.dataset;
  const checkboxes = new WeakMap<Row, HTMLInputElement>();
  // The anchor is the row that was toggled last. A click with Shift selects the range from there.
  let anchor: Row | undefined;

  const isSelected = (row: Row): boolean => checkboxes.get(row)?.checked === true;
  // Under `$autols_archive files`, an archive holds neither directories nor the files in them.
  const canBeArchived = (row: Row): boolean => scope !== 'files' || !row.name.includes('/');
  const selectableRows = (): Row[] => page.table().shown.filter((row) => checkboxes.has(row));
  const selectedRows = (): Row[] => page.table().rows.filter(isSelected);

  function setSelected(rows: Row[], isOn: boolean): void {
    for (const row of rows) {
      const checkbox = checkboxes.get(row);
      if (checkbox) checkbox.checked = isOn;
      row.element.classList.toggle('ticked', checkbox?.checked === true);
    }
    refresh();
  }

  /** Selects or deselects a row or, with `isRange`, all shown rows between the anchor and that row. */
  function selectRowOrRange(row: Row, isOn: boolean, isRange: boolean): void {
    const rows = selectableRows();
    const ends = [rows.indexOf(row), isRange && anchor ? rows.indexOf(anchor) : -1];
    anchor = row;
    setSelected(ends.includes(-1) ? [row] : rows.slice(Math.min(...ends), Math.max(...ends) + 1), isOn);
  }

  function addCheckbox(row: Row): void {
    const checkbox = createCellInput(row.name, { type: 'checkbox', className: 'tick' });
    checkbox.onclick = (event) => selectRowOrRange(row, checkbox.checked, event.shiftKey);
    checkboxes.set(row, checkbox);
    row.link.after(checkbox);
  }

  /** Returns the row that a click selects. Checkboxes, fields and buttons in a row keep their own clicks. */
  function rowUnderPointer({ target }: MouseEvent): Row | undefined {
    if (bar.hidden) return undefined;
    const clicked = (target as Element).closest('input, button, tr');
    return selectableRows().find(({ element }) => element === clicked);
  }

  function argumentsOfArchive(): string | undefined {
    const [selection, selectable] = [selectedRows(), selectableRows()];
    return archiveArguments(
      selection.filter(canBeArchived),
      page.table(),
      selection.length === selectable.length && selectable.every(isSelected),
    );
  }

  /** Adds any missing checkboxes, and updates the bar to match the selection. */
  function refresh(): void {
    if (bar.hidden) return;
    for (const row of page.table().rows) if (!checkboxes.has(row) && row.link.href) addCheckbox(row);
    const rows = selectedRows();
    count.textContent = formatPhrase(selected, { count: rows.length });
    selectAll.checked = selectableRows().length > 0 && selectableRows().every(isSelected);
    selectAll.indeterminate = !selectAll.checked && rows.length > 0;
    const isTooMany = downloadButtons.length > 0 && argumentsOfArchive() === undefined;
    notice.textContent = isTooMany
      ? formatPhrase(tooMany, { limit: MAX_TAGS })
      : rows.every(canBeArchived)
        ? ''
        : filesOnly;
    copyButton.toggleAttribute('disabled', rows.length === 0);
    for (const button of downloadButtons) button.disabled = isTooMany || !rows.some(canBeArchived);
    bar.dispatchEvent(new Event('refresh'));
  }

  function toggleSelecting(): void {
    const hadFocus = document.activeElement?.matches('.tick, #selection *');
    bar.hidden = !root.classList.toggle('selecting');
    markPressed(get('#select'), !bar.hidden);
    setSelected(selectedRows(), false);
    if (bar.hidden && hadFocus) get('#select').focus();
  }

  selectAll.onclick = () => setSelected(selectAll.checked ? selectableRows() : selectedRows(), selectAll.checked);
  copyButton.onclick = async () => {
    const links = selectedRows().map(({ link }) => link.href);
    if (await copyText(links.join('\n'))) notice.textContent = copied;
  };
  for (const button of downloadButtons) {
    button.onclick = () => {
      const query = argumentsOfArchive() ?? '';
      downloadArchive(button.value, query).catch((error: unknown) => {
        console.error(error);
        // Without the part for downloads, the server is asked directly.
        location.assign(`?archive=${button.value}&${query}`);
      });
    };
  }
  // The capture phase comes before the page's own listener, which would open the viewer.
  document.addEventListener(
    'click',
    (event) => {
      // Enter on a link makes a click without a count. It still opens the entry, since the keyboard selects with "x".
      const row = event.detail > 0 ? rowUnderPointer(event) : undefined;
      if (!row) return;
      event.preventDefault();
      event.stopPropagation();
      selectRowOrRange(row, !isSelected(row), event.shiftKey);
    },
    true,
  );
  // A click with Shift would also select the text between the two rows.
  document.addEventListener('mousedown', (event) => {
    if (event.shiftKey && rowUnderPointer(event)) event.preventDefault();
  });
  get('.icon-close', bar).onclick = toggleSelecting;
  document.addEventListener('keydown', ({ key, defaultPrevented }) => {
    if (key === 'Escape' && !bar.hidden && !defaultPrevented && !find('dialog[open]')) toggleSelecting();
  });
  // The bar is moved to just after the list, so that the Tab key reaches it next.
  find('#listing')?.after(bar);

  return {
    toggleSelecting,
    refresh,
    selectedRows,
    setSelected,
    tick(row, isRange) {
      if (bar.hidden) toggleSelecting();
      selectRowOrRange(row, isRange || !isSelected(row), isRange);
    },
  };
}
