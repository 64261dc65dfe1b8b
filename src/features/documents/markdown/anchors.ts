import { dictionary } from '../../../platform/engine/arrays';
import { codePoints, replaceAll } from '../../../platform/engine/strings';
import { KEPT_IN_ANCHORS } from './tables.baked';

/** Keeps the ids of an uploaded text apart from those of the page, and from the names of its script. */
export const ANCHOR_PREFIX = 'doc-';

const MAX_ANCHOR_LENGTH = 256;

/** Returns a function that gives each heading's text in turn the anchor that GitHub gives it. */
export function anchorMaker(): (text: string) => string {
  const uses = dictionary<number>();
  let kept: RegExp | undefined;
  // Past U+FFFF there are ideographs, from the third plane on, and otherwise mostly emoji.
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
