import type { Needs } from '../../listing/model/listing';
import type { Position } from '../../platform/errors';
import type { EscapeContext } from './escaping';

// A parsed template is plain data, so the built-in ones are parsed once, when the bundle is built.

export interface Attribute {
  name: string;
  argument?: string;
}

export interface TextNode {
  kind: 'text';
  text: string;
  isUncounted?: boolean;
}

export interface VariableNode {
  kind: 'variable';
  name: string;
  attributes: Attribute[];
  position?: Position;
  place: EscapeContext;
  /** For `Defer`: the path of its file. */
  part?: string;
}

export interface SectionNode {
  kind: 'section';
  name: string;
  attributes: Attribute[];
  position?: Position;
  children: TemplateNode[];
}

export type TemplateNode = TextNode | VariableNode | SectionNode;

export type DocumentType = 'html' | 'json' | 'xml' | 'txt' | 'csv' | 'm3u';

export interface Template {
  type: DocumentType;
  nodes: TemplateNode[];
  needs: Needs;
  /** The paths of the files that it defers. */
  parts: string[];
}

export const LOOPS = ['EntryLoop', 'BreadcrumbLoop', 'ColumnLoop'] as const;

export type LoopName = (typeof LOOPS)[number];

export function isLoop(name: string): name is LoopName {
  return (LOOPS as readonly string[]).includes(name);
}

/** Without a test, `If` and `Unless` are section names like any other. */
export function isTest(section: SectionNode): boolean {
  return (section.name === 'If' || section.name === 'Unless') && section.attributes.length > 0;
}

export function findAttribute(node: { attributes: Attribute[] }, name: string): Attribute | undefined {
  return node.attributes.find((attribute) => attribute.name === name);
}
