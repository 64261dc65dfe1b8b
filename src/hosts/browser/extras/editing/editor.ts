// Turns the descriptions into fields, under a bar that tells what has been saved.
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

  // A refusal stays in view until its field is saved or reset, since it may tell of someone else's text.
  const refusals = new Map<HTMLElement, string>();
  const report = (input: HTMLElement, refusal: string | undefined, otherwise = bar().dataset.saved): void => {
    if (refusal === undefined) refusals.delete(input);
    else refusals.set(input, refusal);
    input.setAttribute('aria-invalid', String(refusals.has(input)));
    tell([...new Set(refusals.values())].join(' ') || otherwise, refusals.size > 0);
  };

  /** Returns how to turn it back into text. */
  function openField(row: Row, cell: HTMLElement): () => void {
    const key = hrefOf(row).replace(/\/$/, '');
    const stored = (): string => {
      const text = server.state.descriptions?.texts[key];
      return typeof text === 'string' ? text : '';
    };
    // Any other description comes from a setting or a title, and shows again if the field is left empty.
    const input = createField(worded(bar().dataset.descriptionOf, { name: row.name }), {
      value: stored(),
      placeholder: stored() ? '' : cell.textContent,
      maxLength: MAX_DESCRIPTION_LENGTH,
      dir: 'auto',
    });
    // Some browsers tell of a change on Enter, and others only when the field is left.
    let sent: string | undefined = input.value;
    // What the file held when this field's author last saw it. Each reply brings all descriptions up to date.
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
      // A text that was entered before a refusal could be read must not be saved over what that refusal tells of.
      saving = saving.then(() => (sent === undefined ? undefined : send(text)));
    };
    input.onchange = () => {
      // What was refused is sent again only on Enter, after its author has read why.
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
    // A search shows entries of other directories too.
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
