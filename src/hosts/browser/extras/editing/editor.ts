// The editing mode of the modern theme (`$autols_edit`). It turns the descriptions into input fields, and shows a bar
// that says whether they have been saved and has the button for the directory's settings.
//
// Several people may edit at once, and no one's text may be overwritten by someone who has not seen it. So each field
// remembers the stored text that its author last saw. If the server has another text by the time of a save, the save
// fails and the bar shows that text. The author can then save again, or press Escape to accept it.
import { MAX_DESCRIPTION_LENGTH } from '../../../../features/editing/state';
import { messageOf } from '../../../../platform/errors';
import type { Extras, Page } from '../../deferred';
import { createField, find, get, markPressed, worded } from '../../dom';
import { hrefOf, type Row } from '../../rows';
import { openSettings } from './form';
import { connect } from './server';

export function setUpEditor(page: Page): Pick<Extras, 'toggleEditing'> {
  const server = connect();
  let closeFields: (() => void)[] = [];

  const bar = (): HTMLElement => get('#editor');
  const notSaved = (reason: string): string => worded(bar().dataset.notSaved, { reason });
  const savedByOther = (value: string): string => worded(bar().dataset.savedByOther ?? '{value}', { value });
  const tell = (message = '', isFailure = false): void => {
    get('p', bar()).textContent = message;
    bar().classList.toggle('failed', isFailure);
  };

  // An error stays visible until its field is saved or reset, because it may show what someone else has saved.
  const refusals = new Map<HTMLElement, string>();
  // This sets or clears the error of one field. The bar then shows all remaining errors, or else `successMessage`.
  const report = (input: HTMLElement, refusal: string | undefined, otherwise = bar().dataset.saved): void => {
    if (refusal === undefined) refusals.delete(input);
    else refusals.set(input, refusal);
    input.setAttribute('aria-invalid', String(refusals.has(input)));
    tell([...new Set(refusals.values())].join(' ') || otherwise, refusals.size > 0);
  };

  /** Turns a description cell into an input. Returns a function that turns it back into text. */
  function openField(row: Row, cell: HTMLElement): () => void {
    const key = hrefOf(row).replace(/\/$/, '');
    const stored = (): string => {
      const text = server.state.descriptions?.texts[key];
      return typeof text === 'string' ? text : '';
    };
    // A description that is not stored in the file comes from a setting or a document's title. It is the placeholder,
    // because it applies again if the field is left empty.
    const input = createField(worded(bar().dataset.descriptionOf, { name: row.name }), {
      value: stored(),
      placeholder: stored() ? '' : cell.textContent,
      maxLength: MAX_DESCRIPTION_LENGTH,
      dir: 'auto',
    });
    // Some browsers fire `change` on Enter and others only when the field is left, so both save, and `lastSent` keeps a
    // text from being sent twice. It is undefined after a failed save, until the author types or presses Enter.
    let sent: string | undefined = input.value;
    // This is the stored text as this field's author last saw it. `storedText()` can change without their knowledge,
    // because every reply from the server updates all descriptions.
    let seen = stored();
    const send = async (text: string): Promise<void> => {
      try {
        await server.save('descriptions', () => {
          if (stored() !== seen) throw new Error('the description has been changed meanwhile');
          return { [key]: text };
        });
        report(input, undefined);
      } catch (error) {
        sent = undefined;
        report(input, notSaved(stored() === seen ? messageOf(error) : `${row.name}: ${savedByOther(stored())}`));
      }
      seen = stored();
      if (!input.isConnected) cell.textContent = stored() || input.placeholder;
    };
    let saving = Promise.resolve();
    const save = (): void => {
      const text = input.value;
      if (text === sent) return;
      sent = text;
      // If an earlier save fails while this one waits, this one is dropped. Its author had not seen the error yet, and
      // would overwrite the other person's text.
      saving = saving.then(() => (sent === undefined ? undefined : send(text)));
    };
    input.onchange = () => {
      // Leaving the field does not repeat a failed save. That takes Enter, after the author has read the error.
      if (sent !== undefined) save();
    };
    input.oninput = () => (sent ??= stored());
    input.onkeydown = ({ key: pressed }) => {
      if (pressed === 'Escape') {
        input.value = sent = seen = stored();
        report(input, undefined, bar().dataset.editing);
      }
      if (pressed === 'Enter') save();
    };
    cell.classList.add('edited');
    cell.replaceChildren(input);
    return () => {
      cell.classList.remove('edited');
      cell.textContent = stored() || input.placeholder;
    };
  }

  async function start(): Promise<void> {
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
    tell(closeFields.length > 0 ? bar().dataset.editing : '');
  }

  return {
    toggleEditing() {
      get('.toolbar').after(bar());
      bar().hidden = !bar().hidden;
      markPressed(get('#edit'), !bar().hidden);
      refusals.clear();
      for (const close of closeFields.splice(0)) close();
      if (!bar().hidden) start().catch((error: unknown) => tell(messageOf(error), true));
    },
  };
}
