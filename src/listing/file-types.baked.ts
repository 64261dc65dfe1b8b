// The table of file types, packed into a few strings during the build. The built-in engine would build the original
// objects anew for each request, but a string costs it nothing. file-types.ts searches these strings.
import { FILE_TYPES } from '../config/settings/file-types';

/** Maps each family of types, such as `image`, to `description|parent family`. */
export const FAMILIES: Record<string, string> = {};

/** Maps each family to its extensions, in the form `|extension=description|…|`. */
export const TYPES: Record<string, string> = {};

for (const [name, { description, parent = '', types }] of Object.entries(FILE_TYPES)) {
  FAMILIES[name] = `${description}|${parent}`;
  if (types)
    TYPES[name] = `|${Object.entries(types)
      .map((type) => type.join('='))
      .join('|')}|`;
}
