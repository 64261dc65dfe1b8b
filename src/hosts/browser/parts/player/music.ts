// Plays the audio files of a directory one after another. One audio element serves all tracks. It is on the viewer's
// stage while the viewer shows the current track, and hidden in the bar otherwise, so that it never stops in between.
import { create } from '../../dom';
import { createLargeIcon, type Viewer } from '../../extras/presenter';
import type { Row } from '../../rows';
import { albumOf, listTracks, type Track } from './album';
import { setUpBar } from './bar';
import { createOptions, createStartOver, formatTime, phrase, play, restoreSettings, unload } from './controls';
import { keepPosition } from './resume';
import { stemOf } from './subtitle-names';
import { announce } from './system';
import { keepPageWhilePlaying } from './tabs';

/** After this many unplayable tracks in a row, the connection or the whole album is at fault, and the music stops. */
const MAX_SKIPPED_TRACKS = 10;
/** Later in a track than this many seconds, "previous" goes back to its start, as on other players. */
const RESTART_AFTER = 3;

export interface Music {
  show(row: Row, signal: AbortSignal): void;
  stop(): void;
}

export function createMusic(viewer: Viewer): Music {
  const audio = create('audio', { controls: true });
  const options = createOptions(audio);
  const bar = setUpBar(audio, viewer.dialog, { step, open, stop: stopByVisitor });
  let tracks: Track[] = [];
  let current: Track | undefined;
  // This controller is aborted when the current track is replaced or stopped.
  let controller = new AbortController();
  let isOnStage = false;
  // An unplayable track is skipped in the direction in which the visitor was going, so "previous" can get past it.
  let direction = 1;
  let skipped: string[] = [];
  let resumed: { text: string; button: HTMLElement } | undefined;

  const neighbour = (offset: number): Track | undefined => current && tracks[tracks.indexOf(current) + offset];
  const isSameFile = (row: Row, other?: Row): boolean => row.link.href === other?.link.href;
  /** The table may have been replaced since the track was listed, and the viewer needs a row of the present one. */
  const presentRow = ({ row }: Track): Row => viewer.page.table().rows.find((other) => isSameFile(row, other)) ?? row;

  function showRemarks(): void {
    const failures = skipped.map((name) => phrase('cannotPlay', { name }));
    const text = [...failures, resumed?.text ?? ''].join(' ').trim();
    bar.note.textContent = text;
    if (resumed) (isOnStage ? options : bar.note).append(resumed.button);
    if (isOnStage) viewer.remark(text);
  }

  function onResume(time: number): void {
    const button = createStartOver(audio, () => {
      resumed = undefined;
      showRemarks();
      (isOnStage ? viewer.stage : bar.element.querySelector<HTMLElement>('.toggle'))?.focus();
    });
    resumed = { text: phrase('resumed', { time: formatTime(time) }), button };
    showRemarks();
  }

  function leaveTrack(): void {
    controller.abort();
    controller = new AbortController();
    resumed?.button.remove();
    current = resumed = undefined;
  }

  function start(track: Track): void {
    leaveTrack();
    current = track;
    const { row, artwork } = track;
    audio.src = row.link.href;
    restoreSettings(audio);
    keepPosition(audio, controller.signal, onResume);
    const actions = { previoustrack: () => step(-1), nexttrack: () => step(1), stop: () => audio.pause() };
    announce(audio, { title: stemOf(row.name), album: albumOf(row), artwork, actions }, controller.signal);
    bar.showTrack(track, neighbour(1) !== undefined);
    showRemarks();
    play(audio);
  }

  /** Starts a track, and lets the viewer follow if it showed the one before. */
  function moveTo(track: Track): void {
    start(track);
    if (isOnStage) open();
  }

  function step(offset: number): void {
    const track = neighbour(offset);
    if (offset < 0 && (!track || audio.currentTime > RESTART_AFTER)) {
      audio.currentTime = 0;
    } else if (track) {
      [direction, skipped] = [offset, []];
      moveTo(track);
    }
  }

  function open(): void {
    if (current) viewer.view(presentRow(current));
  }

  function stop(): void {
    leaveTrack();
    unload(audio);
    bar.setVisible(false);
  }

  /** The focus would be lost with the bar, so it goes to the viewer or to the row of the track. */
  function stopByVisitor(): void {
    const row = current && presentRow(current);
    stop();
    (viewer.dialog.open ? viewer.stage : row?.link)?.focus({ preventScroll: true });
  }

  audio.toggleAttribute('data-no-swipe', true);
  audio.onended = () => step(1);
  audio.onloadeddata = () => (direction = 1);
  audio.onerror = () => {
    if (!current) return;
    // Chromium reports an error for a seek to the very end of a FLAC file, which is no fault of the track.
    if (audio.currentTime > 0 && audio.currentTime > audio.duration - 1) {
      if (neighbour(1)) step(1);
      else audio.load();
      return;
    }
    skipped.push(current.row.name);
    const track = skipped.length < MAX_SKIPPED_TRACKS ? neighbour(direction) : undefined;
    if (track) {
      moveTo(track);
      return;
    }
    if (isOnStage) {
      stop();
      viewer.fail();
    }
    audio.pause();
    showRemarks();
  };
  keepPageWhilePlaying(audio);

  function show(row: Row, signal: AbortSignal): void {
    if (!isSameFile(row, current?.row)) {
      direction = isSameFile(row, neighbour(-1)?.row) ? -1 : 1;
      skipped = [];
      tracks = listTracks(viewer, row);
      start(tracks.find((track) => track.row === row) ?? { row });
    } else if (audio.error && current) {
      // Opening a track that has failed tries it again, because the connection may be back.
      skipped = [];
      start(current);
    }
    isOnStage = true;
    bar.setVisible(false);
    viewer.display([createArtwork(row, current?.artwork), audio, options]);
    showRemarks();
    signal.addEventListener('abort', () => {
      isOnStage = false;
      // A media element pauses if it is out of the document for more than a moment, so it is moved right away.
      bar.element.append(audio);
      if (audio.ended) stop();
      bar.setVisible(current !== undefined);
      showRemarks();
    });
  }

  return { show, stop };
}

function createArtwork(row: Row, src: string | undefined): HTMLElement {
  if (!src) return createLargeIcon(row);
  const image = create('img', { src, alt: '', className: 'artwork' });
  image.onerror = () => image.replaceWith(createLargeIcon(row));
  return image;
}
