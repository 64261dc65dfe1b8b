// What films and music share: phrases, the volume and speed that are kept, and starting, pausing and seeking.
import { create, formatPhrase, get, root } from '../../dom';
import { readStored, store } from './storage';

const SPEEDS = [0.5, 0.75, 1, 1.25, 1.5, 1.75, 2];
export const SEEK_SECONDS = 5;

/** Returns one of the phrases that templates/modern/player.html holds. */
export function phrase(name: string, values: Record<string, string> = {}): string {
  // On a right-to-left page, a file's name is isolated, or else a number at its start would move to its end.
  const isolated = root.dir === 'rtl' && 'name' in values ? { name: `\u2068${values.name}\u2069` } : undefined;
  return formatPhrase(get('#playing').dataset[name], { ...values, ...isolated });
}

/** Formats seconds as 4:05 or 1:04:05. */
export function formatTime(seconds: number): string {
  const whole = isFinite(seconds) ? Math.floor(seconds) : 0;
  const fields = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
  const padded = fields.map((field) => String(field).padStart(2, '0')).join(':');
  return padded.replace(/^(00:)?0?/, '');
}

export function createMenu(title: string): { label: HTMLElement; select: HTMLSelectElement } {
  const [label, select] = [create('label', { textContent: title }), create('select', {})];
  // The arrow keys choose an option here, so the viewer must not see them.
  select.onkeydown = (event) => event.stopPropagation();
  label.append(select);
  return { label, select };
}

/** Gives the element the volume and the speed that the visitor chose last. */
export function restoreSettings(media: HTMLMediaElement): void {
  const { volume, muted, speed } = (readStored('player') ?? {}) as Record<string, unknown>;
  if (typeof volume === 'number' && volume >= 0 && volume <= 1) media.volume = volume;
  media.muted = muted === true;
  // Loading a file sets the speed to the default one, so both are needed.
  if (typeof speed === 'number' && speed >= 0.25 && speed <= 4) media.playbackRate = media.defaultPlaybackRate = speed;
}

/** Saves each change of volume or speed. Returns the row of options below the player, with the menu of speeds. */
export function createOptions(media: HTMLMediaElement): HTMLElement {
  const { label, select } = createMenu(phrase('speed'));
  const showSpeed = (): void => {
    // The browser's own menu may offer further speeds.
    const speeds = [...new Set([...SPEEDS, media.playbackRate])].sort((a, b) => a - b);
    if (speeds.join() !== [...select.options].map(({ value }) => value).join())
      select.replaceChildren(...speeds.map((speed) => create('option', { value: String(speed), text: `${speed}×` })));
    select.value = String(media.playbackRate);
  };
  select.dir = 'ltr';
  select.onchange = () => (media.playbackRate = media.defaultPlaybackRate = Number(select.value));
  media.onvolumechange = media.onratechange = () => {
    store('player', { volume: media.volume, muted: media.muted, speed: media.playbackRate });
    showSpeed();
  };
  restoreSettings(media);
  showSpeed();
  const options = create('div', { className: 'options' });
  options.append(label);
  return options;
}

/** Creates the button that goes back to the start of a resumed recording. */
export function createStartOver(media: HTMLMediaElement, onClick: () => void): HTMLElement {
  const button = create('button', { type: 'button', className: 'button', textContent: phrase('startOver') });
  button.onclick = () => {
    media.currentTime = 0;
    onClick();
    button.remove();
  };
  return button;
}

/** The browser may refuse to play until the visitor has clicked, and the player then simply stays paused. */
export function play(media: HTMLMediaElement): void {
  media.play().catch(console.info);
}

export function togglePlaying(media: HTMLMediaElement): void {
  if (media.paused) play(media);
  else media.pause();
}

export function seekBy(media: HTMLMediaElement, seconds: number): void {
  media.currentTime = Math.max(0, media.currentTime + seconds);
}

/** Stops the element for good. One that is only removed from the page would go on downloading. */
export function unload(media: HTMLMediaElement): void {
  media.removeAttribute('src');
  media.load();
}
