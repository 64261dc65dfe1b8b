// Scrolls a row into view when the viewer closes.
import type { Row } from '../rows';

/**
 * The row is watched for this many frames, because it can move again: the browser restores the scroll position after
 * Back, and rows that were off screen only get their real height once they come near.
 */
const FRAMES_TO_WATCH = 10;

/** Scrolls the row to the middle of the window, unless it is in view already. */
export function revealRow(row: Row, framesLeft = FRAMES_TO_WATCH): void {
  // If the focus has moved on, so has the visitor.
  if (document.activeElement !== row.link) return;
  if (!isInView(row)) row.link.scrollIntoView({ block: 'center' });
  if (framesLeft > 0) requestAnimationFrame(() => revealRow(row, framesLeft - 1));
}

/** Tells whether the row's link is in the window, with nothing such as the sticky header over it. */
function isInView({ element, link }: Row): boolean {
  const { left, width, top, bottom } = link.getBoundingClientRect();
  return [top + 2, bottom - 2].every((y) => element.contains(document.elementFromPoint(left + width / 2, y)));
}
