// Detects horizontal swipes, with which the viewer moves to the next or the previous file on a touch screen.

/** A shorter movement, in CSS pixels, is not a swipe. */
const MIN_SWIPE_DISTANCE = 50;

/**
 * Calls `handler` after a swipe with one finger. The direction is 1 if the finger moved left, which asks for what lies
 * to the right, and -1 otherwise.
 */
export function onSwipe(element: HTMLElement, handler: (direction: number) => void): void {
  let start: Touch | undefined;
  const onTouchStart = ({ touches, target }: TouchEvent): void => {
    // A swipe has another use on a zoomed page, and on whatever a presenter has marked, such as a slider.
    const hasOtherUse = (visualViewport?.scale ?? 1) > 1.01 || (target as Element).closest('[data-no-swipe]') !== null;
    start = touches.length === 1 && !hasOtherUse ? touches[0] : undefined;
  };
  element.addEventListener('touchstart', onTouchStart, { passive: true });
  // The default action is prevented, because the browser would take a horizontal swipe as its gesture for Back.
  const onTouchMove = (event: TouchEvent): void => {
    if (event.touches.length > 1) start = undefined;
    if (start && event.cancelable && horizontalDistance(start, event.touches[0]) !== 0) event.preventDefault();
  };
  element.addEventListener('touchmove', onTouchMove, { passive: false });
  // If a video seeks during the touch, the finger was dragging its slider.
  element.addEventListener('seeking', () => (start = undefined), true);
  element.addEventListener('touchend', ({ changedTouches: [end] }) => {
    const distance = start ? horizontalDistance(start, end) : 0;
    if (Math.abs(distance) > MIN_SWIPE_DISTANCE) handler(Math.sign(distance));
  });
}

/** Returns how far the finger has moved to the left, or 0 unless that is over twice its vertical movement. */
function horizontalDistance(start: Touch, end: Touch): number {
  const distance = start.clientX - end.clientX;
  return Math.abs(distance) > 2 * Math.abs(start.clientY - end.clientY) ? distance : 0;
}
