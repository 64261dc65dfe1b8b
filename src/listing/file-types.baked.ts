// The built-in engine builds every object anew for each request, but a string costs it nothing.
import { FILE_TYPES } from '../config/settings/file-types';

/** For each family: `description|parent`. */
export const FAMILIES: Record<string, string> = {};

/** For each family: `|extension=description|…|`. */
export const TYPES: Record<string, string> = {};

for (const [name, { description, parent = '', types }] of Object.entries(FILE_TYPES)) {
  FAMILIES[name] = `${description}|${parent}`;
  if (types)
    TYPES[name] = `|${Object.entries(types)
      .map((type) => type.join('='))
      .join('|')}|`;
}
