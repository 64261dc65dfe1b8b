import { readPrintFile, readRules } from '../../../features/rules/load';
import type { Rules } from '../../../features/rules/model';
import { loadPart, loadTemplate, type TemplateSource } from '../../../output/template/load';
import { MAX_TEMPLATE_SIZE } from '../../../output/template/parse';
import { isTest, LOOPS, type TemplateNode } from '../../../output/template/tree';
import { VARIABLES } from '../../../output/template/variables';
import { readTextFile } from '../../../platform/disk/text-file';
import { messageOf } from '../../../platform/errors';
import { didYouMean } from '../../../platform/text/matching/spelling';
import { problemsOrError, type Problem } from './problems';

/** The built-in themes give these a meaning, and they are close to built-in names. */
const USUAL_VARIABLES = ['Head', 'Header', 'Footer', 'Title', 'Text', 'Defer'];

/** Checks all sections, whichever of them a location turns on. */
export function checkTemplate(path: string, ownVariables: string[]): Problem[] {
  return problemsOrError(() => {
    const source: TemplateSource = {
      read: (file) => readTextFile(file, MAX_TEMPLATE_SIZE),
      hasSection: () => true,
      hasVariable: (name) => ownVariables.includes(name),
    };
    const page = loadTemplate(path, source);
    const nodes = [page, ...page.parts.map((part) => loadPart(part, source))].flatMap((template) => template.nodes);
    return likelySlips(nodes, [...Object.keys(VARIABLES), ...USUAL_VARIABLES, ...ownVariables]);
  });
}

/** An unknown variable is empty and an unknown section is skipped, so a slip in a name is otherwise silent. */
function likelySlips(nodes: TemplateNode[], variables: string[]): Problem[] {
  return nodes.flatMap((node): Problem[] => {
    if (node.kind === 'text') return [];
    const isSectionName = node.kind === 'section' && !isTest(node);
    const names = node.kind === 'section' && !isSectionName ? node.attributes.map(({ name }) => name) : [node.name];
    const known: readonly string[] = isSectionName ? LOOPS : variables;
    const hints = names
      .filter((name) => name !== '' && !known.includes(name) && didYouMean(name, known) !== '')
      .map((name) => ({
        message: `"${name}" is not built in${didYouMean(name, known)}`,
        position: node.position,
        isHint: true,
      }));
    return node.kind === 'section' ? [...hints, ...likelySlips(node.children, variables)] : hints;
  });
}

export function checkRulesFile(path: string): Problem[] {
  return problemsOrError(() => problemsOfRules(readRules(path)));
}

export function problemsOfRules(rules: Rules): Problem[] {
  const unprintable = rules.rules.flatMap((rule): Problem[] => {
    try {
      if (rule.kind === 'printfile') readPrintFile(rules, rule.argument, undefined);
      return [];
    } catch (error) {
      // Only the location knows its root, so a file outside this directory may still be fine.
      const isHint = messageOf(error).includes('outside');
      return [{ message: `printfile ${rule.argument}: ${messageOf(error)}`, position: rule.position, isHint }];
    }
  });
  return [...rules.warnings, ...unprintable].sort((a, b) => (a.position?.line ?? 0) - (b.position?.line ?? 0));
}
