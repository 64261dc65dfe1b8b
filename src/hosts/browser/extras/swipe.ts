const LEAST_DISTANCE = 50;

/** Tells of a stroke of one finger across the element: 1 if it asks for what lies to the right. */
export function onSwipe(element: HTMLElement, turn: (rightwards: number) => void): void {
  let start: Touch | undefined;
  const begin = ({ touches, target }: TouchEvent): void => {
    // Such a stroke pans what is zoomed or wide, or drags the slider of a player.
    const isTaken = (visualViewport?.scale ?? 1) > 1.01 || (target as Element).matches('audio, .nfo');
    start = touches.length === 1 && !isTaken ? touches[0] : undefined;
  };
  element.addEventListener('touchstart', begin, { passive: true });
  // Or the browser would take it for its own gesture for Back.
  const claim = (event: TouchEvent): void => {
    if (event.touches.length > 1) start = undefined;
    if (start && event.cancelable && distanceAcross(start, event.touches[0]) !== 0) event.preventDefault();
  };
  element.addEventListener('touchmove', claim, { passive: false });
  element.addEventListener('seeking', () => (start = undefined), true);
  element.addEventListener('touchend', ({ changedTouches: [end] }) => {
    const across = start ? distanceAcross(start, end) : 0;
    if (Math.abs(across) > LEAST_DISTANCE) turn(Math.sign(across));
  });
}

/** 0 for a stroke that goes more up or down. */
function distanceAcross(start: Touch, end: Touch): number {
  const across = start.clientX - end.clientX;
  return Math.abs(across) > 2 * Math.abs(start.clientY - end.clientY) ? across : 0;
}
