import { create } from './dom';

/** Resolves to whether it worked. */
export async function copyText(text: string): Promise<boolean> {
  try {
    if (isSecureContext) {
      await navigator.clipboard.writeText(text);
      return true;
    }
  } catch (error) {
    console.info(error);
  }
  // A home share often has no HTTPS, and there only the old way is open.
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

const CONFIRM_FOR = 2000;

/** Makes the button copy the text, and tell of that for a moment. */
export function copyOnClick(button: HTMLElement, text: string, confirm: (isCopied: boolean) => void): void {
  button.onclick = async () => {
    confirm(await copyText(text));
    setTimeout(() => confirm(false), CONFIRM_FOR);
  };
}
