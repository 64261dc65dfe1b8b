// Gives headings the ids that GitHub gives them, so that a README's hyperlinks to its own sections work.
import { dictionary } from '../../../platform/engine/arrays';
import { codePoints, replaceAll } from '../../../platform/engine/strings';
import { KEPT_IN_ANCHORS } from './tables.baked';

/** Starts every id in a document, so that it cannot collide with an id of the page or a global of its script. */
export const ANCHOR_PREFIX = 'doc-';

const MAX_ANCHOR_LENGTH = 256;

/** Returns a function to call with the text of each heading in turn. Repeated headings get "-1", "-2" and so on. */
export function anchorMaker(): (text: string) => string {
  const uses = dictionary<number>();
  let kept: RegExp | undefined;
  // The table ends at U+FFFF. Beyond it, ideographs (from U+20000 on) are kept, and the rest, mostly emoji, is not.
  const isKept = (letter: string): boolean =>
    letter < '\x80' ||
    (letter.codePointAt(0) ?? 0) >= 0x20000 ||
    (kept ??= new RegExp(`[${KEPT_IN_ANCHORS}]`)).test(letter);
  return (text) => {
    const lower = codePoints(text.toLowerCase()).slice(0, MAX_ANCHOR_LENGTH).filter(isKept).join('');
    const base = replaceAll(lower.replace(/[\x00-\x1f!-,./:-@[-^`{-\x7f]/g, ''), ' ', '-');
    let anchor = base;
    while (uses[anchor] !== undefined) anchor = `${base}-${(uses[base] = (uses[base] ?? 0) + 1)}`;
    uses[anchor] = 0;
    return ANCHOR_PREFIX + anchor;
  };
}
