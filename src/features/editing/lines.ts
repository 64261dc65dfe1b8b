// Changes some lines of a text file, and leaves every other byte as it is.
import { publicError } from '../../platform/errors';
import { decodeText } from '../../platform/text/encoding/decode';
import { utf16HighByte } from '../../platform/text/encoding/dos-and-windows';
import { encoderLike } from './encode';

export interface Changes {
  /** By the number of the line, from 0. An empty text removes it. */
  replaced: { line: number; text: string }[];
  added: string[];
}

/** A tab is allowed, since files that were written by hand have them, and the form shows them as they are. */
export function requireOneLine(value: string): void {
  if (value.search(/[\x00-\x08\x0a-\x1f\x7f]/) >= 0) throw publicError(400, 'A value must be one line of text.');
}

const [LF, CR, CTRL_Z] = [0x0a, 0x0d, 0x1a];

/** Where a line starts, where its text ends, and where the next one starts. */
interface Span {
  start: number;
  end: number;
  next: number;
}

/** The same lines as `decodeText` gives. No legacy encoding has these bytes inside a character. */
function spansOf(bytes: Buffer): Span[] {
  const highByte = utf16HighByte(bytes);
  const width = highByte === undefined ? 1 : 2;
  const unitAt = (at: number): number =>
    highByte === undefined ? bytes[at] : bytes[at + highByte] * 256 + bytes[at + 1 - highByte];
  const hasMark = width === 2 ? unitAt(0) === 0xfeff : bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const length = bytes.length - (unitAt(bytes.length - width) === CTRL_Z ? width : 0);
  const spans: Span[] = [];
  let start = hasMark ? 4 - width : 0;
  for (let at = start; at < length; at += width) {
    const unit = unitAt(at);
    if (unit !== LF && unit !== CR) continue;
    const next = at + (unit === CR && unitAt(at + width) === LF ? 2 : 1) * width;
    spans.push({ start, end: at, next });
    start = next;
    at = next - width;
  }
  spans.push({ start, end: length, next: length });
  return spans;
}

export function withChanges(bytes: Buffer, { replaced, added }: Changes): Buffer {
  const encode = encoderLike(bytes);
  const spans = spansOf(bytes);
  const last = spans[spans.length - 1];
  const lineEnd = spans.length > 1 ? bytes.slice(spans[0].end, spans[0].next) : encode('\n');
  const expected = decodeText(bytes).split('\n');
  const pieces: Buffer[] = [];
  let at = 0;
  for (const { line, text } of replaced.slice().sort((a, b) => a.line - b.line)) {
    pieces.push(bytes.slice(at, spans[line].start), encode(text));
    at = text === '' ? spans[line].next : spans[line].end;
    expected[line] = text;
  }
  pieces.push(bytes.slice(at, last.end));
  if (added.length > 0 && expected[expected.length - 1] !== '') pieces.push(lineEnd);
  for (const text of added) pieces.push(encode(text), lineEnd);
  const changed = Buffer.concat([...pieces, bytes.slice(last.end)]);

  // An encoding is only ever guessed, and the guess could come out otherwise now.
  const filled = (lines: string[]): string => lines.filter(Boolean).join('\n');
  if (filled(decodeText(changed).split('\n')) === filled(expected.concat(added))) return changed;
  throw publicError(400, 'The file would not read the same afterwards. Save it as UTF-8 first.');
}
