import { classOf, lettersBeyondAscii } from '../../platform/text/matching/character-classes';
import { foldByNormalizing } from '../../platform/text/matching/folding';

const isHangul = (letter: string): boolean => letter >= '\uac00' && letter <= '\ud7a3';

const letters = lettersBeyondAscii().filter((letter) => !isHangul(letter));
const changed = letters.filter((letter) => letter.toLowerCase() === letter && foldByNormalizing(letter) !== letter);

/** Each letter that is written as a shorter one and a mark, after those two. */
const compositions = letters
  .filter((letter) => foldByNormalizing(letter) === letter && letter.normalize('NFD') !== letter)
  .map((letter) => {
    const parts = letter.normalize('NFD');
    return parts.slice(0, -1).normalize('NFC') + parts.slice(-1) + letter;
  });

/** For a character class. */
export const FOLDABLE = classOf(changed);
export const COMPOSING = classOf(compositions.map((triple) => triple[1]));

/** Each letter starts a line, and is followed by what it becomes. */
export const FOLDED = `\n${changed.map((letter) => letter + foldByNormalizing(letter)).join('\n')}\n`;
export const COMPOSED = `\n${compositions.join('\n')}\n`;
