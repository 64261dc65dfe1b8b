// The dialog that edits a directory's own settings, which are stored in its `.autols` file.
//
// If someone else has saved while the dialog was open, the save fails once. The dialog then shows their changes, merged
// with the visitor's where that is possible, and the visitor can save again.
import type { Field } from '../../../../features/editing/state';
import { messageOf } from '../../../../platform/errors';
import { create, get } from '../../dom';
import type { EditClient } from './server';

/** Creates a text input, or a select for a setting with fixed choices. A stored value is always among the options. */
function createControl({ name, value, example, choices }: Field): HTMLInputElement | HTMLSelectElement {
  if (choices.length === 0)
    return create('input', { name, value, placeholder: example, autocomplete: 'off', spellcheck: false, dir: 'auto' });
  const select = create('select', { name });
  for (const choice of new Set(['', ...choices, value]))
    select.add(new Option(choice, choice, false, choice === value));
  return select;
}

/** Matches one item of a list. An item that is quoted, or whose value after a "=" is quoted, may contain spaces. */
const LIST_ITEM = /(?:[^\s='"<]+=)?(["']).*?\1(?=\s|$)|\S+/g;

/**
 * Merges three ways: applies to `theirs` the changes that led from `base` to `mine`, so that both people's changes are
 * kept.
 */
function mergeLists(base: string, mine: string, theirs: string): string {
  const itemsOf = (list: string): string[] => list.match(LIST_ITEM) ?? [];
  const without = (items: string[], unwanted: string[]): string[] => {
    const rest = [...items];
    for (const item of unwanted) if (rest.includes(item)) rest.splice(rest.indexOf(item), 1);
    return rest;
  };
  const removed = without(itemsOf(base), itemsOf(mine));
  const removedByThem = without(itemsOf(base), itemsOf(theirs));
  const added = without(itemsOf(mine), itemsOf(base));
  return [...without(itemsOf(theirs), without(removed, removedByThem)), ...added].join(' ');
}

/** One setting in the dialog. */
interface FormField {
  /** A copy of the server's field. Its `value` is the stored value as the visitor last saw it. */
  field: Field;
  control: HTMLInputElement | HTMLSelectElement;
  /** This element shows what someone else has saved in the field since the dialog was opened. */
  note: HTMLElement;
}

/** Fills a text into a translated message. */
type Phrase = (text: string) => string;

/**
 * Shows the value that someone else has saved. It replaces the content of a field that the visitor has not changed, and
 * is merged into a changed list. Any other changed field keeps the visitor's text.
 */
function showOthersChange({ field, control, note }: FormField, theirs: string, savedByOther: Phrase): void {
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

export function openSettings(server: EditClient, notSaved: Phrase, savedByOther: Phrase): void {
  const dialog = get('#settings') as HTMLDialogElement;
  const alert = get('[role=alert]', dialog);
  const fields = (): Field[] => server.state.settings?.fields ?? [];
  const formFields = fields().map((field): FormField => ({
    field: { ...field },
    control: createControl(field),
    note: create('small', { id: `note-${field.name}` }),
  }));
  const storedValue = ({ field }: FormField): string =>
    (fields().find(({ name }) => name === field.name) ?? field).value;
  const outdatedFields = (): FormField[] =>
    formFields.filter((formField) => storedValue(formField) !== formField.field.value);
  const rows = formFields.flatMap(({ field, control, note }) => {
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
    // After a double click, the second save would overwrite someone else's change that the first has only just found.
    if (isSaving) return;
    const changed = formFields.filter(({ field, control }) => control.value !== field.value);
    if (changed.length === 0) {
      dialog.close();
      return;
    }
    isSaving = true;
    const currentValues = (): Record<string, string> => {
      if (outdatedFields().length > 0) throw new Error(savedByOther(outdatedFields().map(storedValue).join(', ')));
      return Object.fromEntries(changed.map(({ control }) => [control.name, control.value]));
    };
    server.save('settings', currentValues).then(
      () => location.reload(),
      (error: unknown) => {
        isSaving = false;
        for (const formField of outdatedFields()) showOthersChange(formField, storedValue(formField), savedByOther);
        alert.textContent = notSaved(messageOf(error));
      },
    );
  };
  dialog.showModal();
}
