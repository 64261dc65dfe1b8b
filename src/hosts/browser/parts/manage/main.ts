// The entry point of the part `manage.html`, which uploads, renames, moves and deletes. The page loads it at once, but
// only for a visitor whom `$autols_manage` allows something.
//
// An upload goes from incoming.ts (drop, paste, pickers) through sources.ts (reading folders) to queue.ts, which
// panel.ts shows. changes.ts has the other actions. Both talk to nginx through server.ts, and then call refresh.ts.
import type { Page } from '../../deferred';
import { find, findAll, get } from '../../dom';
import type { Selection } from '../../extras/selection';
import type { Row } from '../../rows';
import { offerPart } from '../offer';
import { createFolder, deleteRows, moveRows, renameRow } from './changes';
import { setUpIncoming } from './incoming';
import { setUpPanel } from './panel';
import { createRefresh, type Refresh } from './refresh';

export interface ManagePart {
  start(page: Page, selection: Selection): void;
}

function start(page: Page, selection: Selection): void {
  const actions = (get('#manage').dataset.actions ?? '').split(' ');
  const [mayUpload, mayMkdir] = [actions.includes('upload'), actions.includes('mkdir')];
  const refresh = createRefresh(page, selection);
  if (mayUpload) setUpIncoming(setUpPanel(mayMkdir, refresh));
  if (mayUpload || mayMkdir) setUpAddButton(mayUpload, mayMkdir, refresh);
  if (find('#listing') && find('#changes button')) setUpChanges(page, selection, refresh);
}

/** The button opens a menu, unless the visitor may do only one of the things in it. */
function setUpAddButton(mayUpload: boolean, mayMkdir: boolean, refresh: Refresh): void {
  const button = get('#add') as HTMLButtonElement;
  const menu = get('#add-menu') as HTMLDialogElement;
  const items = findAll('button', menu);
  const choices: Record<string, (() => void) | undefined> = {
    files: () => get('#pick-files').click(),
    folder: () => get('#pick-folder').click(),
    mkdir: () => void createFolder(refresh),
  };
  // A click beside the menu arrives here too, and only closes it.
  menu.onclick = ({ target }) => {
    menu.close();
    choices[(target as HTMLButtonElement).name]?.();
  };
  menu.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: items.length - 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    items[(items.indexOf(event.target as HTMLElement) + step) % items.length].focus();
  };
  const openMenu = (): void => {
    const { left, bottom } = button.getBoundingClientRect();
    menu.showModal();
    const margin = 6;
    menu.style.top = `${Math.min(bottom, innerHeight - menu.offsetHeight - 2 * margin) + margin}px`;
    menu.style.left = `${Math.min(left, document.documentElement.clientWidth - menu.offsetWidth - margin)}px`;
  };
  button.onclick = mayUpload && mayMkdir ? openMenu : () => choices[mayUpload ? 'files' : 'mkdir']?.();
  button.disabled = false;
}

/** Adds the buttons to the selection bar. Without a selection, their keys act on the row that has the focus. */
function setUpChanges(page: Page, selection: Selection, refresh: Refresh): void {
  const bar = get('#selection');
  get('.actions', bar).before(get('#changes'));
  const buttons = findAll('#changes button') as HTMLButtonElement[];
  const changes: Record<string, (rows: Row[], refresh: Refresh) => Promise<void>> = {
    rename: renameRow,
    move: moveRows,
    delete: deleteRows,
  };
  const fits = (name: string, rows: Row[]): boolean => (name === 'rename' ? rows.length === 1 : rows.length > 0);

  bar.addEventListener('refresh', () => {
    const rows = selection.selectedRows();
    for (const button of buttons) button.disabled = !fits(button.name, rows);
  });
  selection.refresh();
  for (const button of buttons) button.onclick = () => changes[button.name](selection.selectedRows(), refresh);
  document.addEventListener('keydown', (event) => {
    const target = event.target as Element;
    const name = buttons.find((button) => button.getAttribute('aria-keyshortcuts') === event.key)?.name;
    if (!name || event.ctrlKey || event.metaKey || event.altKey || find('dialog[open]')) return;
    if (target.matches('input:not([type=checkbox]), textarea, select, [contenteditable], #uploads *')) return;
    const selected = selection.selectedRows();
    const focused = page.table().shown.filter(({ element, link }) => link.href && element.contains(target));
    const rows = selected.length > 0 ? selected : focused;
    if (!fits(name, rows)) return;
    event.preventDefault();
    void changes[name](rows, refresh);
  });
}

offerPart('manage', { start });
