import type { Needs } from '../../listing/model/listing';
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
  isTest,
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

export interface TemplateSource {
  read: ReadTemplate;
  hasSection: (name: string) => boolean;
  /** The operator's variables take the place of built-in ones, so an old template keeps its meaning. */
  hasVariable: (name: string) => boolean;
}

interface Walk {
  source: TemplateSource;
  needs: Needs;
  parts: string[];
  /** Absent inside a skipped section, whose text is checked but never reaches the page. */
  tracker?: Tracker;
  loops: string[];
}

/** Parses and checks a template, and works out where in the document each variable stands. */
export function loadTemplate(path: string, source: TemplateSource): Template {
  const type = lookUp(TYPES_BY_EXTENSION, extensionOf(path)) ?? 'html';
  const needs: Needs = {};
  const parts: string[] = [];
  const nodes = visit(parseTemplate(path, source.read), { source, needs, parts, tracker: trackerFor(type), loops: [] });
  return { type, nodes, needs, parts };
}

function visit(nodes: TemplateNode[], walk: Walk): TemplateNode[] {
  const visited: TemplateNode[] = [];
  for (const node of nodes) {
    if (node.kind !== 'text') check(node, walk);
    for (const part of node.kind === 'variable' ? splitFormat(node) : [node]) visited.push(part);
  }
  for (let index = 0; index < visited.length; index++) {
    const node = visited[index];
    if (node.kind === 'text') walk.tracker?.feed(node.text);
    else if (node.kind === 'section') visitSection(node, walk);
    else if (walk.tracker && node.name !== '') node.place = walk.tracker.place(textAt(visited, index + 1));
  }
  return visited;
}

function textAt(nodes: TemplateNode[], index: number): string {
  const node = index < nodes.length ? nodes[index] : undefined;
  return node?.kind === 'text' ? node.text : '';
}

function check(node: VariableNode | SectionNode, walk: Walk): void {
  try {
    if (node.kind === 'variable') {
      if (node.part !== undefined) notePart(node.part, walk);
      const kind = use(node.name, walk);
      checkVariableAttributes(node, kind, walk.loops.includes('EntryLoop'));
    } else if (isTest(node)) {
      for (const test of node.attributes) use(test.name, walk);
    } else {
      checkSectionAttributes(node);
      if (walk.loops.includes(node.name)) throw new Error(`${node.name} cannot stand inside itself`);
    }
  } catch (error) {
    throw appError(messageOf(error), node.position);
  }
}

/** A part is asked for by its bare name. */
function notePart(path: string, { parts }: Walk): void {
  const name = baseName(path);
  if (!/^[\w.-]+\.html$/.test(name))
    throw new Error('the name of a deferred file is letters, digits, ".", "_" and "-", and ends in .html');
  if (parts.includes(path)) return;
  if (parts.some((other) => baseName(other) === name)) throw new Error(`two deferred files are called ${name}`);
  parts.push(path);
}

/** A file that a template defers. */
export function loadPart(path: string, source: TemplateSource): Template {
  const part = loadTemplate(path, source);
  if (part.parts.length > 0) throw appError(`${path} is deferred, so it cannot defer ${part.parts[0]}`);
  return part;
}

/** Checks that a variable may stand here, notes what it needs, and returns its kind. */
function use(name: string, walk: Walk): string {
  if (!/^[A-Za-z0-9]+$/.test(name)) throw new Error(`"${name}" is no variable name; names are letters and digits`);
  const variable = walk.source.hasVariable(name) ? undefined : lookUp(VARIABLES, name);
  if (!variable) return 'operator';
  if (variable.loop && !walk.loops.includes(variable.loop)) throw new Error(`${name} belongs inside ${variable.loop}`);
  const { needs = [] } = variable;
  if (walk.tracker) for (const need of Array.isArray(needs) ? needs : [needs]) walk.needs[need] = true;
  return variable.kind;
}

function visitSection(section: SectionNode, walk: Walk): void {
  const dependsOnData = isLoop(section.name) || isTest(section);
  const tracker = dependsOnData || walk.source.hasSection(section.name) ? walk.tracker : undefined;
  const loops = isLoop(section.name) ? [...walk.loops, section.name] : walk.loops;
  const before = tracker?.describe();
  section.children = visit(section.children, Object.assign({}, walk, { tracker, loops }));
  if (!tracker || !dependsOnData) return;

  // Otherwise the right escaping of what follows would depend on how often the section ran.
  for (const text of ['', findAttribute(section, 'Separator')?.argument ?? '']) {
    tracker.feed(text);
    if (tracker.describe() === before) continue;
    throw appError(`${section.name} starts in ${before ?? ''} but ends in ${tracker.describe()}`, section.position);
  }
}

/**
 * The text around the value in a final `Format` is the template's own, so it becomes literal text:
 * it is never escaped, and it counts in deciding where the value stands.
 */
function splitFormat(node: VariableNode): TemplateNode[] {
  const at = node.attributes.map((attribute) => attribute.name).lastIndexOf('Format');
  const later = node.attributes.slice(at + 1);
  const isFinal = later.every(
    ({ name, argument }) => /^(?:StartAt|NoCount|Utf8Count)$/.test(name) || argument === 'None',
  );
  if (at < 0 || !isFinal) return [node];
  const { before, conversion, after } = parsePrintf(node.attributes[at].argument ?? '');
  if (before + after === '') return [node];

  const isUncounted = findAttribute(node, 'NoCount') !== undefined;
  const flags = later.filter((attribute) => attribute.name !== 'StartAt');
  const attributes = [...node.attributes.slice(0, at), { name: 'Format', argument: conversion }, ...flags];
  return [
    // A variable without a name is empty, which leaves the padding alone.
    { kind: 'variable', name: '', attributes: later, place: [] },
    { kind: 'text', text: before, isUncounted },
    { kind: 'variable', name: node.name, attributes, position: node.position, place: [] },
    { kind: 'text', text: after, isUncounted },
  ];
}
