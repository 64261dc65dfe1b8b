// String helpers that give the same result on every engine. Each one works around a difference, a bug or a slow
// operation, which its comment names.

/** Whether strings are indexed by UTF-16 unit, as on QuickJS and Node. The built-in engine indexes by code point. */
export function countsUtf16(): boolean {
  return String.fromCodePoint(0x10000).length === 2;
}

/** Splits a text into code points, so that an emoji is one item on every engine. */
export function codePoints(text: string): string[] {
  return countsUtf16() ? Array.from(text) : text.split('');
}

/**
 * Returns one byte for each index of the text: the code of an ASCII character, or some value above 127 for any other.
 * On the built-in engine, reading these bytes is several times faster than indexing the string.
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
 * Replaces every occurrence of a plain text. njs 0.7.9 has no `replaceAll`. A global regular expression is no
 * substitute, because every version of the built-in engine rescans the whole text for each match, in quadratic time.
 */
export function replaceAll(text: string, from: string, to: string): string {
  return text.includes(from) ? text.split(from).join(to) : text;
}

/** `replaceCharacters` searches this many characters at a time, since a search reads all of its text first. */
const SEARCH_WINDOW = 128;

/**
 * Replaces the single characters that a global `pattern` matches. The built-in engine's own `replace` takes quadratic
 * time (see `replaceAll`), and builds an object for each match. So that engine gets a loop around `search` instead.
 */
export function replaceCharacters(text: string, pattern: RegExp, replace: (found: string) => string): string {
  if (countsUtf16()) return text.replace(pattern, replace);
  const pieces: string[] = [];
  for (let start = 0, { length } = text; start < length;) {
    const window = text.slice(start, start + SEARCH_WINDOW);
    const at = window.search(pattern);
    if (at < 0) pieces.push(window);
    else pieces.push(window.slice(0, at), replace(window[at]));
    start += at < 0 ? SEARCH_WINDOW : at + 1;
  }
  return pieces.join('');
}

/** Makes a pattern that matches by code point. The built-in engine always does that, and rejects the `u` flag. */
export function unicodeRegExp(source: string, flags: string): RegExp {
  return new RegExp(source, countsUtf16() ? `${flags}u` : flags);
}

/**
 * Returns the text up to the first match, or all of it. Use this instead of `split` with a regular expression: on njs
 * 0.7.9 that returns byte strings, which are indexed by byte, as is any string that is later joined to one.
 */
export function textBefore(text: string, pattern: RegExp): string {
  const end = text.search(pattern);
  return end < 0 ? text : text.slice(0, end);
}

/** Makes an ordinary string of one that may be a byte string (see `textBefore`), as from a library or `r.variables`. */
export function toUnicodeString(text: string): string {
  return Buffer.from(text).toString();
}

/**
 * Decodes a range as UTF-8. On QuickJS before njs 1.0, `Buffer.toString` ignores the start and end that it is given.
 */
export function decodePart(bytes: Buffer, start: number, end: number): string {
  return bytes.slice(start, end).toString();
}

/** Writes an ASCII text into a buffer. On njs 0.7.9, `Buffer.write` without a length runs past the end of the text. */
export function writeAscii(target: Buffer, offset: number, text: string): void {
  target.write(text, offset, text.length);
}

/**
 * Joins what `characterAt` returns for each index below `count`. It reuses one small array for block after block, since
 * the built-in engine frees nothing until the reply is sent.
 */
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
