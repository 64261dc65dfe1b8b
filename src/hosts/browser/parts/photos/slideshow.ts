// The slideshow: moves to the next picture after a while, up to the last one, and keeps the screen awake meanwhile.
import { markPressed } from '../../dom';
import type { Viewer } from '../../extras/presenter';
import type { Row } from '../../rows';
import { isPicture } from './pictures';

/** How long each picture stays, in milliseconds from when it has loaded. */
const INTERVAL = 4000;

export interface Slideshow {
  isPlaying(): boolean;
  toggle: () => void;
  stop: () => void;
  /** Tells the slideshow that the viewer has moved to a picture. */
  onLoading(row: Row): void;
  /** Tells the slideshow that this picture can now be seen. */
  onLoaded(): void;
  /** Moves on at once. Returns false if the slideshow is not playing, or has ended. */
  skip(): boolean;
}

function logRefusal(error: unknown): undefined {
  console.info(error);
}

export function createSlideshow(viewer: Viewer, button: HTMLElement): Slideshow {
  let isPlaying = false;
  let current: Row | undefined;
  let hasLoaded = false;
  let timer = 0;
  let wakeLock: Promise<WakeLockSentinel | undefined> | undefined;

  function setPlaying(value: boolean): void {
    if (value === isPlaying) return;
    isPlaying = value;
    markPressed(button, isPlaying);
    button.classList.toggle('icon-play', !isPlaying);
    button.classList.toggle('icon-pause', isPlaying);
    wakeLock?.then((lock) => lock?.release()).catch(console.info);
    // Browsers offer the lock only over HTTPS, and may refuse it when the battery is low.
    wakeLock =
      isPlaying && 'wakeLock' in navigator ? navigator.wakeLock.request('screen').catch(logRefusal) : undefined;
    restartTimer();
  }

  function restartTimer(): void {
    clearTimeout(timer);
    if (isPlaying && hasLoaded) timer = setTimeout(skip, INTERVAL);
  }

  function skip(): boolean {
    if (isPlaying && !(viewer.dialog.open && viewer.step(1, isPicture))) stop();
    return isPlaying;
  }

  function toggle(): void {
    const pictures = viewer.rows().filter(isPicture);
    setPlaying(!isPlaying && pictures.length > 1);
    if (!isPlaying) return;
    // On the last picture, there is nothing left to play, so the slideshow starts over.
    if (current === pictures[pictures.length - 1]) viewer.view(pictures[0]);
    else if (!button.isConnected) skip(); // The viewer removes the buttons of a picture that has failed.
  }

  const stop = (): void => setPlaying(false);
  button.onclick = toggle;
  // In a hidden tab, the pictures would be downloaded for nobody.
  document.addEventListener('visibilitychange', stop);
  return {
    isPlaying: () => isPlaying,
    toggle,
    stop,
    skip,
    onLoading(row) {
      current = row;
      hasLoaded = false;
      restartTimer();
    },
    onLoaded() {
      hasLoaded = true;
      restartTimer();
    },
  };
}
