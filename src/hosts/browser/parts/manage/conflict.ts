// Asks what to do with an upload whose name is taken.
import { get } from '../../dom';
import type { Choice, Upload } from './queue';

/** Several uploads run at once, so their questions wait for each other. */
let lastQuestion: Promise<unknown> = Promise.resolve();

export function askAboutConflict(upload: Upload): Promise<Choice> {
  const answer = lastQuestion.then(() => upload.batch.choice ?? ask(upload));
  lastQuestion = answer;
  return answer;
}

function ask({ folder, name, batch, stopping }: Upload): Choice | Promise<Choice> {
  if (stopping?.signal.aborted) return 'skip';
  const dialog = get('#conflict') as HTMLDialogElement;
  const forAll = get('input', dialog) as HTMLInputElement;
  get('h2', dialog).textContent = folder + name;
  forAll.checked = false;
  // This is the answer if Escape closes the dialog.
  dialog.returnValue = 'skip';
  for (const button of dialog.querySelectorAll('button')) button.onclick = () => dialog.close(button.value);
  dialog.showModal();
  // The question comes unannounced, so no button gets the focus, and a stray Enter decides nothing.
  dialog.focus();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      const choice = dialog.returnValue === 'replace' || dialog.returnValue === 'keep' ? dialog.returnValue : 'skip';
      if (forAll.checked) batch.choice = choice;
      resolve(choice);
    };
  });
}
