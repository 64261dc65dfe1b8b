// Zooms and pans the picture. Panzoom follows the mouse and the fingers; this file sets the limits, and adds the wheel,
// the keys and the button.
//
// The frame stays in place and clips the canvas, which has the same size and the picture at its centre. At a scale of
// 1, the whole picture is visible. Panzoom measures the pan in pixels of the unscaled canvas.
import Panzoom, { type PanzoomObject } from '@panzoom/panzoom';
import { markPressed } from '../../dom';
import { onDoubleTap } from './double-tap';

/** The factor by which "+" and "-" zoom. */
const KEY_FACTOR = 1.5;
/** How far an arrow key pans, in CSS pixels. */
const KEY_DISTANCE = 100;
/** The zoom goes this many times further than a double click does. */
const MAX_OVERZOOM = 4;
/** A picture up to this many pixels wide and high is an icon, which is enlarged to this size without smoothing. */
const ICON_SIZE = 128;

const ARROWS: Record<string, [x: number, y: number] | undefined> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export interface Zoom {
  /** Returns to the scale of 1, and stays there until `attach` is called. */
  reset(): void;
  /** Lets the visitor zoom into a picture that has loaded. */
  attach(image: HTMLImageElement): void;
  /** Returns true if it has used the key. */
  onKey(event: KeyboardEvent): boolean;
}

/** `onZoom` is called whenever the visitor zooms into the picture. */
export function createZoom(frame: HTMLElement, canvas: HTMLElement, button: HTMLElement, onZoom: () => void): Zoom {
  const panzoom: PanzoomObject = Panzoom(canvas, {
    canvas: true,
    cursor: '',
    minScale: 1,
    pinchAndPan: true,
    setTransform: draw,
    // By default, Panzoom keeps a press from reaching the other listeners, and from moving the focus.
    handleStartEvent: () => undefined,
  });
  let image: HTMLImageElement | undefined;
  const isZoomed = (): boolean => panzoom.getScale() > 1.001;

  /** Returns the scale at which one pixel of the picture is one pixel of the screen, or more for a small picture. */
  function detailScale(): number {
    if (!image?.offsetWidth) return 1;
    const { naturalWidth, offsetWidth, offsetHeight } = image;
    const realScale = naturalWidth / devicePixelRatio / offsetWidth;
    return realScale > 1.25 ? realScale : Math.max(2, Math.floor(ICON_SIZE / Math.max(offsetWidth, offsetHeight)));
  }

  /** Moves the canvas. Panzoom could only keep the canvas in the frame, so the picture's edges are checked here. */
  function draw(): void {
    const scale = panzoom.getScale();
    const limit = (pan: number, pictureSize: number, frameSize: number): number => {
      const most = Math.max(0, (pictureSize - frameSize / scale) / 2);
      return Math.max(-most, Math.min(most, pan));
    };
    const x = limit(panzoom.getPan().x, image?.offsetWidth ?? 0, frame.clientWidth);
    const y = limit(panzoom.getPan().y, image?.offsetHeight ?? 0, frame.clientHeight);
    panzoom.pan(x, y);
    canvas.style.transform = isZoomed() ? `scale(${scale}) translate(${x}px, ${y}px)` : '';
    frame.toggleAttribute('data-no-swipe', isZoomed());
    markPressed(button, isZoomed());
  }

  function updateLimits(): void {
    panzoom.setOptions({ maxScale: image ? detailScale() * MAX_OVERZOOM : 1 });
    zoomTo(panzoom.getScale());
  }

  /** Zooms so that what is under the pointer, or else at the centre, stays in place. */
  function zoomTo(wanted: number, pointer?: MouseEvent): void {
    const scale = Math.max(1, Math.min(wanted, panzoom.getOptions().maxScale ?? 1));
    const { left, top, width, height } = frame.getBoundingClientRect();
    const focal = pointer && {
      x: (pointer.clientX - left - width / 2) * scale,
      y: (pointer.clientY - top - height / 2) * scale,
    };
    panzoom.zoom(scale, { focal });
  }

  const toggle = (pointer?: MouseEvent): void => zoomTo(isZoomed() ? 1 : detailScale(), pointer);

  function onWheel(event: WheelEvent): void {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 40;
    // A pinch on a touchpad arrives as small turns of the wheel with Ctrl held.
    const exponent = Math.max(-0.5, Math.min(0.5, -pixels / (event.ctrlKey ? 100 : 400)));
    zoomTo(panzoom.getScale() * Math.exp(exponent), event);
  }

  /** Panzoom adds `step` to the scale for each 80 pixels of a pinch. This step keeps the picture under the fingers. */
  function onTouchStart({ touches }: TouchEvent): void {
    if (touches.length !== 2) return;
    const distance = Math.hypot(touches[0].clientX - touches[1].clientX, touches[0].clientY - touches[1].clientY);
    panzoom.setOptions({ step: (80 * panzoom.getScale()) / Math.max(1, distance) });
  }

  function onKey({ key, shiftKey }: KeyboardEvent): boolean {
    const scale = panzoom.getScale();
    const arrow = ARROWS[key];
    if (key === '+' || key === '=') zoomTo(scale * KEY_FACTOR);
    else if (key === '-') zoomTo(scale / KEY_FACTOR);
    else if (key === '0') zoomTo(1);
    else if (!arrow || shiftKey || !isZoomed()) return false;
    else panzoom.pan((arrow[0] * KEY_DISTANCE) / scale, (arrow[1] * KEY_DISTANCE) / scale, { relative: true });
    return true;
  }

  button.onclick = () => toggle();
  onDoubleTap(frame, toggle);
  frame.addEventListener('wheel', onWheel, { passive: false });
  frame.addEventListener('touchstart', onTouchStart, { passive: true });
  // The context menu swallows the release of the mouse button, so only the main button may start a drag.
  canvas.addEventListener('pointerdown', (event) => event.button > 0 && event.stopPropagation());
  canvas.addEventListener('panzoomzoom', () => isZoomed() && onZoom());
  new ResizeObserver(updateLimits).observe(frame);
  return {
    onKey,
    reset() {
      image = undefined;
      updateLimits();
      draw();
    },
    attach(loaded) {
      image = loaded;
      image.classList.toggle('pixelated', Math.max(image.naturalWidth, image.naturalHeight) <= ICON_SIZE);
      updateLimits();
    },
  };
}
