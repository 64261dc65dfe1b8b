// Copies text to the clipboard, for the buttons that copy checksums and links.
import { create } from './dom';

/** Resolves to whether the text was copied. */
export async function copyText(text: string): Promise<boolean> {
  try {
    if (isSecureContext) {
      await navigator.clipboard.writeText(text);
      return true;
    }
  } catch (error) {
    console.info(error);
  }
  // The Clipboard API needs HTTPS, which a server at home often lacks. The deprecated `execCommand` works without it,
  // but copies only selected text, so the text goes into a temporary field.
  const focused = document.activeElement as HTMLElement;
  const field = document.body.appendChild(create('textarea', { value: text, readOnly: true }));
  field.style.position = 'fixed';
  field.select();
  // eslint-disable-next-line @typescript-eslint/no-deprecated
  const isCopied = document.execCommand('copy');
  field.remove();
  focused.focus();
  return isCopied;
}

const CONFIRMATION_MS = 2000;

/**
 * Makes a button copy `text`. `showCopied` is called with whether that worked, and with false a moment later, so that
 * the button can confirm the copy briefly.
 */
export function copyOnClick(button: HTMLElement, text: string, showCopied: (isCopied: boolean) => void): void {
  button.onclick = async () => {
    showCopied(await copyText(text));
    setTimeout(() => showCopied(false), CONFIRMATION_MS);
  };
}
