// Keeps music playing while the visitor looks at other directories. Leaving the page would end it, so links open in a
// new tab for as long as it plays.

/** `audio` is the element that plays the music. */
export function keepPageWhilePlaying(audio: HTMLAudioElement): void {
  // This listens on the window, so that the page has already taken the clicks that open the viewer.
  addEventListener('click', (event) => {
    const link = (event.target as Element).closest<HTMLAnchorElement>('a[href]:not([download], [target], [href^="#"])');
    if (!link || audio.paused || event.defaultPrevented) return;
    link.target = '_blank';
    setTimeout(() => link.removeAttribute('target'));
  });

  // When a film or music starts in one of the site's tabs, the music in the others pauses.
  const otherTabs = new BroadcastChannel('autols-player');
  otherTabs.onmessage = () => audio.pause();
  document.addEventListener('play', () => otherTabs.postMessage('playing'), true);
}
