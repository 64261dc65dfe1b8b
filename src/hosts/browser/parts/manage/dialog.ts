// The dialog in which the visitor names, moves or deletes entries. changes.ts fills it.
import { create, findAll, get } from '../../dom';
import { phrase } from './phrases';

export interface Dialog {
  input: HTMLInputElement;
  /** The heading that names the directory to move to. */
  place: HTMLElement;
  list: HTMLElement;
  bar: HTMLProgressElement;
  error: HTMLElement;
  submit: HTMLButtonElement;
  isOpen(): boolean;
  /** Resolves to true at the next press of the main button, or to false if the visitor closes the dialog. */
  confirmed(): Promise<boolean>;
  close(): void;
}

interface Contents {
  title: string;
  message?: string;
  /** The text of the main button. Without it, the dialog only reports something. */
  action?: string;
  isDangerous?: boolean;
}

/** A dialog that has been closed stays so for its owner, even when the element is opened again for another change. */
let current: Dialog | undefined;

/** The field, the heading, the list and the bar start hidden. */
export function openDialog({ title, message = '', action, isDangerous = false }: Contents): Dialog {
  const element = get('#change') as HTMLDialogElement;
  const [heading, text, input, place, list, bar, error, cancel, submit] = findAll('form > :not(div), .button', element);
  const form = get('form', element);
  heading.textContent = title;
  text.textContent = message;
  error.textContent = list.textContent = place.textContent = '';
  for (const part of [input, place, list, bar]) part.hidden = true;
  cancel.textContent = phrase(action ? 'cancel' : 'close');
  cancel.onclick = () => element.close();
  Object.assign(submit, { textContent: action ?? '', hidden: !action, disabled: false });
  form.onsubmit = (event) => event.preventDefault();
  element.classList.toggle('danger', isDangerous);
  if (!element.open) element.showModal();
  cancel.focus();

  const dialog: Dialog = {
    input: input as HTMLInputElement,
    place,
    list,
    bar: bar as HTMLProgressElement,
    error,
    submit: submit as HTMLButtonElement,
    isOpen: () => current === dialog && element.open,
    confirmed: () =>
      new Promise((resolve) => {
        if (!dialog.isOpen()) resolve(false);
        form.onsubmit = (event) => {
          event.preventDefault();
          resolve(true);
        };
        // This event comes late, so it may be that of the dialog before.
        element.onclose = () => element.open || resolve(false);
      }),
    close() {
      if (dialog.isOpen()) element.close();
    },
  };
  return (current = dialog);
}

/** Fills the list with names, each with an optional remark. */
export function listEntries({ list }: Dialog, entries: [name: string, remark: string][], className = ''): void {
  list.hidden = false;
  for (const [name, remark] of entries) {
    const item = list.appendChild(create('li', { className }));
    item.append(create('bdi', { textContent: name }));
    if (remark) item.append(create('small', { textContent: remark }));
  }
}
