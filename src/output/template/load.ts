// Loads a template: parses it, checks it, and works out all that can be known before there is a listing.
//
// A template goes through these steps:
// 1. parse.ts turns the source and its includes into a tree (tree.ts).
// 2. This file walks the tree once. It checks each variable and attribute, collects the data that the template needs
//    and the files that it defers, and stores on each variable its escape context (contexts/tracker.ts).
// 3. flat.ts turns the tree into a list, which is cached as JSON and turned back into a tree for each use.
// 4. render.ts fills the tree with a listing, a column at a time.
//
// Mistakes in a template are thus found when it is loaded, and are reported with their file, line and column.
import type { NeededData } from '../../listing/model/listing';
import { lookUp } from '../../platform/engine/arrays';
import { appError, messageOf } from '../../platform/errors';
import { baseName, extensionOf } from '../../platform/text/parsing/paths';
import { checkSectionAttributes, checkVariableAttributes } from './attributes';
import { parseTemplate, type ReadTemplate } from './parse';
import { trackerFor } from './contexts/documents';
import type { Tracker } from './contexts/tracker';
import { parsePrintf } from './printf';
import {
  findAttribute,
  isLoop,
  isCondition,
  type DocumentType,
  type SectionNode,
  type Template,
  type TemplateNode,
  type VariableNode,
} from './tree';
import { VARIABLES } from './variables';

const TYPES_BY_EXTENSION: Record<string, DocumentType> = {
  json: 'json',
  xml: 'xml',
  txt: 'txt',
  csv: 'csv',
  m3u: 'm3u',
  m3u8: 'm3u',
};

/** What loading needs from outside: the files, and the two settings that change the meaning of a template. */
export interface TemplateSource {
  read: ReadTemplate;
  /** Whether `$autols_sections` enables the section with this name. */
  hasSection: (name: string) => boolean;
  /**
   * Whether `$autols_variables` defines this name. Such a variable overrides a built-in one, so that an old template
   * keeps its meaning when a later version adds a variable of the same name.
   */
  hasVariable: (name: string) => boolean;
}

/** The state of the walk over the tree. `needs` and `parts` collect its results. */
interface WalkState {
  source: TemplateSource;
  needs: NeededData;
  parts: string[];
  /** The tracker is absent inside a disabled section, whose content is checked but never reaches the page. */
  tracker?: Tracker;
  /** The names of the loops around the current node. */
  loops: string[];
}

/** Parses and checks a template, and finds the escape context of each variable. Throws if the template is invalid. */
export function loadTemplate(path: string, source: TemplateSource): Template {
  const type = lookUp(TYPES_BY_EXTENSION, extensionOf(path)) ?? 'html';
  const needs: NeededData = {};
  const parts: string[] = [];
  const nodes = visitNodes(parseTemplate(path, source.read), {
    source,
    needs,
    parts,
    tracker: trackerFor(type),
    loops: [],
  });
  return { type, nodes, needs, parts };
}

/**
 * Checks a list of sibling nodes and sets their escape contexts. That takes two passes, because `splitFormat` can add
 * text nodes, and the context of a variable can depend on the text after it.
 */
function visitNodes(nodes: TemplateNode[], walk: WalkState): TemplateNode[] {
  const visited: TemplateNode[] = [];
  for (const node of nodes) {
    if (node.kind !== 'text') checkNode(node, walk);
    for (const piece of node.kind === 'variable' ? splitFormat(node) : [node]) visited.push(piece);
  }
  for (let index = 0; index < visited.length; index++) {
    const node = visited[index];
    if (node.kind === 'text') walk.tracker?.feed(node.text);
    else if (node.kind === 'section') visitSection(node, walk);
    else if (walk.tracker && node.name !== '') node.context = walk.tracker.feedVariable(textAt(visited, index + 1));
  }
  return visited;
}

function textAt(nodes: TemplateNode[], index: number): string {
  const node = index < nodes.length ? nodes[index] : undefined;
  return node?.kind === 'text' ? node.text : '';
}

