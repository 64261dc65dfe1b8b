/** The inside of a character class for these letters, none of them past U+FFFF. For `*.baked.ts` modules. */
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

/** From U+0080 to U+FFFF. */
export function lettersBeyondAscii(): string[] {
  const all = Array.from({ length: 0x10000 - 0x80 }, (_, index) => String.fromCharCode(0x80 + index));
  return all.filter((letter) => (letter.charCodeAt(0) & 0xf800) !== 0xd800);
}
