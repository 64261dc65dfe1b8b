// Defines folding, which removes the differences of case and accents from a text, so that "É" matches "e". The browser
// runs this code. njs has no `normalize`, so the module uses tables that the build makes by running it.

/**
 * The accents of Latin, Greek and Cyrillic, the Hebrew points and the Arabic vowels. Other combining marks, such as
 * those of kana, make a different letter and so are kept.
 */
const ACCENTS = /[\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\u064b-\u065f\u0670]/g;

/** Unicode does not decompose these letters into a base letter and an accent, so their plain forms are listed here. */
const WITHOUT_DECOMPOSITION: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ĳ: 'ij',
  þ: 'th',
  ð: 'd',
  đ: 'd',
  ħ: 'h',
  ı: 'i',
  ł: 'l',
  ø: 'o',
  ŧ: 't',
  ς: 'σ',
};
const UNDECOMPOSED = new RegExp(`[${Object.keys(WITHOUT_DECOMPOSITION).join('')}]`, 'g');

export function foldByNormalizing(text: string): string {
  return text
    .toLowerCase()
    .normalize('NFD')
    .replace(ACCENTS, '')
    .replace(UNDECOMPOSED, (letter) => WITHOUT_DECOMPOSITION[letter])
    .normalize('NFC');
}
