// Lets the visitor select rows with checkboxes, and runs the bar that copies their links or downloads them as an
// archive.
import { MAX_TAGS } from '../../../platform/text/hashing/name-tag';
import { copyText } from '../clipboard';
import type { Extras, Page } from '../deferred';
import { createField, find, get, markPressed, root, worded } from '../dom';
import type { Row } from '../rows';
import { archiveArguments } from './archive-link';

export function setUpSelection(page: Page): Pick<Extras, 'toggleSelecting' | 'tick' | 'refresh'> {
  const bar = get('#selection');
  const everything = get('input', bar) as HTMLInputElement;
  const [count, remark, copy] = ['label span', '.remark', '[name=copy]'].map((part) => get(part, bar));
  const downloads = [...bar.querySelectorAll<HTMLButtonElement>('button[value]')];
  const { scope, selected, copied = '', tooMany, filesOnly = '' } = bar.dataset;
  const boxes = new WeakMap<Row, HTMLInputElement>();
  // The anchor is the row that was toggled last. A click with Shift selects the range from there.
  let anchor: Row | undefined;

  const isTicked = (row: Row): boolean => boxes.get(row)?.checked === true;
  // Under `$autols_archive files`, an archive holds neither directories nor the files in them.
  const isArchived = (row: Row): boolean => scope !== 'files' || !row.name.includes('/');
  const shown = (): Row[] => page.table().shown.filter((row) => boxes.has(row));
  const ticked = (): Row[] => page.table().rows.filter(isTicked);

  function set(rows: Row[], isOn: boolean): void {
    for (const row of rows) {
      const box = boxes.get(row);
      if (box) box.checked = isOn;
      row.element.classList.toggle('ticked', box?.checked === true);
    }
    refresh();
  }

  /** Selects or deselects a row or, with `isRange`, all shown rows between the anchor and that row. */
  function choose(row: Row, isOn: boolean, isRange: boolean): void {
    const rows = shown();
    const ends = [rows.indexOf(row), isRange && anchor ? rows.indexOf(anchor) : -1];
    anchor = row;
    set(ends.includes(-1) ? [row] : rows.slice(Math.min(...ends), Math.max(...ends) + 1), isOn);
  }

  function addBox(row: Row): void {
    const box = createField(row.name, { type: 'checkbox', className: 'tick' });
    box.onclick = (event) => choose(row, box.checked, event.shiftKey);
    boxes.set(row, box);
    row.link.after(box);
  }

  function argumentsOfArchive(): string | undefined {
    const [all, onShow] = [ticked(), shown()];
    return archiveArguments(
      all.filter(isArchived),
      page.table(),
      all.length === onShow.length && onShow.every(isTicked),
    );
  }

  /** Adds any missing checkboxes, and updates the bar to match the selection. */
  function refresh(): void {
    if (bar.hidden) return;
    for (const row of page.table().rows) if (!boxes.has(row) && row.link.href) addBox(row);
    const rows = ticked();
    count.textContent = worded(selected, { count: rows.length });
    everything.checked = shown().length > 0 && shown().every(isTicked);
    everything.indeterminate = !everything.checked && rows.length > 0;
    const isTooMany = downloads.length > 0 && argumentsOfArchive() === undefined;
    remark.textContent = isTooMany ? worded(tooMany, { limit: MAX_TAGS }) : rows.every(isArchived) ? '' : filesOnly;
    copy.toggleAttribute('disabled', rows.length === 0);
    for (const button of downloads) button.disabled = isTooMany || !rows.some(isArchived);
  }

  function toggleSelecting(): void {
    const hadFocus = document.activeElement?.matches('.tick, #selection *');
    bar.hidden = !root.classList.toggle('selecting');
    markPressed(get('#select'), !bar.hidden);
    set(ticked(), false);
    if (bar.hidden && hadFocus) get('#select').focus();
  }

  everything.onclick = () => set(everything.checked ? shown() : ticked(), everything.checked);
  copy.onclick = async () => {
    const links = ticked().map(({ link }) => link.href);
    if (await copyText(links.join('\n'))) remark.textContent = copied;
  };
  for (const button of downloads)
    button.onclick = () => location.assign(`?archive=${button.value}&${argumentsOfArchive() ?? ''}`);
  get('.icon-close', bar).onclick = toggleSelecting;
  document.addEventListener('keydown', ({ key, defaultPrevented }) => {
    if (key === 'Escape' && !bar.hidden && !defaultPrevented && !find('dialog[open]')) toggleSelecting();
  });
  // The bar is moved to just after the list, so that the Tab key reaches it next.
  find('#listing')?.after(bar);

  return {
    toggleSelecting,
    refresh,
    tick(row, isRange) {
      if (bar.hidden) toggleSelecting();
      choose(row, isRange || !isTicked(row), isRange);
    },
  };
}
