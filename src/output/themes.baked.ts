// The built-in templates, parsed and checked when the bundle is built, so that nginx never reads or parses them.
//
// The default theme and a few other templates are baked as functions that return the tree. The others are baked as JSON
// strings, which need less memory but have to be parsed on each use.
import { EXTRA_PARTS, readBuiltInTemplate } from './built-in';
import { flatten } from './template/flat';
import { loadTemplate } from './template/load';
import type { Template } from './template/tree';

/** Every section counts as enabled here, because `$autols_sections` is known only when the page is rendered. */
const loadBuiltIn = (name: string): Template =>
  loadTemplate(name, { read: readBuiltInTemplate, hasSection: () => true, hasVariable: () => false });

/** Positions are dropped: they serve only error messages, and these templates have loaded without an error. */
const toJson = (template: object): string =>
  JSON.stringify(template, (key, value: unknown) => (key === 'position' ? undefined : value));

function bakeAsCode(name: string): () => Template {
  const json = toJson(loadBuiltIn(name));
  return () => JSON.parse(json) as Template;
}

const bakeAsJson = (name: string): string => toJson(flatten(loadBuiltIn(name)));

export const modernTheme = bakeAsCode('modern.html');
export const modernThemeWithoutNodes = (): Template => Object.assign(modernTheme(), { nodes: [] });
export const classicTheme = bakeAsCode('classic.html');
export const autoindexTheme = bakeAsCode('autoindex.html');
export const bareTemplate = bakeAsCode('bare.html');
/** As code, this shares its long style sheet with the default theme. */
export const errorTemplate = bakeAsCode('error.html');

// These stay JSON strings, because as code each of their bytes would take thirty bytes in every worker. `unflattenJson`
// turns one into a template.
export const FANCYINDEX_THEME = bakeAsJson('fancyindex.html');
export const APACHE_THEME = bakeAsJson('apache.html');

const parts: Record<string, string> = {};
for (const name of ['extras', ...EXTRA_PARTS]) parts[`${name}.html`] = bakeAsJson(`modern/${name}.html`);

/** Returns the deferred parts of the modern theme by name. No other built-in theme has any. */
export const modernParts = (): Record<string, string> => parts;