function checkNode(node: VariableNode | SectionNode, walk: WalkState): void {
  try {
    if (node.kind === 'variable') {
      if (node.part !== undefined) recordPart(node.part, walk);
      const kind = useVariable(node.name, walk);
      checkVariableAttributes(node, kind, walk.loops.includes('EntryLoop'));
    } else if (isCondition(node)) {
      for (const test of node.attributes) useVariable(test.name, walk);
    } else {
      checkSectionAttributes(node);
      if (walk.loops.includes(node.name)) throw new Error(`${node.name} cannot stand inside itself`);
    }
  } catch (error) {
    throw appError(messageOf(error), node.position);
  }
}

/** Records a deferred file. A request names a part by its base name, so that must be unique and safe in a URL. */
function recordPart(path: string, { parts }: WalkState): void {
  const name = baseName(path);
  if (!/^[\w.-]+\.html$/.test(name))
    throw new Error('the name of a deferred file is letters, digits, ".", "_" and "-", and ends in .html');
  if (parts.includes(path)) return;
  if (parts.some((other) => baseName(other) === name)) throw new Error(`two deferred files are called ${name}`);
  parts.push(path);
}

/** Checks that a variable is inside the loop that it belongs to, records the data it needs, and returns its kind. */
function useVariable(name: string, walk: WalkState): string {
  if (!/^[A-Za-z0-9]+$/.test(name)) throw new Error(`"${name}" is no variable name; names are letters and digits`);
  const variable = walk.source.hasVariable(name) ? undefined : lookUp(VARIABLES, name);
  if (!variable) return 'operator';
  if (variable.loop && !walk.loops.includes(variable.loop)) throw new Error(`${name} belongs inside ${variable.loop}`);
  const { needs = [] } = variable;
  if (walk.tracker) for (const need of Array.isArray(needs) ? needs : [needs]) walk.needs[need] = true;
  return variable.kind;
}

function visitSection(section: SectionNode, walk: WalkState): void {
  const dependsOnData = isLoop(section.name) || isCondition(section);
  const tracker = dependsOnData || walk.source.hasSection(section.name) ? walk.tracker : undefined;
  const loops = isLoop(section.name) ? [...walk.loops, section.name] : walk.loops;
  const before = tracker?.describe();
  section.children = visitNodes(section.children, Object.assign({}, walk, { tracker, loops }));
  if (!tracker || !dependsOnData) return;

  // A loop or a condition must end in the state in which it began, and so must a loop's separator. Otherwise the right
  // escaping of what follows would depend on how often the section ran.
  for (const text of ['', findAttribute(section, 'Separator')?.argument ?? '']) {
    tracker.feed(text);
    if (tracker.describe() === before) continue;
    throw appError(`${section.name} starts in ${before ?? ''} but ends in ${tracker.describe()}`, section.position);
  }
}

/**
 * Splits a variable such as `[EntryHref?Format=<a href="%s">]` into the text before the value, the value, and the text
 * after it. The operator wrote that text as part of the template, so it becomes literal text: it is never escaped, and
 * it counts towards the escape context of the value. This is done only if no later attribute changes the formatted
 * text.
 */
function splitFormat(node: VariableNode): TemplateNode[] {
  const formatIndex = node.attributes.map((attribute) => attribute.name).lastIndexOf('Format');
  const laterAttributes = node.attributes.slice(formatIndex + 1);
  const isFinal = laterAttributes.every(
    ({ name, argument }) => /^(?:StartAt|NoCount|Utf8Count)$/.test(name) || argument === 'None',
  );
  if (formatIndex < 0 || !isFinal) return [node];
  const { before, conversion, after } = parsePrintf(node.attributes[formatIndex].argument ?? '');
  if (before + after === '') return [node];

  const isUncounted = findAttribute(node, 'NoCount') !== undefined;
  const flags = laterAttributes.filter((attribute) => attribute.name !== 'StartAt');
  const attributes = [...node.attributes.slice(0, formatIndex), { name: 'Format', argument: conversion }, ...flags];
  return [
    // A variable without a name is empty, so this one prints only the padding of a `StartAt`.
    { kind: 'variable', name: '', attributes: laterAttributes, context: [] },
    { kind: 'text', text: before, isUncounted },
    { kind: 'variable', name: node.name, attributes, position: node.position, context: [] },
    { kind: 'text', text: after, isUncounted },
  ];
}
