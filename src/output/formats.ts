// The formats for programs. JSON, JSONP and XML are those of nginx's autoindex, to the byte.
import type { Format } from '../config/settings/choices';
import type { Rows } from '../listing/model/entries';
import type { Listing, Needs } from '../listing/model/listing';
import { lookUp } from '../platform/engine/arrays';
import type { Pace } from '../platform/pace';
import type { Charset } from '../platform/text/charset';
import { batchJoiner, type Column } from '../platform/text/columns';
import { escapeAll, escaperFor, hex, LINE, READABLE, XML } from '../platform/text/escape';
import { formatTimes, parseTimeFormat, UTC, withinNginxYears } from '../platform/text/time';

const JSON_ESCAPES: Record<string, string> = {
  '"': '"',
  '\\': '\\',
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '\b': 'b',
  '\f': 'f',
};

interface FormatRow {
  mediaType: string;
  /** Whatever `$autols_charset` says. */
  charset?: Charset;
  needs: Needs;
  start: (listing: Listing) => string;
  /** The parts of each row. */
  columns: (rows: Rows, listing: Listing) => Column[];
  separator?: string;
  end: string;
}

// JSON is UTF-8 by definition, and nginx's XML declares nothing else.
export const PROGRAM_FORMATS: Record<Exclude<Format, 'html'>, FormatRow> = {
  json: {
    mediaType: 'application/json',
    charset: 'off',
    needs: { stats: true },
    start: () => '[',
    columns: jsonColumns,
    separator: ',',
    end: '\r\n]',
  },
  jsonp: {
    mediaType: 'application/javascript',
    charset: 'off',
    needs: { stats: true },
    start: ({ query }) => `/* callback */\r\n${query.callback}([`,
    columns: jsonColumns,
    separator: ',',
    end: '\r\n]);',
  },
  xml: {
    mediaType: 'text/xml',
    charset: 'utf-8',
    needs: { stats: true },
    start: () => '<?xml version="1.0"?>\r\n<list>\r\n',
    columns: xmlColumns,
    end: '</list>\r\n',
  },
  text: { mediaType: 'text/plain', needs: {}, start: () => '', columns: textColumns, end: '' },
};

export async function renderFormat(format: Exclude<Format, 'html'>, listing: Listing, pace: Pace): Promise<string[]> {
  const { start, columns, separator = '', end } = PROGRAM_FORMATS[format];
  const pieces = [start(listing)];
  const join = batchJoiner(separator);
  for (const rows of listing.batches) {
    pieces.push(pieces.length > 1 ? separator : '', join(columns(rows, listing), rows.names.length));
    if (pace.isDue()) await pace.breathe();
  }
  pieces.push(end);
  return pieces;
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
