import { characters, isAscii, toBytes } from '../../platform/text/encoding/bytes';
import { repeat, type Column } from '../../platform/text/formatting/columns';

/** How far each row of a batch has got, for StartAt. */
export interface Cursor {
  shared: number;
  ownOffsets: number[];
}

export function startCursor(rowCount: number): Cursor {
  return { shared: 0, ownOffsets: repeat(0, rowCount) };
}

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
