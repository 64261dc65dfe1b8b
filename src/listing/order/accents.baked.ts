// No engine but QuickJS has `normalize`, so the table is worked out when the bundle is built.

const WITHOUT_DECOMPOSITION: Record<string, string | undefined> = {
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
};

function plainLetters(letter: string): string {
  return WITHOUT_DECOMPOSITION[letter] ?? letter.normalize('NFD').replace(/[\u0300-\u036f]/g, '');
}

const accented: string[] = [];
for (let code = 0xdf; code < 0x1f00; code = code === 0x24f ? 0x1e00 : code + 1) {
  const letter = String.fromCharCode(code);
  if (/^[a-z]+$/.test(plainLetters(letter))) accented.push(letter);
}

export const ACCENTED = accented.join('');

/** Two places for each letter of ACCENTED, padded with a space. */
export const UNACCENTED = accented.map((letter) => plainLetters(letter).padEnd(2)).join('');
