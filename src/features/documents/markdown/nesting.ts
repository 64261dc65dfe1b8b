// Tells the sanitiser which open elements a tag closes. `open` is always the names of the open elements, outermost
// first.
//
// A browser closes some elements by itself: a <div> ends an open <p>, for example. If we wrote their end tags later all
// the same, those could close elements of the page around the document. So the sanitiser closes each element
// explicitly, at the point where the browser would.
import { BLOCKS, TABLE_PARTS } from './allowed';

const CELLS = ['td', 'th', 'caption'];
const ROW_GROUPS = ['tbody', 'thead', 'tfoot'];

export function isHeading(name: string | undefined): boolean {
  return name?.length === 2 && name[0] === 'h' && name !== 'hr';
}

/** Returns the index of the innermost open element that has one of these names, or -1. */
function innermostIndex(open: string[], names: string[]): number {
  let at = open.length - 1;
  while (at >= 0 && !names.includes(open[at])) at--;
  return at;
}

/** Returns how many of the open elements stay open when `name` starts, or -1 if it is not allowed here. */
export function depthBeforeStartTag(open: string[], name: string): number {
  const inside = (names: string[]): number => innermostIndex(open, names) + 1 || -1;
  if (name === 'td' || name === 'th') return inside(['tr', ...ROW_GROUPS, 'table']);
  if (name === 'tr') return inside([...ROW_GROUPS, 'table']);
  if (TABLE_PARTS.includes(name)) return inside(['table']);
  if (name === 'li' || name === 'dd' || name === 'dt') {
    const depth = inside(name === 'li' ? ['ul', 'ol'] : ['dl']);
    return depth > innermostIndex(open, ['table']) ? depth : -1;
  }

  let depth = open.length;
  // Closes the innermost of these elements with all inside it, unless that would reach out of a table cell.
  const closeThrough = (names: string[]): void => {
    const at = innermostIndex(open, names);
    if (at >= 0 && at < depth && at > innermostIndex(open, CELLS)) depth = at;
  };
  if (name === 'a' || name === 'table') closeThrough([name]);
  if (name === 'rp' || name === 'rt') return open[depth - 1] === 'ruby' ? depth : -1;
  if (BLOCKS.includes(name)) closeThrough(['p']);
  return isHeading(name) && isHeading(open[depth - 1]) ? depth - 1 : depth;
}

/** Returns how many elements stay open after the end tag `name`. Inside a table, it closes nothing outside that. */
export function depthAfterEndTag(open: string[], name: string): number {
  const at = open.lastIndexOf(name);
  return at < 0 || (name !== 'table' && at < open.lastIndexOf('table')) ? open.length : at;
}
