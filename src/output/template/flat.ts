// Converts a template's tree to a flat list and back, for storing it as JSON in the cache or in the bundle.
//
// The built-in engine's JSON nests at most 32 deep, and each section takes two levels (its object and the array of its
// children), so a tree within the parser's limit might not fit. The list has the nodes in document order. A section is
// followed by its descendants, and records how many direct children it has.
import type { SectionNode, Template, TemplateNode, TextNode, VariableNode } from './tree';

type FlatNode = TextNode | VariableNode | (Omit<SectionNode, 'children'> & { childCount: number });

export type FlatTemplate = Omit<Template, 'nodes'> & { nodes: FlatNode[] };

export function flatten({ type, needs, parts, nodes }: Template): FlatTemplate {
  const flat: FlatNode[] = [];
  const add = (node: TemplateNode): void => {
    if (node.kind !== 'section') {
      flat.push(node);
      return;
    }
    const { kind, name, attributes, position, children } = node;
    flat.push({ kind, name, attributes, position, childCount: children.length });
    for (const child of children) add(child);
  };
  for (const node of nodes) add(node);
  return { type, needs, parts, nodes: flat };
}

/** Rebuilds the tree. It reuses the nodes of the list, and adds `children` to the sections among them. */
export function unflatten({ type, needs, parts, nodes: flat }: FlatTemplate): Template {
  let next = 0;
  const take = (count: number): TemplateNode[] => {
    const nodes: TemplateNode[] = [];
    while (nodes.length < count && next < flat.length) {
      const node = flat[next++];
      nodes.push(node.kind === 'section' ? Object.assign(node, { children: take(node.childCount) }) : node);
    }
    return nodes;
  };
  return { type, needs, parts, nodes: take(Infinity) };
}

/** Rebuilds a built-in template that themes.baked.ts has stored as a JSON string. */
export function unflattenJson(json: string): Template {
  return unflatten(JSON.parse(json) as FlatTemplate);
}
