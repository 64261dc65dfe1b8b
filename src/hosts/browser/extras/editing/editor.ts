// Turns the descriptions into fields, under a bar that tells what has been saved.
import { MAX_DESCRIPTION_LENGTH } from '../../../../features/editing/state';
import { messageOf } from '../../../../platform/fault';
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
  const tell = (message = '', isFailure = false): void => {
    get('p', bar()).textContent = message;
    bar().classList.toggle('failed', isFailure);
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
    const save = async (): Promise<void> => {
      if (input.value === sent) return;
      sent = input.value;
      const before = stored();
      try {
        await server.save('descriptions', { [key]: input.value });
        input.removeAttribute('aria-invalid');
        tell(bar().dataset.saved);
      } catch (error) {
        sent = undefined;
        input.setAttribute('aria-invalid', 'true');
        tell(notSaved(messageOf(error) + (stored() === before ? '' : ` (${row.name}: ${stored()})`)), true);
      }
      if (!input.isConnected) cell.textContent = stored() || input.placeholder;
    };
    input.onchange = () => {
      // What was refused is sent again only on Enter, after its author has read why.
      if (sent !== undefined) void save();
    };
    input.oninput = () => (sent ??= stored());
    input.onkeydown = ({ key: pressed }) => {
      if (pressed === 'Escape') input.value = sent = stored();
      if (pressed === 'Enter') void save();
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
    button.onclick = () => openSettings(server, notSaved);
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
      for (const close of closeFields.splice(0)) close();
      if (!bar().hidden) start().catch((error: unknown) => tell(messageOf(error), true));
    },
  };
}
