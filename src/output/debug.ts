// Writes the report of `$autols_print_debug`: the settings in effect, an outline of the template, the counts of
// entries, and the timings. request/render.ts adds it to the page or to the log.
import { VARIABLE_NAMES } from '../config/settings/names.baked';
import { effectiveTexts, type Variables } from '../config/settings/read';
import type { Listing } from '../listing/model/listing';
import { oneLine } from '../platform/text/escaping/escape';
import type { Attribute, Template, TemplateNode } from './template/tree';

/** These settings hold paths on the server, of which the report shows only the last segment. */
const PATH_SETTINGS = /^autols_(?:template_path|root|rules|cache|header|readme|footer)$/;

/** Returns the lines of the report. Like every other reply, it must not reveal a path on the server. */
export function debugReport(
  variables: Variables,
  template: Template | undefined,
  listing: Listing,
  trace: string[],
): string[] {
  'use lazy';
  const lines = ['Settings'];
  effectiveTexts(variables).forEach((text, index) => {
    const name = VARIABLE_NAMES[index];
    const shown = PATH_SETTINGS.test(name) ? text.replace(/\/[\s\S]*\//, '…/') : text;
    lines.push(`  $${name} = ${shown}${variables[name] ? '' : ' (default)'}`);
  });
  if (template) {
    lines.push(`Template (${template.type})`);
    appendOutline(template.nodes, '  ', lines);
  }
  lines.push(
    'Counts',
    `  ${listing.directoryCount} directories and ${listing.fileCount} files, of which ${listing.shownCount} are shown`,
  );
  lines.push('Timings and hidden entries');
  for (const traceLine of trace) lines.push(`  ${traceLine}`);
  // A line break in a file name or a setting must not start a new line in the log.
  for (let index = 0; index < lines.length; index++) lines[index] = oneLine(lines[index]);
  return lines;
}

/** Adds a line for each section and variable to `lines`. A variable's line says how the variable is escaped. */
function appendOutline(nodes: TemplateNode[], indent: string, lines: string[]): void {
  const formatAttribute = ({ name, argument }: Attribute): string =>
    argument === undefined ? name : `${name}=${argument}`;
  for (const node of nodes) {
    if (node.kind === 'text') continue;
    const tag = node.name + (node.attributes.length > 0 ? `?${node.attributes.map(formatAttribute).join('&')}` : '');
    lines.push(
      node.kind === 'section' ? `${indent}{${tag}}` : `${indent}[${tag}] escaped as: ${node.context.join(', ')}`,
    );
    if (node.kind === 'section') appendOutline(node.children, `${indent}  `, lines);
  }
}
