// Shows a film in the viewer.
import { create } from '../../dom';
import type { Viewer } from '../../extras/presenter';
import { createRangeReader } from '../../extras/ranges';
import type { Row } from '../../rows';
import { createOptions, createStartOver, formatTime, phrase, unload } from './controls';
import { keepPosition } from './resume';
import { addSubtitles } from './subtitles';
import { announce } from './system';
import { readTrackKinds, type TrackKind } from './track-kinds';

export function showFilm(viewer: Viewer, row: Row, signal: AbortSignal): void {
  const video = create('video', { src: row.link.href, controls: true, autoplay: true, playsInline: true });
  const options = createOptions(video);
  const fail = (reason: string): void => {
    if (signal.aborted) return;
    unload(video);
    viewer.fail(reason);
  };
  keepPosition(video, signal, (time) => {
    viewer.remark(phrase('resumed', { time: formatTime(time) }));
    const clearRemark = (): void => {
      viewer.remark('');
      viewer.stage.focus();
    };
    options.append(createStartOver(video, clearRemark));
  });
  announce(video, { title: row.name, artwork: row.link.dataset.thumbnail }, signal);
  signal.addEventListener('abort', () => unload(video));
  video.onerror = () => fail(phrase('cannotPlay', { name: row.name }));
  video.onloadedmetadata = () => {
    findDroppedTrack(video, row)
      .then((kind) => kind && fail(phrase(kind === 'picture' ? 'noPicture' : 'noSound')))
      .catch(console.info);
  };
  viewer.display([video, options]);
  addSubtitles(video, row, viewer, signal)
    .then((menu) => menu && options.prepend(menu))
    .catch(console.error);
}

/** Returns the kind of track that the file has but the browser does not play, such as HEVC pictures or AC-3 sound. */
async function findDroppedTrack(video: HTMLVideoElement, row: Row): Promise<TrackKind | undefined> {
  const missing: TrackKind[] = [];
  if (video.videoWidth === 0) missing.push('picture');
  if (!playsSound(video)) missing.push('sound');
  if (missing.length === 0) return undefined;
  const kinds = await readTrackKinds(createRangeReader(row.link.href).read);
  // Safari can learn the size of the picture after the metadata, so that is checked again.
  return missing.find((kind) => kinds.includes(kind) && (kind === 'sound' || video.videoWidth === 0));
}

/** Firefox, Safari and Chromium each have their own way to tell whether a video has sound. */
interface SoundProperties {
  mozHasAudio?: boolean;
  audioTracks?: { length: number };
  captureStream?(): MediaStream;
}

/** Returns true if the browser does not tell. */
function playsSound(video: HTMLVideoElement & SoundProperties): boolean {
  if (video.mozHasAudio !== undefined) return video.mozHasAudio;
  if (video.audioTracks) return video.audioTracks.length > 0;
  const tracks = video.captureStream?.().getTracks();
  for (const track of tracks ?? []) track.stop();
  return tracks?.some(({ kind }) => kind === 'audio') ?? true;
}
