// The Unicode tables for spelling.ts. They are computed during the build, because njs has neither Unicode properties in
// regular expressions nor the case mappings that change the length of a text.
import { charactersBeyondAscii, classOf } from '../../platform/text/matching/character-classes';
import { foldByNormalizing } from '../../platform/text/matching/folding';

const ignorable = charactersBeyondAscii().filter((letter) => /\p{Default_Ignorable_Code_Point}/u.test(letter));
const variants = charactersBeyondAscii().filter(
  (letter) => foldByNormalizing(letter.toUpperCase()) !== foldByNormalizing(letter),
);

/** The characters that `fold` keeps although a file system may not, as the inside of a regex character class. */
export const IGNORABLE_OR_VARIANT = classOf([...ignorable, ...variants]);

/** A table with a line for each variant, such as "ſ" or "ﬁ": the character, followed by its capitals. */
export const CAPITALS = `\n${variants.map((letter) => letter + letter.toUpperCase()).join('\n')}\n`;
