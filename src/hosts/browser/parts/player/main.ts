// The entry point of the part that plays films and music in the viewer. It also handles their keys.
import { rightArrowStep } from '../../dom';
import { presenterPart } from '../../extras/presenter';
import { viewerKindOf } from '../../viewer-kinds';
import { offerPart } from '../offer';
import { SEEK_SECONDS, seekBy, togglePlaying } from './controls';
import { showFilm } from './film';
import { createMusic } from './music';

offerPart(
  'player',
  presenterPart((viewer) => {
    const { stage } = viewer;
    const music = createMusic(viewer);

    /** Seeks with the left and right arrows, or with Shift moves to another file. Returns false for any other key. */
    function handleArrow(event: KeyboardEvent, media: HTMLMediaElement): boolean {
      if (event.ctrlKey || event.metaKey || event.altKey || !/^Arrow(Left|Right)$/.test(event.key)) return false;
      const direction = event.key === 'ArrowRight' ? 1 : -1;
      if (event.shiftKey) viewer.step(direction * rightArrowStep());
      // Time runs from left to right in the browser's controls, also on a right-to-left page.
      else seekBy(media, direction * SEEK_SECONDS);
      return true;
    }

    // The browser's controls would seek as well while they have the focus, so the key is taken before it reaches them.
    const takeArrowFromControls = (event: KeyboardEvent): void => {
      if (!(event.target instanceof HTMLMediaElement) || !handleArrow(event, event.target)) return;
      event.preventDefault();
      event.stopPropagation();
    };
    stage.addEventListener('keydown', takeArrowFromControls, true);

    return {
      show(row, signal) {
        if (viewerKindOf(row) === 'audio') {
          music.show(row, signal);
        } else {
          music.stop();
          showFilm(viewer, row, signal);
        }
      },
      onKey(event) {
        const media = stage.querySelector<HTMLMediaElement>('audio, video');
        if (!media) return false;
        // Space belongs to whichever button or player has the focus.
        if (event.key !== ' ' || event.target !== stage) return handleArrow(event, media);
        if (!event.repeat) togglePlaying(media);
        return true;
      },
    };
  }),
);
