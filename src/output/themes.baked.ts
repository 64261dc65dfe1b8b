import { readBuiltIn } from './built-in';
import { flatten } from './template/flat';
import { loadTemplate } from './template/load';
import type { Template } from './template/tree';

const load = (name: string): Template =>
  loadTemplate(name, { read: readBuiltIn, hasSection: () => true, hasVariable: () => false });

/** Positions serve only error messages, and these have been checked. */
const toJson = (template: object): string =>
  JSON.stringify(template, (key, value: unknown) => (key === 'position' ? undefined : value));

function parsed(name: string): () => Template {
  const json = toJson(load(name));
  return () => JSON.parse(json) as Template;
}

const packed = (name: string): string => toJson(flatten(load(name)));

export const modernTheme = parsed('modern.html');
export const classicTheme = parsed('classic.html');
export const autoindexTheme = parsed('autoindex.html');
export const bareTemplate = parsed('bare.html');

// As code, each byte of these would take thirty in every worker. They are for `unpacked`.
export const FANCYINDEX_THEME = packed('fancyindex.html');
export const APACHE_THEME = packed('apache.html');
export const ERROR_TEMPLATE = packed('error.html');
/** The one file that a built-in theme defers. */
export const MODERN_EXTRAS = packed('modern/extras.html');
