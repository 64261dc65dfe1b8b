// Renders a loaded template with a listing.
//
// An `EntryLoop` is rendered a column at a time rather than a row at a time. A row is the output for one entry, and a
// column is the output of one node for a whole batch of rows: one string if it is the same in all rows, or else an
// array with a string for each. `<li><!--[EntryName]-->` thus gives the two columns `'<li>'` and `['a', 'b']`, which
// are joined into `<li>a<li>b` at the end. Each variable is read, formatted and escaped for the whole batch at once.
// njs has no JIT, so visiting the tree once per batch rather than once per row is what makes rendering fast. A
// condition that is true for only some rows becomes a single column that is empty in the others.
//
// Rendering takes two passes. The first walks the tree synchronously and leaves a placeholder for each `EntryLoop`. The
// second renders those loops batch by batch, and yields to other requests in between.
import type { Rows } from '../../listing/model/entries';
import type { Listing } from '../../listing/model/listing';
import { partHref } from '../../listing/navigation';
import { pickRows, rowsFrom } from '../../listing/scan/entries';
import { publicError } from '../../platform/errors';
import type { Scheduler } from '../../platform/scheduler';
import { isUtf8 } from '../../platform/text/encoding/output-charset';
import { batchJoiner, joinColumns, repeat, type Column } from '../../platform/text/formatting/columns';
import { escapeAll, READABLE } from '../../platform/text/escaping/escape';
import { compileGlob } from '../../platform/text/matching/glob';
import { isEncodingChosen, readableName } from '../../platform/text/encoding/legacy';
import { baseName } from '../../platform/text/parsing/paths';
import { formatSize } from '../../platform/text/formatting/size';
import { transformOf } from './attributes';
import { advanceCursor, createCursor, type Cursor } from './cursor';
import { escapeForContext } from './escaping';
import { readPhrase } from './phrase';
import {
  findAttribute,
  isLoop,
  isCondition,
  type SectionNode,
  type Template,
  type TemplateNode,
  type VariableNode,
} from './tree';
import { readValue, testValue, type VariableValue } from './values';
import { iterationScopes, type Scope } from './variables';

const MAX_PAGE_SIZE = 256 * 2 ** 20;

interface RenderScope extends Scope {
  /** The cursor is present only inside an `EntryLoop` that uses `StartAt`. */
  cursor?: Cursor;
}

/** The output of a node: a column, or the placeholder for an `EntryLoop` that the second pass will render. */
type NodeOutput = Column | { loop: SectionNode; scope: RenderScope };

/** Returns the page in pieces, so that a huge one is never a single string. */
export async function renderTemplate(template: Template, listing: Listing, scheduler: Scheduler): Promise<string[]> {
  const outputs: NodeOutput[] = [];
  // The rows, crumb and column here are dummies. Each loop replaces the one that its variables read.
  const crumb = { name: '', href: '', isLink: false, isFirst: true, isLast: true };
  renderNodes(template.nodes, { listing, rows: rowsFrom([]), crumb, column: 'name' }, outputs);

  const pieces: string[] = [];
  let literals: string[] = [];
  let size = 0;
  for (const item of outputs) {
    if (typeof item === 'string') {
      literals.push(item);
    } else if (!Array.isArray(item)) {
      pieces.push(literals.join(''));
      literals = [];
      const separator = findAttribute(item.loop, 'Separator')?.argument ?? '';
      const join = batchJoiner(separator);
      const batches = selectBatches(item.loop, listing);
      let before = 0;
      for (const rows of batches) {
        const columns = renderRows(item.loop, item.scope, rows, before);
        before += rows.names.length;
        // The size is estimated from the first row, so that the limit costs nothing per row.
        for (const column of columns)
          size += (typeof column === 'string' ? column : column[0]).length * rows.names.length;
        if (size > MAX_PAGE_SIZE)
          throw publicError(403, `This page would pass the limit of ${formatSize(MAX_PAGE_SIZE)}.`);
        pieces.push(rows === batches[0] ? '' : separator, join(columns, rows.names.length));
        await scheduler.yieldIfDue();
      }
    }
  }
  pieces.push(literals.join(''));
  return pieces;
}

