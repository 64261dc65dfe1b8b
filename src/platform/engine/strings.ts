/** QuickJS and Node index strings by UTF-16 unit; every built-in version indexes them by code point. */
export function countsUtf16(): boolean {
  return String.fromCodePoint(0x10000).length === 2;
}

export function codePoints(text: string): string[] {
  return countsUtf16() ? Array.from(text) : text.split('');
}

/**
 * One byte for each index of the text: the code of an ASCII character, and some value above 127 for any other. On the
 * built-in engine, reading these is several times faster than indexing the string.
 */
export function asciiCodes(text: string): Uint8Array {
  const bytes = Buffer.from(text);
  if (bytes.length === text.length) return bytes;
  const codes = new Uint8Array(text.length);
  const hasSurrogates = countsUtf16();
  for (let from = 0, to = 0; from < bytes.length; from++) {
    const byte = bytes[from];
    if ((byte & 0xc0) !== 0x80) codes[to++] = byte;
    if (byte >= 0xf0 && hasSurrogates) codes[to++] = byte;
  }
  return codes;
}

/**
 * njs 0.7.9 has no `replaceAll`, and on every built-in version a global regular expression rescans
 * the whole text for each match, which makes long texts quadratic.
 */
export function replaceAll(text: string, from: string, to: string): string {
  return text.includes(from) ? text.split(from).join(to) : text;
}

/** Replaces single characters in a text of any length, in linear time; see `replaceAll`. */
export function replaceCharacters(text: string, pattern: RegExp, replace: (found: string) => string): string {
  const pieces: string[] = [];
  for (let start = 0; start < text.length;) {
    const last = text.charCodeAt(start + 255);
    const end = start + (last >= 0xd800 && last <= 0xdbff ? 257 : 256);
    pieces.push(text.slice(start, end).replace(pattern, replace));
    start = end;
  }
  return pieces.join('');
}

/** Matches by code point. The built-in engine always does, and rejects the flag that asks for it. */
export function unicodeRegExp(source: string, flags: string): RegExp {
  return new RegExp(source, countsUtf16() ? `${flags}u` : flags);
}

/**
 * The text up to the first match, or all of it. Not by `split`: on njs 0.7.9, splitting at a regular expression
 * returns byte strings, and whatever is joined to one counts in bytes from then on.
 */
export function textBefore(text: string, pattern: RegExp): string {
  const end = text.search(pattern);
  return end < 0 ? text : text.slice(0, end);
}

/** Makes an ordinary string of one that may be such a byte string: from a library, or from `r.variables`. */
export function toUnicodeString(text: string): string {
  return Buffer.from(text).toString();
}

/** On QuickJS before njs 1.0, `Buffer.toString` ignores the start and the end that it is given. */
export function decodePart(bytes: Buffer, start: number, end: number): string {
  return bytes.slice(start, end).toString();
}

/** On njs 0.7.9, `Buffer.write` without a length runs on past the end of the text. */
export function writeAscii(target: Buffer, offset: number, text: string): void {
  target.write(text, offset, text.length);
}

/** Joins in blocks through one scratch array, since the built-in engine frees nothing until the reply is sent. */
export function joinEach(count: number, characterAt: (index: number) => string): string {
  const blocks: string[] = [];
  const block: string[] = [];
  for (let start = 0; start < count; start += 4096) {
    const size = Math.min(4096, count - start);
    for (let index = 0; index < size; index++) block[index] = characterAt(start + index);
    block.length = size;
    blocks.push(block.join(''));
  }
  return blocks.join('');
}
