// JSON, JSONP and XML are those of nginx's autoindex, to the byte.
import type { Rows } from '../../listing/model/entries';
import type { Listing } from '../../listing/model/listing';
import { lookUp } from '../../platform/engine/arrays';
import type { Column } from '../../platform/text/formatting/columns';
import { escapeAll, escaperFor, hex, READABLE, XML } from '../../platform/text/escaping/escape';
import { formatTimes, parseTimeFormat, UTC, withinNginxYears } from '../../platform/text/formatting/time';

const JSON_ESCAPES: Record<string, string> = {
  '"': '"',
  '\\': '\\',
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '\b': 'b',
  '\f': 'f',
};

export function timesOf({ times }: Pick<Rows, 'times'>, format: string): string[] {
  return formatTimes(times.map(withinNginxYears), parseTimeFormat(format), UTC);
}

function sizesOf(
  { names, kinds, sizes }: Rows,
  { known }: Listing,
  start: string,
  end: string,
  ifIncomplete: string,
): string[] {
  return sizes.map((size, row) =>
    kinds[row] === 'other' || !(size >= 0)
      ? ''
      : start.concat(String(size), end, known[names[row]]?.isIncomplete ? ifIncomplete : ''),
  );
}

export function jsonColumns(rows: Rows, listing: Listing): Column[] {
  const escape = (found: string): string => `\\${lookUp(JSON_ESCAPES, found) ?? `u${hex(found.charCodeAt(0), 4)}`}`;
  const names = escapeAll(escapeAll(rows.names, READABLE), escaperFor('[\\x00-\\x1f"\\\\]', escape));
  const times = timesOf(rows, '%a, %d %b %Y %T GMT');
  const sizes = sizesOf(rows, listing, ', "size":', '', ', "incomplete":true');
  return ['\r\n{ "name":"', names, '", "type":"', rows.kinds, '", "mtime":"', times, '"', sizes, ' }'];
}

export function xmlColumns(rows: Rows, listing: Listing): Column[] {
  const names = escapeAll(escapeAll(rows.names, READABLE), XML);
  const sizes = sizesOf(rows, listing, ' size="', '"', ' incomplete="true"');
  return ['<', rows.kinds, ' mtime="', timesOf(rows, '%FT%TZ'), '"', sizes, '>', names, '</', rows.kinds, '>\r\n'];
}
