// Remembers where the visitor left a long film or recording, and goes on from there.
import { readStored, store } from './storage';

/** Shorter files, such as songs, always start at their beginning. All times are in seconds. */
const MIN_DURATION = 10 * 60;
/** A recording counts as not begun, or as finished, this close to its start or its end. */
const MARGIN = 20;
const SAVE_INTERVAL = 5;
/** Beyond this number, the recordings that were played longest ago are forgotten. */
const MAX_POSITIONS = 200;

/** The key is the path and the duration, so that another file under the same name starts at its beginning. */
type Position = [key: string, time: number];

function readPositions(): Position[] {
  const stored = readStored('positions');
  return Array.isArray(stored) ? (stored.filter(Array.isArray) as Position[]) : [];
}

/**
 * Resumes the file that `media` is loading, and saves its position until the signal fires. That must happen before the
 * element gets another source.
 */
export function keepPosition(media: HTMLMediaElement, signal: AbortSignal, onResume: (time: number) => void): void {
  let key = '';
  let savedTime = 0;
  const isInMiddle = (time: number): boolean => time > MARGIN && time < media.duration - MARGIN;
  const save = (): void => {
    if (!key) return;
    savedTime = media.currentTime;
    const positions = readPositions().filter(([other]) => other !== key);
    if (isInMiddle(savedTime)) positions.push([key, Math.floor(savedTime)]);
    store('positions', positions.slice(-MAX_POSITIONS));
  };
  const resume = (): void => {
    if (media.duration < MIN_DURATION) return;
    // Browsers refine the duration of some formats while they play, so it is read only now.
    key = `${new URL(media.src).pathname} ${Math.round(media.duration / 60)}`;
    const time = Number(readPositions().find(([other]) => other === key)?.[1]);
    // If the server does not answer range requests, the browser cannot seek.
    const canSeek = media.seekable.length > 0 && media.seekable.end(0) > 0;
    if (!isInMiddle(time) || !canSeek) return;
    media.currentTime = time;
    onResume(time);
  };
  const saveSometimes = (): void => {
    if (Math.abs(media.currentTime - savedTime) >= SAVE_INTERVAL) save();
  };
  media.addEventListener('loadedmetadata', resume, { signal, once: true });
  media.addEventListener('timeupdate', saveSometimes, { signal });
  media.addEventListener('pause', save, { signal });
  signal.addEventListener('abort', save);
}
