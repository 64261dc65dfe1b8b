// The directory's own settings.
import type { Field } from '../../../../features/editing/state';
import { messageOf } from '../../../../platform/errors';
import { create, get } from '../../dom';
import type { Server } from './server';

function controlFor({ name, value, example, choices }: Field): HTMLInputElement | HTMLSelectElement {
  if (choices.length === 0)
    return create('input', { name, value, placeholder: example, autocomplete: 'off', spellcheck: false, dir: 'auto' });
  const select = create('select', { name });
  for (const choice of new Set(['', ...choices, value]))
    select.add(new Option(choice, choice, false, choice === value));
  return select;
}

/** One item of a list, with its quotes. */
const ITEM = /(?:[^\s='"<]+=)?(["']).*?\1(?=\s|$)|\S+/g;

/** Makes in `theirs` the changes that led from `base` to `mine`, so that both editors' items are in the list. */
function mergeLists(base: string, mine: string, theirs: string): string {
  const itemsOf = (list: string): string[] => list.match(ITEM) ?? [];
  const without = (items: string[], unwanted: string[]): string[] => {
    const rest = [...items];
    for (const item of unwanted) if (rest.includes(item)) rest.splice(rest.indexOf(item), 1);
    return rest;
  };
  const removed = without(itemsOf(base), itemsOf(mine));
  const removedByBoth = without(itemsOf(base), itemsOf(theirs));
  const added = without(itemsOf(mine), itemsOf(base));
  return [...without(itemsOf(theirs), without(removed, removedByBoth)), ...added].join(' ');
}

interface Shown {
  /** Its value is the one that the editor has been shown as saved. */
  field: Field;
  control: HTMLInputElement | HTMLSelectElement;
  /** Tells what someone else has saved in this field since the form was opened. */
  note: HTMLElement;
}

type Phrase = (text: string) => string;

function showOthersChange({ field, control, note }: Shown, theirs: string, savedByOther: Phrase): void {
  if (control.value === field.value) {
    if (control instanceof HTMLSelectElement && !['', ...field.choices].includes(theirs))
      control.add(new Option(theirs, theirs));
    control.value = theirs;
  } else if (field.isList) {
    control.value = mergeLists(field.value, control.value, theirs);
  }
  field.value = theirs;
  note.textContent = savedByOther(theirs);
}

export function openSettings(server: Server, notSaved: Phrase, savedByOther: Phrase): void {
  const dialog = get('#settings') as HTMLDialogElement;
  const alert = get('[role=alert]', dialog);
  const fields = (): Field[] => server.state.settings?.fields ?? [];
  const shown = fields().map((field): Shown => ({
    field: { ...field },
    control: controlFor(field),
    note: create('small', { id: `note-${field.name}` }),
  }));
  const storedIn = ({ field }: Shown): string => (fields().find(({ name }) => name === field.name) ?? field).value;
  const outdated = (): Shown[] => shown.filter((one) => storedIn(one) !== one.field.value);
  const rows = shown.flatMap(({ field, control, note }) => {
    const label = create('label', { textContent: field.label });
    control.setAttribute('aria-describedby', note.id);
    label.append(control);
    return [label, note];
  });
  get('.fields', dialog).replaceChildren(...rows);
  alert.textContent = '';
  get('[type=button]', dialog).onclick = () => dialog.close();

  let isSaving = false;
  get('form', dialog).onsubmit = (event) => {
    event.preventDefault();
    // After a double click, the second save would go over a change that the first one has only just found.
    if (isSaving) return;
    const changed = shown.filter(({ field, control }) => control.value !== field.value);
    if (changed.length === 0) {
      dialog.close();
      return;
    }
    isSaving = true;
    const valuesNow = (): Record<string, string> => {
      if (outdated().length > 0) throw new Error(savedByOther(outdated().map(storedIn).join(', ')));
      return Object.fromEntries(changed.map(({ control }) => [control.name, control.value]));
    };
    server.save('settings', valuesNow).then(
      () => location.reload(),
      (error: unknown) => {
        isSaving = false;
        for (const one of outdated()) showOthersChange(one, storedIn(one), savedByOther);
        alert.textContent = notSaved(messageOf(error));
      },
    );
  };
  dialog.showModal();
}
