import type { Rows } from '../../listing/model/entries';
import { characters, isAscii, INVALID_BYTE_MARKER, toBytes } from '../../platform/text/encoding/bytes';
import type { Charset } from '../../platform/text/encoding/output-charset';

const NAME_WIDTH = 50;

/** Link texts as nginx's autoindex cuts them: by characters under `charset utf-8` if the name is that, else by bytes. */
export function autoindexNames({ names, kinds }: Rows, charset: Charset): string[] {
  const allAscii = isAscii(names.join(''));
  return names.map((name, row) => {
    const kind = kinds[row];
    if (allAscii && name.length < NAME_WIDTH) return kind === 'directory' ? `${name}/` : name;
    const units =
      charset === 'off' || (charset === 'utf-8' && name.includes(INVALID_BYTE_MARKER))
        ? singleBytes(name)
        : characters(name);
    if (units.length > NAME_WIDTH) return `${units.slice(0, NAME_WIDTH - 3).join('')}..>`;
    return units.join('') + (kind === 'directory' && units.length < NAME_WIDTH ? '/' : '');
  });
}

function singleBytes(name: string): string[] {
  const units: string[] = [];
  const bytes = toBytes(name);
  for (let at = 0; at < bytes.length; at++)
    units.push((bytes[at] < 0x80 ? '' : INVALID_BYTE_MARKER) + String.fromCharCode(bytes[at]));
  return units;
}