/** Returns the rows that an `EntryLoop` runs over. A loop that filters its entries has no row for "../". */
function selectBatches(loop: SectionNode, { parent, batches }: Listing): Rows[] {
  const has = (name: string): boolean => findAttribute(loop, name) !== undefined;
  const glob = findAttribute(loop, 'Match')?.argument;
  const isFiltered = has('FilesOnly') || has('DirectoriesOnly') || glob !== undefined;
  if (!isFiltered) return parent && !has('NoParent') ? [rowsFrom([parent]), ...batches] : batches;

  const matches = compileGlob(glob ?? '*');
  const [wantsFiles, wantsDirectories] = [!has('DirectoriesOnly'), !has('FilesOnly')];
  const passing = ({ names, kinds }: Rows): boolean[] =>
    names.map(
      (name, row) => (kinds[row] === 'directory' ? wantsDirectories : wantsFiles) && matches(readableName(name)),
    );
  return batches.map((rows) => pickRows(rows, passing(rows))).filter((rows) => rows.names.length > 0);
}

/** Renders the body of an `EntryLoop` for one batch. `before` is the number of rows in earlier batches. */
function renderRows(loop: SectionNode, outer: RenderScope, rows: Rows, before: number): Column[] {
  const cursor = usesStartAt(loop.children) ? createCursor(rows.names.length) : undefined;
  const columns: Column[] = [];
  renderNodes(loop.children, Object.assign({}, outer, { rows, cursor, batch: { names: rows.names, before } }), columns);
  return columns;
}

function usesStartAt(nodes: TemplateNode[]): boolean {
  for (const node of nodes) {
    if (
      node.kind === 'section' ? usesStartAt(node.children) : node.kind === 'variable' && findAttribute(node, 'StartAt')
    )
      return true;
  }
  return false;
}

function renderNodes(nodes: TemplateNode[], scope: RenderScope, output: NodeOutput[]): void {
  for (const node of nodes) {
    if (node.kind === 'text') {
      if (scope.cursor && !node.isUncounted) advanceCursor(scope.cursor, node.text, false);
      output.push(node.text);
    } else if (node.kind === 'variable') {
      output.push(renderVariable(node, scope));
    } else if (node.name === 'EntryLoop') {
      output.push({ loop: node, scope });
    } else if (isCondition(node)) {
      renderCondition(node, scope, output);
    } else if (isLoop(node.name)) {
      const iterations = iterationScopes(node, scope);
      for (const iteration of iterations) {
        if (iteration !== iterations[0])
          renderText(findAttribute(node, 'Separator')?.argument ?? '', scope.cursor, output);
        renderNodes(node.children, iteration, output);
      }
    } else if (scope.listing.settings.sections.includes(node.name)) {
      renderNodes(node.children, scope, output);
    }
  }
}

function renderText(text: string, cursor: Cursor | undefined, output: NodeOutput[]): void {
  if (cursor) advanceCursor(cursor, text, false);
  output.push(text);
}

/** Reads a variable, applies its attributes from left to right, and escapes the result for its context. */
export function renderVariable(node: VariableNode, scope: RenderScope): Column {
  const { cursor } = scope;
  const value = readNodeValue(node, scope);
  // The padding of `StartAt` differs between rows, even if the value does not.
  if (!value.isPerRow && findAttribute(node, 'StartAt')) {
    value.texts = repeat(value.texts[0], scope.rows.names.length);
    value.isPerRow = true;
  }
  // Under `$autols_encoding`, one character can be several invalid bytes. They are decoded first, because attributes
  // that cut or count must see whole characters.
  if (isEncodingChosen() && value.kind === 'text' && !needsBytes(node)) value.texts = escapeAll(value.texts, READABLE);
  const offsetOf = (row: number): number => (cursor ? cursor.shared + cursor.ownOffsets[row] : 0);
  for (const attribute of node.attributes) {
    const transform = transformOf(attribute);
    if (!transform) continue;
    value.isPlain = false;
    transform(value, offsetOf);
  }

  // The value is counted before it is escaped, so that escaping does not shift what `StartAt` aligns.
  if (cursor && !findAttribute(node, 'NoCount')) {
    advanceCursor(
      cursor,
      value.isPerRow ? value.texts : value.texts[0],
      findAttribute(node, 'Utf8Count') !== undefined,
    );
  }
  const texts = escapeForContext(node.context, value, !isUtf8(scope.listing.settings.charset));
  return value.isPerRow ? texts : texts[0];
}

/** Reads the value of a tag: the URL of a deferred part, a translated phrase, or an ordinary variable. */
function readNodeValue(node: VariableNode, scope: Scope): VariableValue {
  if (node.part !== undefined)
    return { kind: 'url', texts: [partHref(scope.listing, baseName(node.part))], isPerRow: false };
  const key = node.name === 'Text' ? findAttribute(node, 'Key')?.argument : undefined;
  return key ? readPhrase(node, key, scope) : readValue(node.name, node.attributes[0], scope);
}

