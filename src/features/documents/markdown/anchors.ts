// Gives headings the ids that GitHub gives them, so that a README's hyperlinks to its own sections work.
import { dictionary } from '../../../platform/engine/arrays';
import { codePoints, replaceAll } from '../../../platform/engine/strings';
import { ANCHOR_PREFIX, idOfAnchor, toLowerCase } from './ids';
import { KEPT_IN_ANCHORS, KEPT_IN_ANCHORS_BEYOND_BMP } from './tables.baked';

const MAX_ANCHOR_LENGTH = 256;

/** Links to these lead to the start of a README on GitHub, unless the text has such an anchor of its own. */
const START_ANCHORS = ['top', 'readme'];

function readChanges(): number[] {
  return KEPT_IN_ANCHORS_BEYOND_BMP.split(' ').map((code) => parseInt(code, 36));
}

/** Returns a function to call with the text of each heading in turn. Repeated headings get "-1", "-2" and so on. */
export function anchorMaker(): (text: string) => string {
  const uses = dictionary<number>();
  let kept: RegExp | undefined;
  let changes: number[] | undefined;
  const isKept = (letter: string): boolean => {
    const code = letter.codePointAt(0) ?? 0;
    if (code > 0xffff) return (changes ??= readChanges()).findIndex((change) => change > code) % 2 === 1;
    return code < 0x80 || (kept ??= new RegExp(`[${KEPT_IN_ANCHORS}]`)).test(letter);
  };
  return (text) => {
    const lower = codePoints(toLowerCase(text)).slice(0, MAX_ANCHOR_LENGTH).filter(isKept).join('');
    const base = replaceAll(lower.replace(/[\x00-\x1f!-,./:-@[-^`{-\x7f]/g, ''), ' ', '-');
    let anchor = base;
    while (uses[anchor] !== undefined) anchor = `${base}-${(uses[base] = (uses[base] ?? 0) + 1)}`;
    uses[anchor] = 0;
    return ANCHOR_PREFIX + anchor;
  };
}

/** Returns the HTML that goes before a document, so that its links to `START_ANCHORS` have a target. */
export function startAnchorsFor(html: string): string {
  const isMissing = (id: string): boolean => html.includes(`<a href="#${id}"`) && !html.includes(` id="${id}"`);
  const missing = START_ANCHORS.map(idOfAnchor).filter(isMissing);
  return missing.map((id) => `<span id="${id}"></span>`).join('');
}
