import { VARIABLE_NAMES } from '../config/settings/names.baked';
import { effectiveTexts, type Variables } from '../config/settings/read';
import type { Listing } from '../listing/model/listing';
import { oneLine } from '../platform/text/escaping/escape';
import type { Attribute, Template, TemplateNode } from './template/tree';

const HOLDS_PATHS = /^autols_(?:template_path|root|rules|cache|header|readme|footer)$/;

/** The lines of `$autols_print_debug`. Like every reply, they show no server path. */
export function debugReport(
  variables: Variables,
  template: Template | undefined,
  listing: Listing,
  trace: string[],
): string[] {
  const lines = ['Settings'];
  effectiveTexts(variables).forEach((text, index) => {
    const name = VARIABLE_NAMES[index];
    const shown = HOLDS_PATHS.test(name) ? text.replace(/\/[\s\S]*\//, '…/') : text;
    lines.push(`  $${name} = ${shown}${variables[name] ? '' : ' (default)'}`);
  });
  if (template) {
    lines.push(`Template (${template.type})`);
    outline(template.nodes, '  ', lines);
  }
  lines.push(
    'Counts',
    `  ${listing.directoryCount} directories and ${listing.fileCount} files, of which ${listing.shownCount} are shown`,
  );
  lines.push('Timings and hidden entries');
  for (const remark of trace) lines.push(`  ${remark}`);
  for (let index = 0; index < lines.length; index++) lines[index] = oneLine(lines[index]);
  return lines;
}

function outline(nodes: TemplateNode[], indent: string, lines: string[]): void {
  const spelt = ({ name, argument }: Attribute): string => (argument === undefined ? name : `${name}=${argument}`);
  for (const node of nodes) {
    if (node.kind === 'text') continue;
    const tag = node.name + (node.attributes.length > 0 ? `?${node.attributes.map(spelt).join('&')}` : '');
    lines.push(
      node.kind === 'section' ? `${indent}{${tag}}` : `${indent}[${tag}] escaped as: ${node.place.join(', ')}`,
    );
    if (node.kind === 'section') outline(node.children, `${indent}  `, lines);
  }
}
