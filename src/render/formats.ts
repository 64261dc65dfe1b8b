// The formats for programs. JSON, JSONP and XML are those of nginx's autoindex, to the byte.
import { lookUp } from '../engine/arrays';
import type { Listing } from '../listing/model';
import type { Pace } from '../pace';
import type { Rows } from '../scan/model';
import type { Format } from '../settings/table';
import { batchJoiner, type Column } from '../text/columns';
import { escapeAll, escaperFor, hex, LINE, READABLE, XML } from '../text/escape';
import { formatTimes, parseTimeFormat, UTC, withinNginxYears } from '../text/time';

const JSON_ESCAPES: Record<string, string> = {
  '"': '"',
  '\\': '\\',
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '\b': 'b',
  '\f': 'f',
};

interface Layout {
  start: string;
  columns: (rows: Rows, listing: Listing) => Column[];
  separator: string;
  end: string;
}

export async function renderFormat(format: Exclude<Format, 'html'>, listing: Listing, pace: Pace): Promise<string[]> {
  const layout = layoutOf(format, listing.query.callback);
  const pieces = [layout.start];
  const join = batchJoiner(layout.separator);
  for (const rows of listing.batches) {
    pieces.push(pieces.length > 1 ? layout.separator : '', join(layout.columns(rows, listing), rows.names.length));
    await pace.breathe();
  }
  pieces.push(layout.end);
  return pieces;
}

function layoutOf(format: Exclude<Format, 'html'>, callback: string): Layout {
  if (format === 'text') return { start: '', columns: textColumns, separator: '', end: '' };
  if (format === 'xml')
    return { start: '<?xml version="1.0"?>\r\n<list>\r\n', columns: xmlColumns, separator: '', end: '</list>\r\n' };
  const isPadded = format === 'jsonp';
  return {
    start: isPadded ? `/* callback */\r\n${callback}([` : '[',
    columns: jsonColumns,
    separator: ',',
    end: isPadded ? '\r\n]);' : '\r\n]',
  };
}

function timesOf({ times }: Rows, format: string): string[] {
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

function jsonColumns(rows: Rows, listing: Listing): Column[] {
  const escape = (found: string): string => `\\${lookUp(JSON_ESCAPES, found) ?? `u${hex(found.charCodeAt(0), 4)}`}`;
  const names = escapeAll(escapeAll(rows.names, READABLE), escaperFor('[\\x00-\\x1f"\\\\]', escape));
  const times = timesOf(rows, '%a, %d %b %Y %T GMT');
  const sizes = sizesOf(rows, listing, ', "size":', '', ', "incomplete":true');
  return ['\r\n{ "name":"', names, '", "type":"', rows.kinds, '", "mtime":"', times, '"', sizes, ' }'];
}

function xmlColumns(rows: Rows, listing: Listing): Column[] {
  const names = escapeAll(escapeAll(rows.names, READABLE), XML);
  const sizes = sizesOf(rows, listing, ' size="', '"', ' incomplete="true"');
  return ['<', rows.kinds, ' mtime="', timesOf(rows, '%FT%TZ'), '"', sizes, '>', names, '</', rows.kinds, '>\r\n'];
}

function textColumns({ names, kinds }: Rows): Column[] {
  return [escapeAll(names, LINE), kinds.map((kind) => (kind === 'directory' ? '/\n' : '\n'))];
}
