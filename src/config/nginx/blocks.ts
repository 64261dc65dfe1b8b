// Arranges parsed directives into servers and locations, and looks up which directives apply in each of them by nginx's
// rules of inheritance. Both the module and the command line read configurations through these functions.
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import type { Selector } from './match';
import { argumentsOf, type Directive } from './syntax';

/**
 * A location, or the server or http block around locations. The latter two have an empty pattern.
 * `Selector` supplies what is needed to match a URI: the `modifier`, the `pattern` and the nested `children`.
 */
export interface Block extends Selector<Block> {
  /** The `location`, `server` or `http` directive itself. It is absent for the top level of a file. */
  opening?: Directive;
  directives: Directive[];
  /**
   * An index that `directivesByName` builds on first use. A copy of the block may have been given other directives, so
   * `covers` records which array the index was built from.
   */
  lookup?: { covers: Directive[]; byName: Dictionary<Directive[]> };
  parent?: Block;
}

/** Returns the server blocks. A file that has none, such as a snippet, is taken to be the inside of one server. */
export function serversIn(directives: Directive[], opening?: Directive, parent?: Block): Block[] {
  const block = buildBlock(directives, opening, parent);
  const inner = directives.filter(({ name, children }) => children && (name === 'http' || name === 'server'));
  if (inner.length === 0) return opening?.name === 'http' ? [] : [block];
  const servers: Block[] = [];
  for (const directive of inner) servers.push(...serversIn(directive.children ?? [], directive, block));
  return servers;
}

function buildBlock(directives: Directive[], opening: Directive | undefined, parent: Block | undefined): Block {
  // The arguments are joined because nginx accepts both "location = /a" and "location =/a".
  const selector = opening?.name === 'location' ? argumentsOf(opening).join('') : '';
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
    if (directive.name === 'location' && !isOwnLocation(directive))
      block.children.push(buildBlock(directive.children ?? [], directive, block));
  }
  return block;
}

/**
 * Recognises the internal location of autols-manage.conf. No visitor can reach it, so it is not among the `children`.
 */
function isOwnLocation(location: Directive): boolean {
  return argumentsOf(location).join(' ') === '~ ///' && location.children?.[0]?.name === 'internal';
}

/** Indexes the directives of a block by name, so that a look-up does not get slower with more servers or locations. */
function directivesByName(block: Block): Dictionary<Directive[]> {
  if (block.lookup?.covers === block.directives) return block.lookup.byName;
  const found = dictionary<Directive[]>();
  for (const directive of block.directives) (found[directive.name] ??= []).push(directive);
  block.lookup = { covers: block.directives, byName: found };
  return found;
}

/** Returns the directives of this name that stand in the block itself, without inherited ones. */
export function ownDirectives(block: Block, name: string): Directive[] {
  return directivesByName(block)[name]?.slice() ?? [];
}

/**
 * Returns the directives of these names that apply in the block. As in nginx, they come from the nearest block that has
 * any of them, and are not merged with those further out.
 */
export function inForce(block: Block | undefined, ...names: string[]): Directive[] {
  for (let outer = block; outer; outer = outer.parent) {
    const found = directivesByName(outer);
    const present = names.filter((name) => found[name]);
    if (present.length === 1) return ownDirectives(outer, present[0]);
    if (present.length > 1) return outer.directives.filter(({ name }) => present.includes(name));
  }
  return [];
}

/** Returns the arguments of all directives of this name that apply in the block, as one list. */
export function argumentsInForce(block: Block, name: string): string[] {
  const all: string[] = [];
  for (const directive of inForce(block, name)) all.push(...argumentsOf(directive));
  return all;
}

/** Returns the first argument of the directive that applies in the block. Of several, the last one counts. */
export function valueOf(block: Block, ...names: string[]): string | undefined {
  return inForce(block, ...names).pop()?.args[0]?.text;
}

/** Whether the directive is `js_content autols.list`, under whatever name the module was imported. */
export function isListing({ name, args }: Directive): boolean {
  return name === 'js_content' && args[0]?.text.endsWith('.list');
}

/** Whether the directive is `js_content autols.list`, or an `if` that contains it. */
export function enablesListing(directive: Directive): boolean {
  return isListing(directive) || (directive.name === 'if' && directive.children?.some(isListing) === true);
}

/** Returns the directive that turns listings on in this block, if there is one. */
export function listingDirectiveIn({ directives }: Block): Directive | undefined {
  return directives.find(enablesListing);
}

/** Returns the `if` of autols-manage.conf that gives requests to `autols.write`, if the block has that include. */
export function managingDirectiveIn({ directives }: Block): Directive | undefined {
  const isWriting = ({ name, args }: Directive): boolean => name === 'js_content' && args[0]?.text.endsWith('.write');
  return directives.find(({ name, children }) => name === 'if' && children?.some(isWriting));
}

/** Returns the `client_max_body_size` of the block in bytes, or 0 if there is no limit. */
export function maxBodySizeOf(block: Block): number {
  return sizeOf(block, 'client_max_body_size', '1m');
}

/** Returns the value in bytes of a directive that takes a size, such as "512k". */
export function sizeOf(block: Block, name: string, defaultValue: string): number {
  const text = (valueOf(block, name) ?? defaultValue).toLowerCase();
  return parseInt(text, 10) * 1024 ** ('kmg'.indexOf(text.slice(-1)) + 1);
}

/**
 * Returns the `deny all`, `internal` or `return` that keeps every visitor from the location's files, if there is one.
 */
export function blockingDirectiveOf(block: Block): Directive | undefined {
  const firstRule = inForce(block, 'allow', 'deny').find(Boolean);
  const deniesAll =
    firstRule?.name === 'deny' && firstRule.args[0]?.text === 'all' && valueOf(block, 'satisfy') !== 'any';
  return deniesAll ? firstRule : [...inForce(block, 'internal'), ...ownDirectives(block, 'return')].find(Boolean);
}

/** Returns the directive, such as `proxy_pass`, that gives every request of the location to another module. */
export function handlerIn({ directives }: Block): Directive | undefined {
  return directives.find(({ name }) =>
    /_pass$|^(?:js_content|perl|empty_gif|stub_status|content_by_lua\w*)$/.test(name),
  );
}
