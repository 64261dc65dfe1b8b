// The types of a parsed template. A template is plain data without functions, so it can be stored as JSON in the cache,
// and the built-in ones can be parsed once, when the bundle is built. load.ts describes how a template is made.
import type { NeededData } from '../../listing/model/listing';
import type { Position } from '../../platform/errors';
import type { EscapeContext } from './escaping';

/** One `Name` or `Name=argument` after the "?" of a tag. */
export interface Attribute {
  name: string;
  argument?: string;
}

/** Literal text, which is sent as it is. */
export interface TextNode {
  kind: 'text';
  text: string;
  /** True if `StartAt` must not count this text, because it comes from the `Format` of a variable with `NoCount`. */
  isUncounted?: boolean;
}

/** A tag such as `<!--[EntrySize?Size]-->`, which is replaced by a value. */
export interface VariableNode {
  kind: 'variable';
  name: string;
  attributes: Attribute[];
  position?: Position;
  /** How the value must be escaped where it stands. The parser leaves this empty, and `loadTemplate` fills it in. */
  context: EscapeContext;
  /** The path of the deferred file, if this is a `Defer` tag. */
  part?: string;
}

/**
 * A pair of tags such as `<!--{Name}-->…<!--{/Name}-->`. It is a loop, a condition (`If` or `Unless`), or a named
 * section that is shown only if `$autols_sections` lists it.
 */
export interface SectionNode {
  kind: 'section';
  name: string;
  attributes: Attribute[];
  position?: Position;
  children: TemplateNode[];
}

export type TemplateNode = TextNode | VariableNode | SectionNode;

/** What a template produces, going by its file extension. This decides the media type and the escaping. */
export type DocumentType = 'html' | 'json' | 'xml' | 'txt' | 'csv' | 'm3u';

export interface Template {
  type: DocumentType;
  nodes: TemplateNode[];
  /** The data that the template's variables show. Whatever is not listed here is not read from the disk. */
  needs: NeededData;
  /** The paths of the template's deferred parts (see output/part.ts). */
  parts: string[];
}

export const LOOPS = ['EntryLoop', 'BreadcrumbLoop', 'ColumnLoop'] as const;

export type LoopName = (typeof LOOPS)[number];

export function isLoop(name: string): name is LoopName {
  return (LOOPS as readonly string[]).includes(name);
}

/** Whether a section is a condition. Without attributes, `If` and `Unless` are section names like any other. */
export function isCondition(section: SectionNode): boolean {
  return (section.name === 'If' || section.name === 'Unless') && section.attributes.length > 0;
}

/** This is a loop because rendering calls it for every node, and `find` would need a new closure each time. */
export function findAttribute(node: { attributes: Attribute[] }, name: string): Attribute | undefined {
  for (const attribute of node.attributes) if (attribute.name === name) return attribute;
  return undefined;
}
