// The directory's own settings.
import type { Field } from '../../../../features/editing/state';
import { messageOf } from '../../../../platform/fault';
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

export function openSettings(server: Server, notSaved: (reason: string) => string): void {
  const dialog = get('#settings') as HTMLDialogElement;
  const alert = get('[role=alert]', dialog);
  const shown = (server.state.settings?.fields ?? []).map((field) => ({ field, control: controlFor(field) }));
  const labels = shown.map(({ field, control }) => {
    const label = create('label', { textContent: field.label });
    label.append(control);
    return label;
  });
  get('.fields', dialog).replaceChildren(...labels);
  alert.textContent = '';
  get('[type=button]', dialog).onclick = () => dialog.close();
  get('form', dialog).onsubmit = (event) => {
    event.preventDefault();
    const changed = shown.filter(({ field, control }) => control.value !== field.value);
    if (changed.length === 0) {
      dialog.close();
      return;
    }
    server.save('settings', Object.fromEntries(changed.map(({ control }) => [control.name, control.value]))).then(
      () => location.reload(),
      (error: unknown) => {
        // After a stale edit, what the other editor wrote can be seen: in the field, or else beside the reason.
        const theirs = shown.flatMap(({ field, control }, place) => {
          const { value } = server.state.settings?.fields[place] ?? field;
          const isContested = value !== field.value && control.value !== field.value;
          if (control.value === field.value) control.value = value;
          field.value = value;
          return isContested ? [` (${field.name}: ${value})`] : [];
        });
        alert.textContent = notSaved(messageOf(error) + theirs.join(''));
      },
    );
  };
  dialog.showModal();
}
