import { characterEntities } from 'character-entities';

/** HTML's named characters as one text to search, `|name=1a2,3b4|…`, which costs a request nothing to load. */
export const ENTITIES = `|${Object.keys(characterEntities)
  .map(
    (name) =>
      `${name}=${Array.from(characterEntities[name], (part) => (part.codePointAt(0) ?? 0).toString(16)).join()}`,
  )
  .join('|')}|`;
