import { foldByNormalizing } from '../../platform/text/folding';

const isHangul = (letter: string): boolean => letter >= '\uac00' && letter <= '\ud7a3';

const letters = Array.from({ length: 0x10000 - 0x80 }, (_, index) => String.fromCharCode(0x80 + index)).filter(
  (letter) => !isHangul(letter) && !/[\ud800-\udfff]/.test(letter),
);
const changed = letters.filter((letter) => letter.toLowerCase() === letter && foldByNormalizing(letter) !== letter);

/** Each letter that is written as a shorter one and a mark, after those two. */
const compositions = letters
  .filter((letter) => foldByNormalizing(letter) === letter && letter.normalize('NFD') !== letter)
  .map((letter) => {
    const parts = letter.normalize('NFD');
    return parts.slice(0, -1).normalize('NFC') + parts.slice(-1) + letter;
  });

function classOf(members: string[]): string {
  const codes = [...new Set(members.map((letter) => letter.charCodeAt(0)))].sort((a, b) => a - b);
  const spelt = codes.map((code, at) =>
    codes[at - 1] === code - 1 && codes[at + 1] === code + 1 ? '-' : `\\u${code.toString(16).padStart(4, '0')}`,
  );
  return spelt.join('').replace(/-+/g, '-');
}

/** For a character class. */
export const FOLDABLE = classOf(changed);
export const COMPOSING = classOf(compositions.map((triple) => triple[1]));

/** Each letter starts a line, and is followed by what it becomes. */
export const FOLDED = `\n${changed.map((letter) => letter + foldByNormalizing(letter)).join('\n')}\n`;
export const COMPOSED = `\n${compositions.join('\n')}\n`;
