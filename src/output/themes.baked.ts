import { readBuiltIn } from './built-in';
import { loadTemplate } from './template/load';
import type { Template } from './template/tree';

function parsed(name: string): () => Template {
  const template = loadTemplate(name, { read: readBuiltIn, hasSection: () => true, hasVariable: () => false });
  // Positions serve only error messages, and these have been checked.
  const json = JSON.stringify(template, (key, value: unknown) => (key === 'position' ? undefined : value));
  return () => JSON.parse(json) as Template;
}

export const modernTheme = parsed('modern.html');
/** The one file that a built-in theme defers. */
export const modernExtras = parsed('modern/extras.html');
export const classicTheme = parsed('classic.html');
export const autoindexTheme = parsed('autoindex.html');
export const fancyindexTheme = parsed('fancyindex.html');
export const apacheTheme = parsed('apache.html');
export const bareTemplate = parsed('bare.html');
export const errorTemplate = parsed('error.html');
