// Collects the files that a template defers, and those that they defer in turn.
import { appError } from '../../platform/errors';
import { baseName } from '../../platform/text/parsing/paths';
import { loadTemplate, type TemplateSource } from './load';
import type { Template } from './tree';

const MAX_PARTS = 100;

/** Adds the files that a template defers to those found so far. A request names a part by its base name alone. */
export function addParts(paths: string[], template: Template): void {
  for (const path of template.parts) {
    if (paths.includes(path)) continue;
    if (paths.some((other) => baseName(other) === baseName(path)))
      throw appError(`two deferred files are called ${baseName(path)}`);
    if (paths.push(path) > MAX_PARTS) throw appError(`${path}: a template may defer at most ${MAX_PARTS} files`);
  }
}

/** Loads a template and all its parts, and so finds the mistakes in any of them. */
export function loadWithParts(path: string, source: TemplateSource): Template[] {
  const templates = [loadTemplate(path, source)];
  const paths: string[] = [];
  for (let next = 0; next < templates.length; next++) {
    addParts(paths, templates[next]);
    if (next < paths.length) templates.push(loadTemplate(paths[next], source));
  }
  return templates;
}