/** Whether the value must keep the bytes that are on the disk, for `RawBytes` or because it goes into a URL. */
function needsBytes({ context, attributes }: VariableNode): boolean {
  const asksForBytes = attributes.some(({ name, argument }) => name === 'RawBytes' || argument?.startsWith('Uri'));
  return asksForBytes || context[0] === 'path' || context[0] === 'query';
}

/** Returns whether an `If` or `Unless` section is shown: one boolean if all rows agree, or else one for each row. */
function evaluateCondition(condition: SectionNode, scope: Scope): boolean | boolean[] {
  let result: boolean | boolean[] = true;
  for (const { name, argument } of condition.attributes) {
    result = combineWithAnd(result, testValue(name, argument, scope));
    if (result === false) break;
  }
  if (Array.isArray(result) && (!result.includes(true) || !result.includes(false))) result = result[0];
  if (condition.name === 'If') return result;
  return Array.isArray(result) ? result.map((passes) => !passes) : !result;
}

/**
 * Combines two results with "and". This is a function of its own because a closure inside the loop of
 * `evaluateCondition` would cost a kilobyte of memory in each iteration.
 */
function combineWithAnd(earlier: true | boolean[], passes: boolean | boolean[]): boolean | boolean[] {
  if (!Array.isArray(passes)) return passes && earlier;
  return earlier === true ? passes : passes.map((passed, row) => passed && earlier[row]);
}

/**
 * Renders an `If` or `Unless` section. This function is on the stack once for each level of nesting, and njs's stack is
 * small, so it keeps few variables.
 */
function renderCondition(condition: SectionNode, scope: RenderScope, output: NodeOutput[]): void {
  const shownRows = evaluateCondition(condition, scope);
  if (shownRows === true) renderNodes(condition.children, scope, output);
  if (!Array.isArray(shownRows)) return;
  const inner = scopeOfShownRows(shownRows, scope);
  const columns: Column[] = [];
  renderNodes(condition.children, inner, columns);
  output.push(
    inner === scope ? blankHiddenRows(columns, shownRows) : spreadShownRows(columns, shownRows, scope.cursor, inner),
  );
}

function hiddenRowIndexes(shownRows: boolean[]): number[] {
  const rows: number[] = [];
  for (let row = shownRows.indexOf(false); row >= 0; row = shownRows.indexOf(false, row + 1)) rows.push(row);
  return rows;
}

/**
 * Returns a scope with only the rows for which a condition is true. If that is at least three quarters of them, it
 * returns `scope` itself, because it is quicker to render all rows and blank the others. That shortcut is not taken
 * with a cursor, which would count the blanked text.
 */
function scopeOfShownRows(shownRows: boolean[], scope: RenderScope): RenderScope {
  const outer = scope.cursor;
  if (!outer && hiddenRowIndexes(shownRows).length * 4 <= shownRows.length) return scope;
  const cursor = outer && { shared: outer.shared, ownOffsets: outer.ownOffsets.filter((_, row) => shownRows[row]) };
  return Object.assign({}, scope, { rows: pickRows(scope.rows, shownRows), cursor });
}

/** Joins columns that were rendered for all rows, and empties the rows for which the condition is false. */
function blankHiddenRows(columns: Column[], shownRows: boolean[]): string[] {
  const joined = joinColumns(columns, shownRows.length);
  // `joinColumns` may return one of its inputs, which can be the listing's own array and must not be changed.
  const texts = columns.includes(joined) ? joined.slice() : joined;
  for (const row of hiddenRowIndexes(shownRows)) texts[row] = '';
  return texts;
}

/**
 * Joins columns that were rendered only for the shown rows, and returns a column for the whole batch in which the other
 * rows are empty. It also advances the outer cursor for the shown rows.
 */
function spreadShownRows(
  columns: Column[],
  shownRows: boolean[],
  outer: Cursor | undefined,
  { rows, cursor }: RenderScope,
): string[] {
  const texts = joinColumns(columns, rows.names.length);
  let next = 0;
  return shownRows.map((isShown, row) => {
    if (!isShown) return '';
    if (outer && cursor) outer.ownOffsets[row] = cursor.ownOffsets[next] + cursor.shared - outer.shared;
    return texts[next++];
  });
}
