// Shows a picture in the viewer, and connects it with the zoom, the slideshow and full screen.
import { get } from '../../dom';
import type { Presenter, Viewer } from '../../extras/presenter';
import type { Row } from '../../rows';
import { setUpFullScreen } from './full-screen';
import { createPictureStore, isPicture } from './pictures';
import { createSlideshow } from './slideshow';
import { createZoom } from './zoom';

export function createPhotoPresenter(viewer: Viewer): Presenter {
  const [frame, canvas, zoomButton, slideshowButton, fullScreenButton] = [
    '.photo',
    '.canvas',
    '.zoom',
    '.slideshow',
    '.full-screen',
  ].map((selector) => get(selector, get('#photos')));
  const store = createPictureStore();
  const slideshow = createSlideshow(viewer, slideshowButton);
  const toggleFullScreen = setUpFullScreen(viewer, fullScreenButton);
  const zoom = createZoom(frame, canvas, zoomButton, slideshow.stop);
  let current: Row | undefined;
  let leaveTimer = 0;

  /** Stops everything once the viewer has closed, or shows another kind of file. */
  function leave(): void {
    current = undefined;
    slideshow.stop();
    store.keepOnly([]);
    canvas.replaceChildren();
  }

  async function show(row: Row, signal: AbortSignal): Promise<void> {
    // If the next file is a picture too, this function is called again before the timer fires.
    clearTimeout(leaveTimer);
    signal.addEventListener('abort', () => (leaveTimer = setTimeout(leave)));

    const pictures = viewer.rows().filter(isPicture);
    const index = pictures.indexOf(row);
    const isGoingBack = current !== undefined && pictures.indexOf(current) > index && !slideshow.isPlaying();
    const ahead = pictures[index + (isGoingBack ? -1 : 1)] as Row | undefined;
    // The picture before stays for a step back, unless it is still taking bandwidth from this one.
    store.keepOnly(current && store.hasLoaded(current) ? [row, current] : [row]);
    current = row;

    const { image, loaded } = store.load(row);
    slideshow.onLoading(row);
    slideshowButton.hidden = pictures.length < 2;
    frame.setAttribute('aria-busy', String(!store.hasLoaded(row)));
    canvas.replaceChildren(image);
    viewer.display([frame], [zoomButton, slideshowButton, fullScreenButton]);
    zoom.reset();

    const hasLoaded = await loaded;
    if (signal.aborted) return;
    if (hasLoaded) {
      frame.setAttribute('aria-busy', 'false');
      zoom.attach(image);
      slideshow.onLoaded();
      if (ahead) store.loadAhead(ahead);
    } else if (!slideshow.skip()) {
      viewer.fail();
    }
  }

  function onKey(event: KeyboardEvent): boolean {
    const key = event.key.toLowerCase();
    // Space presses a button that has the focus.
    const isSlideshowKey = key === ' ' && !(event.target as Element).matches('button');
    if (key !== 'f' && !isSlideshowKey) return frame.isConnected && zoom.onKey(event);
    if (!event.repeat) (isSlideshowKey ? slideshow.toggle : toggleFullScreen)();
    return true;
  }

  return { show, onKey };
}
