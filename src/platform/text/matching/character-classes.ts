// Helps `*.baked.ts` modules to build character classes for regular expressions during the build.

/**
 * Returns what goes between the brackets of a class that matches these characters, with consecutive ones written as a
 * range. No character may be past U+FFFF.
 */
export function classOf(members: string[]): string {
  const codes = members
    .map((letter) => letter.charCodeAt(0))
    .sort((a, b) => a - b)
    .filter((code, at, all) => code !== all[at - 1]);
  const spelt = codes.map((code, at) =>
    codes[at - 1] === code - 1 && codes[at + 1] === code + 1 ? '-' : `\\u${code.toString(16).padStart(4, '0')}`,
  );
  return spelt.join('').replace(/-+/g, '-');
}

/** Returns every character from U+0080 to U+FFFF, be it a letter or not, except the surrogates. */
export function charactersBeyondAscii(): string[] {
  const all = Array.from({ length: 0x10000 - 0x80 }, (_, index) => String.fromCharCode(0x80 + index));
  return all.filter((letter) => (letter.charCodeAt(0) & 0xf800) !== 0xd800);
}
