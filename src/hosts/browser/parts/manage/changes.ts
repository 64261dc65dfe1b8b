// Creates a folder, and renames, moves and deletes entries. Each asks in a dialog first, and reports there what fails.
import { hrefOf, type Row } from '../../rows';
import { chooseDestination } from './destination';
import { listEntries, openDialog, type Dialog } from './dialog';
import { encodeName, isSameHref, isUsableName, splitPath, stemLength } from './names';
import { describe, phrase } from './phrases';
import type { Refresh } from './refresh';
import { fetchPage, makeDirectory, move, remove, serverPath, type Outcome } from './server';

/** Asks for a name until `apply` succeeds with it, and returns it encoded. Returns undefined if the visitor cancels. */
async function askForName(
  title: string,
  [value, selectedLength]: [string, number],
  apply: (encoded: string) => Promise<Outcome>,
): Promise<string | undefined> {
  const dialog = openDialog({ title, action: phrase('save') });
  const { input } = dialog;
  Object.assign(input, { hidden: false, value });
  input.focus();
  input.setSelectionRange(0, selectedLength);
  while (await dialog.confirmed()) {
    const name = input.value === value ? value : input.value.trim();
    dialog.error.textContent = '';
    const failure = isUsableName(name) ? await apply(encodeName(name)) : { reason: 'name' };
    if (!failure) {
      dialog.close();
      return encodeName(name);
    }
    if (!dialog.isOpen()) break;
    dialog.error.textContent = describe(failure);
    input.focus();
  }
  return undefined;
}

export async function createFolder(refresh: Refresh): Promise<void> {
  const name = await askForName(phrase('newFolder'), ['', 0], (encoded) => makeDirectory(`${encoded}/`));
  if (name) await refresh.now(`${name}/`);
}

export async function renameRow([row]: Row[], refresh: Refresh): Promise<void> {
  const href = hrefOf(row);
  const oldName = splitPath(row.name)[1].replace(/\/$/, '');
  // A search result stays in its own directory.
  const hrefFor = (encoded: string): string => splitPath(href)[0] + encoded + (row.isDirectory ? '/' : '');
  const name = await askForName(
    phrase('rename'),
    [oldName, row.isDirectory ? oldName.length : stemLength(oldName)],
    async (encoded) => (isSameHref(hrefFor(encoded), href) ? undefined : move(href, hrefFor(encoded))),
  );
  if (name) await refresh.now(hrefFor(name));
}

const summaryOf = (rows: Row[]): string =>
  rows.length > 1 ? phrase('selected', { count: rows.length }) : rows[0].name;

export async function moveRows(rows: Row[], refresh: Refresh): Promise<void> {
  const dialog = openDialog({ title: phrase('move'), message: summaryOf(rows), action: phrase('moveHere') });
  const destination = await chooseDestination(dialog, rows.map(hrefOf));
  if (destination === undefined) return;
  await changeEach(rows, dialog, phrase('move'), refresh, async (href) => {
    const newHref = destination + splitPath(href)[1];
    return isSameHref(serverPath(href), serverPath(newHref)) ? undefined : move(href, newHref);
  });
  // Browsing has put the destination's page into the browser's cache, where Cache-Control may keep it.
  await fetchPage(`./${destination}`);
}

export async function deleteRows(rows: Row[], refresh: Refresh): Promise<void> {
  const title = phrase('delete');
  const dialog = openDialog({
    title: rows.length > 1 ? `${title} (${rows.length})` : title,
    message: phrase('deleteWarning'),
    action: title,
    isDangerous: true,
  });
  listEntries(
    dialog,
    rows.map(({ name, isDirectory }) => [name, isDirectory ? phrase('deleteContents') : '']),
  );
  if (!(await dialog.confirmed())) return;
  await changeEach(rows, dialog, title, refresh, async (href) => {
    const failure = await remove(href);
    // The server says `name` of any entry that it protects, but here the visitor has not chosen a name.
    return failure?.reason === 'name' ? { reason: 'notAllowed' } : failure;
  });
}

/** Changes one entry after the other, until the visitor closes the dialog. Then it names each entry that has failed. */
async function changeEach(
  rows: Row[],
  dialog: Dialog,
  title: string,
  refresh: Refresh,
  change: (href: string) => Promise<Outcome>,
): Promise<void> {
  const failures: [string, string][] = [];
  const changed = new Set<string>();
  // Search results can include both a directory and what is in it, which goes along with the directory.
  const hasGoneAlong = (href: string): boolean =>
    href !== '' && (changed.has(href) || hasGoneAlong(splitPath(href)[0]));
  const outermostFirst = [...rows].sort((a, b) => a.name.split(/\/./).length - b.name.split(/\/./).length);
  let failure: Outcome;
  Object.assign(dialog.bar, { hidden: false, value: 0, max: rows.length });
  dialog.submit.disabled = dialog.list.inert = true;
  for (const row of outermostFirst) {
    if (!dialog.isOpen()) break;
    dialog.bar.value++;
    if (hasGoneAlong(hrefOf(row))) continue;
    // Without a login, each further request could make the browser ask for the password again.
    if (failure?.reason !== 'loggedOut') failure = await change(hrefOf(row));
    if (failure) failures.push([row.name, describe(failure)]);
    else changed.add(hrefOf(row));
  }
  dialog.list.inert = false;
  dialog.close();
  await refresh.now();
  if (failures.length > 0) listEntries(openDialog({ title, message: phrase('notChanged') }), failures, 'failed');
}
