// A loop is rendered a column at a time: each variable is read, formatted and escaped for a whole batch
// of rows. njs has no JIT, so visiting the tree once per batch rather than per row is what makes it fast.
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
import { stepFor } from './attributes';
import { advanceCursor, startCursor, type Cursor } from './cursor';
import { escapeFor } from './escaping';
import { readPhrase } from './phrase';
import {
  findAttribute,
  isLoop,
  isTest,
  type SectionNode,
  type Template,
  type TemplateNode,
  type VariableNode,
} from './tree';
import { readValue, testValue, type ReadValue } from './values';
import { roundsOf, type Scope } from './variables';

const MAX_PAGE_SIZE = 256 * 2 ** 20;

interface RenderScope extends Scope {
  cursor?: Cursor;
}

/** An EntryLoop is put off, so that the rest of the tree can be walked without yielding. */
type Part = Column | { loop: SectionNode; scope: RenderScope };

/** Returns the page in pieces, so that a huge one is never a single string. */
export async function renderTemplate(template: Template, listing: Listing, scheduler: Scheduler): Promise<string[]> {
  const parts: Part[] = [];
  const crumb = { name: '', href: '', isLink: false, isFirst: true, isLast: true };
  renderNodes(template.nodes, { listing, rows: rowsFrom([]), crumb, column: 'name' }, parts);

  const pieces: string[] = [];
  let literals: string[] = [];
  let size = 0;
  for (const part of parts) {
    if (typeof part === 'string') {
      literals.push(part);
    } else if (!Array.isArray(part)) {
      pieces.push(literals.join(''));
      literals = [];
      const separator = findAttribute(part.loop, 'Separator')?.argument ?? '';
      const join = batchJoiner(separator);
      const batches = batchesOf(part.loop, listing);
      let before = 0;
      for (const rows of batches) {
        const columns = renderRows(part.loop, part.scope, rows, before);
        before += rows.names.length;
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

function batchesOf(loop: SectionNode, { parent, batches }: Listing): Rows[] {
  const has = (name: string): boolean => findAttribute(loop, name) !== undefined;
  const glob = findAttribute(loop, 'Match')?.argument;
  const isNarrowed = has('FilesOnly') || has('DirectoriesOnly') || glob !== undefined;
  if (!isNarrowed) return parent && !has('NoParent') ? [rowsFrom([parent]), ...batches] : batches;

  const matches = compileGlob(glob ?? '*');
  const [wantsFiles, wantsDirectories] = [!has('DirectoriesOnly'), !has('FilesOnly')];
  const passing = ({ names, kinds }: Rows): boolean[] =>
    names.map(
      (name, row) => (kinds[row] === 'directory' ? wantsDirectories : wantsFiles) && matches(readableName(name)),
    );
  return batches.map((rows) => pickRows(rows, passing(rows))).filter((rows) => rows.names.length > 0);
}

function renderRows(loop: SectionNode, outer: RenderScope, rows: Rows, before: number): Column[] {
  const cursor = usesStartAt(loop.children) ? startCursor(rows.names.length) : undefined;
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

function renderNodes(nodes: TemplateNode[], scope: RenderScope, output: Part[]): void {
  for (const node of nodes) {
    if (node.kind === 'text') {
      if (scope.cursor && !node.isUncounted) advanceCursor(scope.cursor, node.text, false);
      output.push(node.text);
    } else if (node.kind === 'variable') {
      output.push(renderVariable(node, scope));
    } else if (node.name === 'EntryLoop') {
      output.push({ loop: node, scope });
    } else if (isTest(node)) {
      renderTest(node, scope, output);
    } else if (isLoop(node.name)) {
      const rounds = roundsOf(node, scope);
      for (const round of rounds) {
        if (round !== rounds[0]) renderText(findAttribute(node, 'Separator')?.argument ?? '', scope.cursor, output);
        renderNodes(node.children, round, output);
      }
    } else if (scope.listing.settings.sections.includes(node.name)) {
      renderNodes(node.children, scope, output);
    }
  }
}

function renderText(text: string, cursor: Cursor | undefined, output: Part[]): void {
  if (cursor) advanceCursor(cursor, text, false);
  output.push(text);
}

function renderVariable(node: VariableNode, scope: RenderScope): Column {
  const { cursor } = scope;
  const value = valueOf(node, scope);
  if (!value.isPerRow && findAttribute(node, 'StartAt')) {
    value.texts = repeat(value.texts[0], scope.rows.names.length);
    value.isPerRow = true;
  }
  // Cutting and counting must see whole characters, which can be several bytes.
  if (isEncodingChosen() && value.kind === 'text' && !needsBytes(node)) value.texts = escapeAll(value.texts, READABLE);
  const columnOf = (row: number): number => (cursor ? cursor.shared + cursor.ownOffsets[row] : 0);
  for (const attribute of node.attributes) stepFor(attribute)?.(value, columnOf);

  if (cursor && !findAttribute(node, 'NoCount')) {
    advanceCursor(
      cursor,
      value.isPerRow ? value.texts : value.texts[0],
      findAttribute(node, 'Utf8Count') !== undefined,
    );
  }
  const texts = escapeFor(node.place, value, !isUtf8(scope.listing.settings.charset));
  return value.isPerRow ? texts : texts[0];
}

function valueOf(node: VariableNode, scope: Scope): ReadValue {
  if (node.part !== undefined)
    return { kind: 'url', texts: [partHref(scope.listing, baseName(node.part))], isPerRow: false };
  const key = node.name === 'Text' ? findAttribute(node, 'Key')?.argument : undefined;
  return key ? readPhrase(node, key, scope) : readValue(node.name, node.attributes[0], scope);
}

function needsBytes({ place, attributes }: VariableNode): boolean {
  const asksForBytes = attributes.some(({ name, argument }) => name === 'RawBytes' || argument?.startsWith('Uri'));
  return asksForBytes || place[0] === 'path' || place[0] === 'query';
}

/** Whether the test's section shows: for all rows alike, or for each. */
function evaluate(test: SectionNode, scope: Scope): boolean | boolean[] {
  let holds: boolean | boolean[] = true;
  for (const { name, argument } of test.attributes) {
    holds = both(holds, testValue(name, argument, scope));
    if (holds === false) break;
  }
  if (Array.isArray(holds) && (!holds.includes(true) || !holds.includes(false))) holds = holds[0];
  if (test.name === 'If') return holds;
  return Array.isArray(holds) ? holds.map((passes) => !passes) : !holds;
}

/** A function of its own, as a closure inside the loop above would cost each round a kilobyte. */
function both(earlier: true | boolean[], passes: boolean | boolean[]): boolean | boolean[] {
  if (!Array.isArray(passes)) return passes && earlier;
  return earlier === true ? passes : passes.map((passed, row) => passed && earlier[row]);
}

/** It is on the stack once for each level of a template, so it keeps few variables. */
function renderTest(test: SectionNode, scope: RenderScope, output: Part[]): void {
  const shows = evaluate(test, scope);
  if (shows === true) renderNodes(test.children, scope, output);
  if (!Array.isArray(shows)) return;
  const inner = scopeFor(shows, scope);
  const columns: Column[] = [];
  renderNodes(test.children, inner, columns);
  output.push(inner === scope ? blankFailing(columns, shows) : spreadPassing(columns, shows, scope.cursor, inner));
}

function failingRows(shows: boolean[]): number[] {
  const rows: number[] = [];
  for (let row = shows.indexOf(false); row >= 0; row = shows.indexOf(false, row + 1)) rows.push(row);
  return rows;
}

/** The rows that pass, as a batch of their own. Where nearly all do, it is quicker to render all. */
function scopeFor(shows: boolean[], scope: RenderScope): RenderScope {
  const outer = scope.cursor;
  if (!outer && failingRows(shows).length * 4 <= shows.length) return scope;
  const cursor = outer && { shared: outer.shared, ownOffsets: outer.ownOffsets.filter((_, row) => shows[row]) };
  return Object.assign({}, scope, { rows: pickRows(scope.rows, shows), cursor });
}

function blankFailing(columns: Column[], shows: boolean[]): string[] {
  const joined = joinColumns(columns, shows.length);
  const texts = columns.includes(joined) ? joined.slice() : joined;
  for (const row of failingRows(shows)) texts[row] = '';
  return texts;
}

function spreadPassing(
  columns: Column[],
  shows: boolean[],
  outer: Cursor | undefined,
  { rows, cursor }: RenderScope,
): string[] {
  const texts = joinColumns(columns, rows.names.length);
  let next = 0;
  return shows.map((isShown, row) => {
    if (!isShown) return '';
    if (outer && cursor) outer.ownOffsets[row] = cursor.ownOffsets[next] + cursor.shared - outer.shared;
    return texts[next++];
  });
}
