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
  element.addEventListener('seeking', () => (start = undefined), true);
  element.addEventListener('touchend', ({ changedTouches: [end] }) => {
    if (!start) return;
    const [across, down] = [start.clientX - end.clientX, start.clientY - end.clientY];
    if (Math.abs(across) > Math.max(LEAST_DISTANCE, 2 * Math.abs(down))) turn(Math.sign(across));
  });
}
