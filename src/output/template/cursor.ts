// Counts how much text each row of an `EntryLoop` has produced so far, so that the `StartAt` attribute can pad a value
// to a fixed offset in its row. render.ts keeps a cursor only for loops that use `StartAt`.
import { characters, isAscii, toBytes } from '../../platform/text/encoding/bytes';
import { repeat, type Column } from '../../platform/text/formatting/columns';

/** The offset of a row is `shared + ownOffsets[row]`. It is split so that literal text costs one addition per batch. */
export interface Cursor {
  /** The length of the text that is the same in all rows. */
  shared: number;
  /** For each row, the length of the text that differs between rows. */
  ownOffsets: number[];
}

export function createCursor(rowCount: number): Cursor {
  return { shared: 0, ownOffsets: repeat(0, rowCount) };
}

/** Adds the length of a column to each row: in bytes, or in characters for a variable with `Utf8Count`. */
export function advanceCursor(cursor: Cursor, column: Column, inCharacters: boolean): void {
  const measure = (text: string): number => (inCharacters ? characters(text) : toBytes(text)).length;
  if (typeof column === 'string') {
    cursor.shared += measure(column);
    return;
  }
  const { ownOffsets } = cursor;
  const allAscii = isAscii(column.join(''));
  for (let row = 0; row < column.length; row++) ownOffsets[row] += allAscii ? column[row].length : measure(column[row]);
}
