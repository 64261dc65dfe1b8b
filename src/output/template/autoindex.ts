// Implements the variable `EntryAutoindexName`, with which the autoindex theme shortens names exactly as nginx does.
import type { Rows } from '../../listing/model/entries';
import { characters, isAscii, INVALID_BYTE_MARKER, toBytes } from '../../platform/text/encoding/bytes';
import type { Charset } from '../../platform/text/encoding/output-charset';

/** This is NGX_HTTP_AUTOINDEX_NAME_LEN in nginx's source. */
const NAME_WIDTH = 50;

/**
 * Returns the text of each link. A longer name is cut and ends in "..>", and a directory gets its slash only if that
 * still fits. nginx counts characters if the charset is UTF-8 and the name is valid UTF-8, and bytes otherwise. This
 * function counts bytes under `off` and for an invalid name under UTF-8.
 */
export function autoindexNames({ names, kinds }: Rows, charset: Charset): string[] {
  const allAscii = isAscii(names.join(''));
  return names.map((name, row) => {
    const kind = kinds[row];
    if (allAscii && name.length < NAME_WIDTH) return kind === 'directory' ? `${name}/` : name;
    const units =
      charset === 'off' || (charset === 'utf-8' && name.includes(INVALID_BYTE_MARKER))
        ? splitIntoBytes(name)
        : characters(name);
    if (units.length > NAME_WIDTH) return `${units.slice(0, NAME_WIDTH - 3).join('')}..>`;
    return units.join('') + (kind === 'directory' && units.length < NAME_WIDTH ? '/' : '');
  });
}

/** Splits a name into bytes. Those beyond ASCII are marked as invalid bytes, since a cut may split a character. */
function splitIntoBytes(name: string): string[] {
  const units: string[] = [];
  const bytes = toBytes(name);
  for (let at = 0; at < bytes.length; at++)
    units.push((bytes[at] < 0x80 ? '' : INVALID_BYTE_MARKER) + String.fromCharCode(bytes[at]));
  return units;
}
