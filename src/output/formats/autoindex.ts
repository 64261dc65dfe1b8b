// Writes the entries of the JSON, JSONP and XML formats. They match the output of nginx's autoindex byte for byte, so
// that programs written for it keep working.
import type { Rows } from '../../listing/model/entries';
import type { Listing } from '../../listing/model/listing';
import { lookUp } from '../../platform/engine/arrays';
import type { Column } from '../../platform/text/formatting/columns';
import { escapeAll, escaperFor, hex, READABLE, XML } from '../../platform/text/escaping/escape';
import { formatTimes, parseTimeFormat, UTC, clampToNginxYears } from '../../platform/text/formatting/time';

/** The characters that have a short escape, each with the character that follows the backslash. */
const JSON_ESCAPES: Record<string, string> = {
  '"': '"',
  '\\': '\\',
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '\b': 'b',
  '\f': 'f',
};

/** Formats the modification times in UTC, limited to the years that nginx can print. */
export function formatUtcTimes({ times }: Pick<Rows, 'times'>, format: string): string[] {
  return formatTimes(times.map(clampToNginxYears), parseTimeFormat(format), UTC);
}

/**
 * Returns the size field of each row: the size between `start` and `end`, followed by `ifIncomplete` for a directory
 * whose total is incomplete. The field is empty for a row without a size, and for a special file such as a socket.
 */
function formatSizeFields(
  { names, kinds, sizes }: Rows,
  { entryByName }: Listing,
  start: string,
  end: string,
  ifIncomplete: string,
): string[] {
  return sizes.map((size, row) =>
    kinds[row] === 'other' || !(size >= 0)
      ? ''
      : start.concat(String(size), end, entryByName[names[row]]?.isIncomplete ? ifIncomplete : ''),
  );
}

export function jsonColumns(rows: Rows, listing: Listing): Column[] {
  const escape = (found: string): string => `\\${lookUp(JSON_ESCAPES, found) ?? `u${hex(found.charCodeAt(0), 4)}`}`;
  const names = escapeAll(escapeAll(rows.names, READABLE), escaperFor('[\\x00-\\x1f"\\\\]', escape));
  const times = formatUtcTimes(rows, '%a, %d %b %Y %T GMT');
  const sizes = formatSizeFields(rows, listing, ', "size":', '', ', "incomplete":true');
  return ['\r\n{ "name":"', names, '", "type":"', rows.kinds, '", "mtime":"', times, '"', sizes, ' }'];
}

export function xmlColumns(rows: Rows, listing: Listing): Column[] {
  const names = escapeAll(escapeAll(rows.names, READABLE), XML);
  const sizes = formatSizeFields(rows, listing, ' size="', '"', ' incomplete="true"');
  return [
    '<',
    rows.kinds,
    ' mtime="',
    formatUtcTimes(rows, '%FT%TZ'),
    '"',
    sizes,
    '>',
    names,
    '</',
    rows.kinds,
    '>\r\n',
  ];
}
