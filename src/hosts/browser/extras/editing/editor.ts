// The editing mode of the modern theme (`$autols_edit`). It turns the descriptions into input fields, and shows a bar
// that says whether they have been saved and has the button for the directory's settings.
//
// Several people may edit at once, and no one's text may be overwritten by someone who has not seen it. So each field
// remembers the stored text that its author last saw. If the server has another text by the time of a save, the save
// fails and the bar shows that text. The author can then save again, or press Escape to accept it.
import { MAX_DESCRIPTION_LENGTH } from '../../../../features/editing/state';
import { messageOf } from '../../../../platform/errors';
import type { Extras, Page } from '../../deferred';
import { createCellInput, find, get, markPressed, formatPhrase } from '../../dom';
import { hrefOf, type Row } from '../../rows';
import { openSettings } from './settings-dialog';
import { createClient } from './server';

export function setUpEditor(page: Page): Pick<Extras, 'toggleEditing'> {
  const server = createClient();
  let closeFields: (() => void)[] = [];

  const bar = (): HTMLElement => get('#editor');
  const notSaved = (reason: string): string => formatPhrase(bar().dataset.notSaved, { reason });
  const savedByOther = (value: string): string => formatPhrase(bar().dataset.savedByOther ?? '{value}', { value });
  const announce = (message = '', isFailure = false): void => {
    get('p', bar()).textContent = message;
    bar().classList.toggle('failed', isFailure);
  };

  // An error stays visible until its field is saved or reset, because it may show what someone else has saved.
  const fieldErrors = new Map<HTMLElement, string>();
  // This sets or clears the error of one field. The bar then shows all remaining errors, or else `successMessage`.
  const setFieldError = (
    input: HTMLElement,
    errorMessage: string | undefined,
    successMessage = bar().dataset.saved,
  ): void => {
    if (errorMessage === undefined) fieldErrors.delete(input);
    else fieldErrors.set(input, errorMessage);
    input.setAttribute('aria-invalid', String(fieldErrors.has(input)));
    announce([...new Set(fieldErrors.values())].join(' ') || successMessage, fieldErrors.size > 0);
  };

  /** Turns a description cell into an input. Returns a function that turns it back into text. */
  function openField(row: Row, cell: HTMLElement): () => void {
    const key = hrefOf(row).replace(/\/$/, '');
    const storedText = (): string => {
      const text = server.state.descriptions?.texts[key];
      return typeof text === 'string' ? text : '';
    };
    // A description that is not stored in the file comes from a setting or a document's title. It is the placeholder,
    // because it applies again if the field is left empty.
    const input = createCellInput(formatPhrase(bar().dataset.descriptionOf, { name: row.name }), {
      value: storedText(),
      placeholder: storedText() ? '' : cell.textContent,
      maxLength: MAX_DESCRIPTION_LENGTH,
      dir: 'auto',
    });
    // Some browsers fire `change` on Enter and others only when the field is left, so both save, and `lastSent` keeps a
    // text from being sent twice. It is undefined after a failed save, until the author types or presses Enter.
    let lastSent: string | undefined = input.value;
    // This is the stored text as this field's author last saw it. `storedText()` can change without their knowledge,
    // because every reply from the server updates all descriptions.
    let lastSeen = storedText();
    const send = async (text: string): Promise<void> => {
      try {
        await server.save('descriptions', () => {
          if (storedText() !== lastSeen) throw new Error('the description has been changed meanwhile');
          return { [key]: text };
        });
        setFieldError(input, undefined);
      } catch (error) {
        lastSent = undefined;
        setFieldError(
          input,
          notSaved(storedText() === lastSeen ? messageOf(error) : `${row.name}: ${savedByOther(storedText())}`),
        );
      }
      lastSeen = storedText();
      if (!input.isConnected) cell.textContent = storedText() || input.placeholder;
    };
    let saving = Promise.resolve();
    const save = (): void => {
      const text = input.value;
      if (text === lastSent) return;
      lastSent = text;
      // If an earlier save fails while this one waits, this one is dropped. Its author had not seen the error yet, and
      // would overwrite the other person's text.
      saving = saving.then(() => (lastSent === undefined ? undefined : send(text)));
    };
    input.onchange = () => {
      // Leaving the field does not repeat a failed save. That takes Enter, after the author has read the error.
      if (lastSent !== undefined) save();
    };
    input.oninput = () => (lastSent ??= storedText());
    input.onkeydown = ({ key: pressed }) => {
      if (pressed === 'Escape') {
        input.value = lastSent = lastSeen = storedText();
        setFieldError(input, undefined, bar().dataset.editing);
      }
      if (pressed === 'Enter') save();
    };
    cell.classList.add('edited');
    cell.replaceChildren(input);
    return () => {
      cell.classList.remove('edited');
      cell.textContent = storedText() || input.placeholder;
    };
  }

  async function startEditing(): Promise<void> {
    const button = get('button', bar());
    button.hidden = true;
    await server.load();
    const { descriptions, settings } = server.state;
    button.hidden = !settings;
    button.onclick = () => openSettings(server, notSaved, savedByOther);
    // Search results from subdirectories get no field, because their descriptions are stored in those directories.
    const rows =
      descriptions && find('#listing') ? page.table().rows.filter((row) => row.link.href && !/\/./.test(row.name)) : [];
    closeFields = rows.flatMap((row) => {
      const cell = row.cell('description');
      return cell && !bar().hidden ? [openField(row, cell)] : [];
    });
    announce(closeFields.length > 0 ? bar().dataset.editing : '');
  }

  return {
    toggleEditing() {
      get('.toolbar').after(bar());
      bar().hidden = !bar().hidden;
      markPressed(get('#edit'), !bar().hidden);
      fieldErrors.clear();
      for (const close of closeFields.splice(0)) close();
      if (!bar().hidden) startEditing().catch((error: unknown) => announce(messageOf(error), true));
    },
  };
}
