// A browser closes some elements by itself. If their end tags came all the same, they would close the page's own.
// So each is closed first, where the browser would do it.
import { BLOCKS, TABLE_PARTS } from './allowed';

const CELLS = ['td', 'th', 'caption'];
const ROW_GROUPS = ['tbody', 'thead', 'tfoot'];

export function isHeading(name: string | undefined): boolean {
  return name?.length === 2 && name[0] === 'h' && name !== 'hr';
}

function lastOf(open: string[], names: string[]): number {
  let at = open.length - 1;
  while (at >= 0 && !names.includes(open[at])) at--;
  return at;
}

/** How many of the open elements stay open when `name` starts; -1 if it cannot stand here. */
export function depthFor(open: string[], name: string): number {
  const inside = (names: string[]): number => lastOf(open, names) + 1 || -1;
  if (name === 'td' || name === 'th') return inside(['tr', ...ROW_GROUPS, 'table']);
  if (name === 'tr') return inside([...ROW_GROUPS, 'table']);
  if (TABLE_PARTS.includes(name)) return inside(['table']);
  if (name === 'li' || name === 'dd' || name === 'dt') {
    const depth = inside(name === 'li' ? ['ul', 'ol'] : ['dl']);
    return depth > lastOf(open, ['table']) ? depth : -1;
  }

  let depth = open.length;
  const closeThrough = (names: string[]): void => {
    const at = lastOf(open, names);
    if (at >= 0 && at < depth && at > lastOf(open, CELLS)) depth = at;
  };
  if (name === 'a' || name === 'table') closeThrough([name]);
  if (name === 'rp' || name === 'rt') return open[depth - 1] === 'ruby' ? depth : -1;
  if (BLOCKS.includes(name)) closeThrough(['p']);
  return isHeading(name) && isHeading(open[depth - 1]) ? depth - 1 : depth;
}

/** The same for an end tag. It reaches out of no table but its own. */
export function depthAfter(open: string[], name: string): number {
  const at = open.lastIndexOf(name);
  return at < 0 || (name !== 'table' && at < open.lastIndexOf('table')) ? open.length : at;
}
