// The built-in engine's JSON nests at most 32 deep, and a section takes two levels. So a template is stored as a list.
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

export function unpacked(json: string): Template {
  return unflatten(JSON.parse(json) as FlatTemplate);
}
