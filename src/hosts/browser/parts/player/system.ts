// Tells the operating system what is playing, and answers its media keys and the controls on a lock screen.
import { play, SEEK_SECONDS, seekBy } from './controls';

interface Announcement {
  title: string;
  album?: string;
  /** The URL of a picture. */
  artwork?: string;
  /** Actions beyond playing, pausing and seeking. */
  actions?: Actions;
}

type Actions = Partial<Record<MediaSessionAction, MediaSessionActionHandler>>;

/** The announcement holds until the signal fires. */
export function announce(media: HTMLMediaElement, announcement: Announcement, signal: AbortSignal): void {
  if (!('mediaSession' in navigator)) return;
  const { title, album, artwork } = announcement;
  const { mediaSession } = navigator;
  const actions: Actions = {
    play: () => play(media),
    pause: () => media.pause(),
    seekbackward: ({ seekOffset }) => seekBy(media, -(seekOffset ?? SEEK_SECONDS)),
    seekforward: ({ seekOffset }) => seekBy(media, seekOffset ?? SEEK_SECONDS),
    seekto: ({ seekTime }) => (media.currentTime = seekTime ?? 0),
    ...announcement.actions,
  };
  const entries = Object.entries(actions) as [MediaSessionAction, MediaSessionActionHandler][];
  mediaSession.metadata = new MediaMetadata({ title, album, artwork: artwork ? [{ src: artwork }] : [] });
  for (const [action, handler] of entries) mediaSession.setActionHandler(action, handler);
  signal.addEventListener('abort', () => {
    mediaSession.metadata = null;
    for (const [action] of entries) mediaSession.setActionHandler(action, null);
  });
}
