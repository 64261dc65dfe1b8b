// Checks templates and RULES files, by loading them with the same code that a listing uses.
import { readPrintFile, readRules } from '../../../features/rules/load';
import type { Rules } from '../../../features/rules/model';
import type { TemplateSource } from '../../../output/template/load';
import { loadWithParts } from '../../../output/template/parts';
import { MAX_TEMPLATE_SIZE } from '../../../output/template/parse';
import { isCondition, LOOPS, type TemplateNode } from '../../../output/template/tree';
import { VARIABLES } from '../../../output/template/variables';
import { readTextFile } from '../../../platform/disk/text-file';
import { messageOf } from '../../../platform/errors';
import { didYouMean } from '../../../platform/text/matching/spelling';
import { problemsOrError, type Problem } from '../../../checks/problem';

/** The built-in themes give these variables a meaning. They resemble built-in names, but are not misspellings. */
const THEME_VARIABLES = ['Head', 'Header', 'Footer', 'Title', 'Text', 'Defer'];

/**
 * Checks a template with all its sections and deferred parts, whichever of them a location turns on. `customVariables`
 * are the names that the operator defines in `$autols_variables`.
 */
export function checkTemplate(path: string, customVariables: string[]): Problem[] {
  return problemsOrError(() => {
    const source: TemplateSource = {
      read: (file) => readTextFile(file, MAX_TEMPLATE_SIZE),
      hasSection: () => true,
      hasVariable: (name) => customVariables.includes(name),
    };
    const nodes = loadWithParts(path, source).flatMap((template) => template.nodes);
    return likelyTypos(nodes, [...Object.keys(VARIABLES), ...THEME_VARIABLES, ...customVariables]);
  });
}

/**
 * Returns a hint for each name that nearly spells a known one. A template treats an unknown variable as empty and skips
 * an unknown section, so a typo would otherwise go unnoticed.
 */
function likelyTypos(nodes: TemplateNode[], variables: string[]): Problem[] {
  return nodes.flatMap((node): Problem[] => {
    if (node.kind === 'text') return [];
    const isSectionName = node.kind === 'section' && !isCondition(node);
    const names = node.kind === 'section' && !isSectionName ? node.attributes.map(({ name }) => name) : [node.name];
    const known: readonly string[] = isSectionName ? LOOPS : variables;
    const hints = names
      .filter((name) => name !== '' && !known.includes(name) && didYouMean(name, known) !== '')
      .map((name) => ({
        message: `"${name}" is not built in${didYouMean(name, known)}`,
        position: node.position,
        isHint: true,
      }));
    return node.kind === 'section' ? [...hints, ...likelyTypos(node.children, variables)] : hints;
  });
}

export function checkRulesFile(path: string): Problem[] {
  return problemsOrError(() => problemsOfRules(readRules(path)));
}

/** Returns the warnings of parsed rules and the `printfile` rules whose file cannot be read, in the order of lines. */
export function problemsOfRules(rules: Rules): Problem[] {
  const unprintable = rules.rules.flatMap((rule): Problem[] => {
    try {
      if (rule.kind === 'printfile') readPrintFile(rules, rule.argument, undefined);
      return [];
    } catch (error) {
      // The root of the location is not known here, so a file outside this directory may still be allowed.
      const isHint = messageOf(error).includes('outside');
      return [{ message: `printfile ${rule.argument}: ${messageOf(error)}`, position: rule.position, isHint }];
    }
  });
  return [...rules.warnings, ...unprintable].sort((a, b) => (a.position?.line ?? 0) - (b.position?.line ?? 0));
}
