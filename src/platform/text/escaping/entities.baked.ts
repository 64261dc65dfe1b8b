// Builds the table of HTML's named character references, such as `&eacute;`, for entities.ts.
import { characterEntities } from 'character-entities';

/**
 * The table has the form `|name=1a2,3b4|…`, with code points in hex. As a string, it costs a request nothing to load.
 */
export const ENTITIES = `|${Object.keys(characterEntities)
  .map(
    (name) =>
      `${name}=${Array.from(characterEntities[name], (part) => (part.codePointAt(0) ?? 0).toString(16)).join()}`,
  )
  .join('|')}|`;
