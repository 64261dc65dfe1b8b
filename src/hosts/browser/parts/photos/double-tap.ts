// Detects a double click or a double tap. Not every browser sends `dblclick` for a finger.

/** The longest time from one tap to the next, in milliseconds. */
const MAX_DELAY = 350;
/** How far a finger may stray, in CSS pixels. */
const MAX_DISTANCE = 30;

export function onDoubleTap(element: HTMLElement, handler: (event: MouseEvent) => void): void {
  let press: PointerEvent | undefined;
  let firstTap: PointerEvent | undefined;
  element.addEventListener('pointerdown', (event) => {
    // A second finger makes the touch a pinch.
    press = event.isPrimary ? event : undefined;
  });
  element.addEventListener('pointerup', (event) => {
    const isTap = event.pointerType !== 'mouse' && isCloseTo(press, event);
    const isSecondTap = isTap && isCloseTo(firstTap, event);
    firstTap = isTap && !isSecondTap ? event : undefined;
    if (isSecondTap) handler(event);
  });
  element.addEventListener('dblclick', (event) => {
    if (press?.pointerType === 'mouse') handler(event);
  });
}

/** Tells whether two events are close in both time and place. */
function isCloseTo(earlier: PointerEvent | undefined, later: PointerEvent): boolean {
  return (
    earlier !== undefined &&
    later.timeStamp - earlier.timeStamp < MAX_DELAY &&
    Math.hypot(later.clientX - earlier.clientX, later.clientY - earlier.clientY) < MAX_DISTANCE
  );
}
