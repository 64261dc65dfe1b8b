// Puts the viewer on the full screen, and hides its bars there while the visitor is only looking.
import { markPressed, root } from '../../dom';
import type { Viewer } from '../../extras/presenter';

/** The bars fade after the pointer has rested for this many milliseconds. */
const IDLE_DELAY = 2000;

/** Returns a function that enters or leaves full screen. */
export function setUpFullScreen({ dialog, stage }: Viewer, button: HTMLElement): () => void {
  // An iPhone has full screen only for videos.
  button.hidden = !document.fullscreenEnabled;
  const isFullScreen = (): boolean => document.fullscreenElement === root;
  let idleTimer = 0;

  function showBars(): void {
    clearTimeout(idleTimer);
    dialog.classList.remove('idle');
    if (isFullScreen()) idleTimer = setTimeout(() => dialog.classList.add('idle'), IDLE_DELAY);
  }

  /** A <dialog> may not go full screen itself, so the whole page does. */
  async function enter(): Promise<void> {
    await root.requestFullscreen();
    if (!dialog.open) return document.exitFullscreen();
    // The page is now above the dialog in the browser's top layer. Opening the dialog again puts it back on top.
    dialog.close();
    dialog.showModal();
    stage.focus();
  }

  function toggle(): void {
    if (!button.hidden) (isFullScreen() ? document.exitFullscreen() : enter()).catch(console.error);
  }

  button.onclick = toggle;
  document.addEventListener('fullscreenchange', () => {
    markPressed(button, isFullScreen());
    showBars();
  });
  dialog.addEventListener('pointermove', showBars);
  dialog.addEventListener('click', showBars);
  dialog.addEventListener('close', () => {
    if (!dialog.open && isFullScreen()) toggle();
  });
  return toggle;
}
