// Fills in the parts of a template that are the same for many pages, so that less is left to do for each of them. This
// runs during the build (see ../default-page.baked.ts).
//
// The caller names the variables that are constant, and gives a sample listing that has their values. They are printed
// and tested by the code that renders pages, so the shorter template gives the same bytes as the whole one.
import { phrase } from '../../config/language/translations';
import type { Listing } from '../../listing/model/listing';
import { rowsFrom } from '../../listing/scan/entries';
import { lookUp } from '../../platform/engine/arrays';
import { renderVariable } from './render';
import { findAttribute, isCondition, isLoop, type SectionNode, type TemplateNode, type VariableNode } from './tree';
import { testValue } from './values';
import { iterationScopes, VARIABLES, type Scope } from './variables';

/** A text longer than this stays a node of its own, so that the bundle holds it once for all templates that have it. */
const LONGEST_JOINED_TEXT = 2000;

/**
 * Returns the nodes with the `constants` filled in. The result is right for every listing that agrees with the sample
 * in those, and also in its language, sections and columns, in having no `$autols_variables`, and in being served by
 * nginx. The template must not use `StartAt`, which would count filled-in text after it was escaped.
 */
export function prefill(nodes: TemplateNode[], sample: Listing, constants: string[]): TemplateNode[] {
  const crumb = { name: '', href: '', isLink: false, isFirst: true, isLast: true };
  return prefillNodes(nodes, { listing: sample, rows: rowsFrom([]), crumb, column: 'name' }, constants);
}

function prefillNodes(nodes: TemplateNode[], scope: Scope, constants: string[]): TemplateNode[] {
  const result: TemplateNode[] = [];
  for (const node of nodes) {
    if (node.kind === 'section') result.push(...prefillSection(node, scope, constants));
    else if (node.kind === 'text' || !printsConstant(node, scope, constants)) result.push(node);
    else result.push({ kind: 'text', text: String(renderVariable(node, scope)) });
  }
  return joinTexts(result);
}

/** A variable that is not built in counts as constant, because without `$autols_variables` it is always empty. */
function isConstant(name: string, constants: string[]): boolean {
  const variable = lookUp(VARIABLES, name);
  if (!variable || constants.includes(name)) return true;
  if (variable.loop === 'ColumnLoop' || name === 'Cell')
    throw new Error(`${name} must be constant, because a prefilled template has no ColumnLoop`);
  return false;
}

function printsConstant(node: VariableNode, { listing }: Scope, constants: string[]): boolean {
  if (findAttribute(node, 'StartAt')) throw new Error('a template with StartAt cannot be prefilled');
  const key = node.name === 'Text' ? findAttribute(node, 'Key')?.argument : undefined;
  if (!key) return isConstant(node.name, constants);
  const placeholders = phrase(listing.translations, key.toLowerCase()).match(/\{\w+\}/g) ?? [];
  return placeholders.every((placeholder) => isConstant(placeholder.slice(1, -1), constants));
}

function prefillSection(section: SectionNode, scope: Scope, constants: string[]): TemplateNode[] {
  const prefillChildren = (inner: Scope): TemplateNode[] => prefillNodes(section.children, inner, constants);
  if (section.name === 'ColumnLoop') {
    const separator = findAttribute(section, 'Separator')?.argument ?? '';
    const columns: TemplateNode[] = [];
    iterationScopes(section, scope).forEach((inner, index) => {
      columns.push({ kind: 'text', text: index > 0 ? separator : '' }, ...prefillChildren(inner));
    });
    return columns;
  }
  if (isLoop(section.name)) return [Object.assign({}, section, { children: prefillChildren(scope) })];
  if (!isCondition(section))
    return scope.listing.settings.sections.includes(section.name) ? prefillChildren(scope) : [];

  // The tests of a condition are joined by "and". So one constant test that fails decides it, and one that passes can
  // be left out.
  const openTests = section.attributes.filter(({ name }) => !isConstant(name, constants));
  const fails = section.attributes.some(
    ({ name, argument }) => isConstant(name, constants) && !testValue(name, argument, scope),
  );
  if (!fails && openTests.length > 0)
    return [Object.assign({}, section, { attributes: openTests, children: prefillChildren(scope) })];
  const isShown = section.name === 'If' ? !fails : fails;
  return isShown ? prefillChildren(scope) : [];
}

function joinTexts(nodes: TemplateNode[]): TemplateNode[] {
  const joined: TemplateNode[] = [];
  for (const node of nodes) {
    const last = joined[joined.length - 1] as TemplateNode | undefined;
    if (node.kind === 'text' && node.text === '') continue;
    if (node.kind === 'text' && last?.kind === 'text' && last.text.length + node.text.length <= LONGEST_JOINED_TEXT)
      joined[joined.length - 1] = { kind: 'text', text: last.text + node.text };
    else joined.push(node);
  }
  return joined;
}
