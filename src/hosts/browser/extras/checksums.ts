// Adds a copy button to each checksum in the table, by cloning a hidden button that the deferred part brings along.
import { copyOnClick } from '../clipboard';
import { find, get } from '../dom';
import type { Row } from '../rows';

export function addCopyButtons(rows: Row[]): void {
  const prototypeButton = get('#copy');
  for (const row of rows) {
    const code = find('code', row.cell('checksum'));
    if (!code) continue;
    const button = prototypeButton.cloneNode() as HTMLElement;
    button.removeAttribute('id');
    button.hidden = false;
    code.title = code.textContent;
    code.after(button);
    copyOnClick(button, code.title, (isCopied) => {
      button.classList.toggle('copied', isCopied);
      button.setAttribute('aria-label', isCopied ? (prototypeButton.dataset.copied ?? '') : prototypeButton.title);
    });
  }
}
