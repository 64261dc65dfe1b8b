// Takes the files that the visitor drops on the page, pastes or picks, and shows where a drop would go.
import { find, findAll, get } from '../../dom';
import { pastedName } from './names';
import { phrase } from './phrases';
import type { Queue } from './queue';
import { readPicked, readTransfer } from './sources';

export function setUpIncoming(queue: Queue): void {
  for (const input of findAll('#pick-files, #pick-folder') as HTMLInputElement[]) {
    input.onchange = () => {
      void queue.add(Promise.resolve(readPicked([...(input.files ?? [])])), '');
      // Otherwise, picking the same file again would not count as a change.
      input.value = '';
    };
  }
  setUpPasting(queue);
  setUpDropping(queue);
}

function setUpPasting(queue: Queue): void {
  document.addEventListener('paste', (event) => {
    const transfer = event.clipboardData;
    if (!transfer?.types.includes('Files') || find('dialog[open]')) return;
    // Office programs copy a picture along with a text. In a field, the text is what the visitor wants.
    if (transfer.types.includes('text/plain') && find('input:focus, textarea:focus')) return;
    event.preventDefault();
    const sources = readTransfer(transfer, queue.mayMkdir).then((pasted) =>
      pasted.map((source) => ({ ...source, name: pastedName(source.name, new Date()) })),
    );
    // A picture's name is made up here, so there is no point in asking about it if it is taken.
    const isPicture = [...transfer.files].every(({ name }) => pastedName(name, new Date()) !== name);
    void queue.add(sources, '', isPicture ? 'keep' : undefined);
  });
}

function setUpDropping(queue: Queue): void {
  const hint = get('#drop');
  // A picture that is dragged within the page counts as a file too.
  let isFromPage = false;
  let hideTimer = 0;

  const hasFiles = ({ dataTransfer }: DragEvent): boolean => !isFromPage && !!dataTransfer?.types.includes('Files');
  /** Returns the link of the directory whose row is under the pointer. */
  const directoryUnder = ({ target }: DragEvent): HTMLElement | null => {
    const row = target instanceof Element && target.closest('#listing .rows tr');
    return row ? find('.name a[href$="/"]', row) : null;
  };
  const hideHint = (): void => {
    hint.hidden = true;
    find('.drop-target')?.classList.remove('drop-target');
  };

  addEventListener('dragstart', () => (isFromPage = true));
  // No `dragend` arrives if the dragged row has been replaced meanwhile, but the pointer moves again after any drag.
  for (const type of ['dragend', 'pointermove']) addEventListener(type, () => (isFromPage = false));
  addEventListener('dragover', (event) => {
    if (!hasFiles(event) || !event.dataTransfer) return;
    event.preventDefault();
    clearTimeout(hideTimer);
    hideHint();
    hint.hidden = find('dialog[open]') !== null;
    event.dataTransfer.dropEffect = hint.hidden ? 'none' : 'copy';
    const link = directoryUnder(event);
    link?.closest('tr')?.classList.add('drop-target');
    const name = (link ?? find('h1 [aria-current]'))?.textContent ?? '';
    get('p', hint).textContent = phrase('dropHere', { name: `\u2068${name.replace(/\/$/, '')}\u2069` });
  });
  // This event also comes between two elements of the page, where the next `dragover` stops the timer.
  addEventListener('dragleave', () => {
    clearTimeout(hideTimer);
    hideTimer = setTimeout(hideHint, 100);
  });
  addEventListener('drop', (event) => {
    if (!hasFiles(event) || !event.dataTransfer) return;
    event.preventDefault();
    hideHint();
    const directory = directoryUnder(event)?.getAttribute('href') ?? '';
    if (!find('dialog[open]')) void queue.add(readTransfer(event.dataTransfer, queue.mayMkdir), directory);
  });
}
