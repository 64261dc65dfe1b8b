// The servers and locations of a configuration, and what each inherits.
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import type { Selector } from './match';
import { textsOf, type Directive } from './syntax';

/** A location or, with an empty pattern, the server or http block around some. */
export interface Block extends Selector<Block> {
  /** Absent at the top of a file. */
  opening?: Directive;
  directives: Directive[];
  /** Filled in by `byName`. A copy of the block may have other directives, so it notes which ones it covers. */
  lookup?: { covers: Directive[]; byName: Dictionary<Directive[]> };
  parent?: Block;
}

/** A file that has no server block stands for the inside of one. */
export function serversIn(directives: Directive[], opening?: Directive, parent?: Block): Block[] {
  const block = blockOf(directives, opening, parent);
  const inner = directives.filter(({ name, children }) => children && (name === 'http' || name === 'server'));
  if (inner.length === 0) return opening?.name === 'http' ? [] : [block];
  const servers: Block[] = [];
  for (const directive of inner) servers.push(...serversIn(directive.children ?? [], directive, block));
  return servers;
}

function blockOf(directives: Directive[], opening: Directive | undefined, parent: Block | undefined): Block {
  const selector = opening?.name === 'location' ? textsOf(opening).join('') : '';
  const modifier = /^(?:=|\^~|~\*?|@)?/.exec(selector)?.[0] ?? '';
  const block: Block = {
    modifier,
    pattern: selector.slice(modifier.length),
    children: [],
    opening,
    directives,
    parent,
  };
  for (const directive of directives) {
    if (directive.name === 'location') block.children.push(blockOf(directive.children ?? [], directive, block));
  }
  return block;
}

/** The directives of a block by name, so that a look-up does not grow with the number of servers or locations. */
function byName(block: Block): Dictionary<Directive[]> {
  if (block.lookup?.covers === block.directives) return block.lookup.byName;
  const found = dictionary<Directive[]>();
  for (const directive of block.directives) (found[directive.name] ??= []).push(directive);
  block.lookup = { covers: block.directives, byName: found };
  return found;
}

export function own(block: Block, name: string): Directive[] {
  return byName(block)[name]?.slice() ?? [];
}

/** As in nginx, a block's own directives of these names replace all that it would inherit. */
export function inForce(block: Block | undefined, ...names: string[]): Directive[] {
  for (let outer = block; outer; outer = outer.parent) {
    const found = byName(outer);
    const present = names.filter((name) => found[name]);
    if (present.length === 1) return own(outer, present[0]);
    if (present.length > 1) return outer.directives.filter(({ name }) => present.includes(name));
  }
  return [];
}

/** The first argument of the directive that is in force, if any is. */
export function valueOf(block: Block, ...names: string[]): string | undefined {
  return inForce(block, ...names).pop()?.args[0]?.text;
}

/** `js_content autols.list`, whatever the import is called. */
export function isListing({ name, args }: Directive): boolean {
  return name === 'js_content' && args[0]?.text.endsWith('.list');
}

/** That directive, or an `if` around it. */
export function enablesListing(directive: Directive): boolean {
  return isListing(directive) || (directive.name === 'if' && directive.children?.some(isListing) === true);
}

export function listingIn({ directives }: Block): Directive | undefined {
  return directives.find(enablesListing);
}

/** The directive by which nobody gets a location's files. */
export function closingOf(block: Block): Directive | undefined {
  const firstRule = inForce(block, 'allow', 'deny').find(Boolean);
  const deniesAll =
    firstRule?.name === 'deny' && firstRule.args[0]?.text === 'all' && valueOf(block, 'satisfy') !== 'any';
  return deniesAll ? firstRule : [...inForce(block, 'internal'), ...own(block, 'return')].find(Boolean);
}

/** The directive that gives every request of a location to another module. */
export function handlerIn({ directives }: Block): Directive | undefined {
  return directives.find(({ name }) =>
    /_pass$|^(?:js_content|perl|empty_gif|stub_status|content_by_lua\w*)$/.test(name),
  );
}
