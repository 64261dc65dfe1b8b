// The small bar that controls the music while the viewer is closed or shows another file.
import { get, root } from '../../dom';
import type { Track } from './album';
import { formatTime, phrase, SEEK_SECONDS, seekBy, togglePlaying } from './controls';

interface BarActions {
  /** Plays the next (1) or the previous (-1) track. */
  step(direction: number): void;
  open(): void;
  stop(): void;
}

export interface Bar {
  element: HTMLElement;
  /** The line for remarks, such as that a track was skipped. */
  note: HTMLElement;
  showTrack(track: Track, hasNext: boolean): void;
  setVisible(isVisible: boolean): void;
}

export function setUpBar(audio: HTMLAudioElement, dialog: HTMLDialogElement, actions: BarActions): Bar {
  const element = get('#playing');
  const [title, toggle, next, time, note] = ['.title', '.toggle', '.icon-skip-forward', '.time', '.note'].map(
    (selector) => get(selector, element),
  );
  const slider = get('input', element) as HTMLInputElement;
  const art = get('img', element) as HTMLImageElement;
  let isDragging = false;

  function showTime(): void {
    slider.max = String(isFinite(audio.duration) ? audio.duration : 0);
    if (!isDragging) slider.valueAsNumber = audio.currentTime;
    time.textContent = `${formatTime(slider.valueAsNumber)} / ${formatTime(audio.duration)}`;
    slider.setAttribute('aria-valuetext', time.textContent);
  }

  function showState(): void {
    toggle.className = `tool toggle ${audio.paused ? 'icon-play' : 'icon-pause'}`;
    toggle.title = phrase(audio.paused ? 'play' : 'pause');
    toggle.setAttribute('aria-label', toggle.title);
  }

  for (const type of ['timeupdate', 'durationchange', 'emptied']) audio.addEventListener(type, showTime);
  for (const type of ['play', 'pause', 'emptied']) audio.addEventListener(type, showState);
  title.onclick = () => actions.open();
  toggle.onclick = () => togglePlaying(audio);
  next.onclick = () => actions.step(1);
  get('.icon-skip-back', element).onclick = () => actions.step(-1);
  get('.icon-close', element).onclick = () => actions.stop();
  art.onerror = () => (art.hidden = true);
  slider.oninput = () => {
    isDragging = true;
    showTime();
  };
  slider.onchange = () => {
    isDragging = false;
    audio.currentTime = slider.valueAsNumber;
  };
  // A drag that ends where it began fires no `change`.
  slider.onpointerup = slider.onpointercancel = () => (isDragging = false);
  element.onkeydown = (event) => {
    // The viewer would take these keys as its own while the bar is inside it.
    if (event.key === ' ' || event.key.startsWith('Arrow')) event.stopPropagation();
    if (event.target !== slider || event.altKey || !/^Arrow(Left|Right)$/.test(event.key)) return;
    event.preventDefault();
    seekBy(audio, event.key === 'ArrowRight' ? SEEK_SECONDS : -SEEK_SECONDS);
  };

  // An open dialog covers the page and makes it inert, so the bar moves into the dialog for that time.
  const place = (): void => {
    const parent = dialog.open ? dialog : document.body;
    if (element.parentNode !== parent) parent.append(element);
  };
  new MutationObserver(place).observe(dialog, { attributeFilter: ['open'] });
  place();
  // The style sheet needs the bar's height to keep the last rows and the selection bar clear of it.
  new ResizeObserver(() => root.style.setProperty('--playing', `${element.offsetHeight}px`)).observe(element);

  return {
    element,
    note,
    showTrack({ row, artwork }, hasNext) {
      get('bdi', title).textContent = title.title = row.name;
      art.hidden = !artwork;
      if (artwork) art.src = artwork;
      next.setAttribute('aria-disabled', String(!hasNext));
      showState();
    },
    setVisible(isVisible) {
      element.hidden = !isVisible;
      root.classList.toggle('playing', isVisible);
    },
  };
}
