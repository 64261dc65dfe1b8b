// The Unicode tables for fold.ts. They are computed during the build, where Node's `normalize` is available.
import { classOf, charactersBeyondAscii } from '../../platform/text/matching/character-classes';
import { foldByNormalizing } from '../../platform/text/matching/folding';

const isHangul = (letter: string): boolean => letter >= '\uac00' && letter <= '\ud7a3';

// Hangul syllables are left out, because fold.ts composes them by arithmetic.
const letters = charactersBeyondAscii().filter((letter) => !isHangul(letter));
const changed = letters.filter((letter) => letter.toLowerCase() === letter && foldByNormalizing(letter) !== letter);

/**
 * The letters that stay as they are when folded, but can also be written as a base and a combining mark. Each item is
 * the base, the mark and then the letter.
 */
const compositions = letters
  .filter((letter) => foldByNormalizing(letter) === letter && letter.normalize('NFD') !== letter)
  .map((letter) => {
    const parts = letter.normalize('NFD');
    return parts.slice(0, -1).normalize('NFC') + parts.slice(-1) + letter;
  });

/** The letters that folding changes, as the inside of a regex character class. */
export const FOLDABLE = classOf(changed);
/** The marks that can combine with the letter before them, in the same form. */
export const COMPOSING = classOf(compositions.map((triple) => triple[1]));

/** A table with a line for each letter that folding changes: the letter, followed by what it becomes. */
export const FOLDED = `\n${changed.map((letter) => letter + foldByNormalizing(letter)).join('\n')}\n`;
/** A table with a line for each composition: the base and the mark, followed by the letter that they form. */
export const COMPOSED = `\n${compositions.join('\n')}\n`;
