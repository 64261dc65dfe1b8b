import { loadTemplate } from '../template/load';
import { readBuiltIn } from './built-in';

/** As JSON, so that a request unpacks only the template it uses. */
function parsed(name: string): string {
  const template = loadTemplate(name, { read: readBuiltIn, hasSection: () => true, hasVariable: () => false });
  return JSON.stringify(template, (key, value: unknown) => (key === 'position' ? undefined : value));
}

export const BUILT_IN_TEMPLATES = {
  modern: parsed('modern.html'),
  classic: parsed('classic.html'),
  autoindex: parsed('autoindex.html'),
  bare: parsed('bare.html'),
  error: parsed('error.html'),
};
