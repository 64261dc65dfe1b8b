// The table of file types, packed into a few strings during the build. The built-in engine would build the original
// objects anew for each request, but a string costs it nothing. file-types.ts searches these strings.
import { FILE_TYPES } from '../config/settings/file-types';

/** Maps each family of types, such as `image`, to `description|parent family`. */
export const FAMILIES: Record<string, string> = {};

/**
 * Maps a character to the extensions that start with it, in the form `|extension=family=description|…|`. Searching a
 * string is slow on the built-in engine, so each is kept short.
 */
export const TYPES: Record<string, string> = {};

for (const [family, { description, parent = '', types = {} }] of Object.entries(FILE_TYPES)) {
  FAMILIES[family] = `${description}|${parent}`;
  for (const [extension, ownDescription] of Object.entries<string>(types))
    TYPES[extension[0]] =
      `${(TYPES[extension[0]] as string | undefined) ?? '|'}${extension}=${family}=${ownDescription}|`;
}
