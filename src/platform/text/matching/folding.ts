// What "ignoring case and accents" means. The browser runs this; the module, which has no `normalize`, runs tables
// that the build makes from it.

/** Those of Latin, Greek and Cyrillic, Hebrew points and Arabic vowels. Other marks, as in kana, make a new letter. */
const ACCENTS = /[\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\u064b-\u065f\u0670]/g;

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
