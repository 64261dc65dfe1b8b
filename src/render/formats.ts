// The formats for programs. JSON, JSONP and XML are those of nginx's autoindex, to the byte.
import { lookUp } from '../engine/arrays';
import type { Entry, Listing } from '../listing/model';
import { inBatches, type Pace } from '../pace';
import type { Format } from '../settings/table';
import { joinColumns } from '../text/columns';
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
  rows: (entries: Entry[]) => string[];
  separator: string;
  end: string;
}

export async function renderFormat(format: Exclude<Format, 'html'>, listing: Listing, pace: Pace): Promise<string[]> {
  const layout = layoutOf(format, listing.query.callback);
  const pieces = [layout.start];
  await inBatches(pace, listing.entries, (batch, start) => {
    pieces.push(start > 0 ? layout.separator : '', layout.rows(batch).join(layout.separator));
  });
  pieces.push(layout.end);
  return pieces;
}

function layoutOf(format: Exclude<Format, 'html'>, callback: string): Layout {
  if (format === 'text') return { start: '', rows: textRows, separator: '', end: '' };
  if (format === 'xml')
    return { start: '<?xml version="1.0"?>\r\n<list>\r\n', rows: xmlRows, separator: '', end: '</list>\r\n' };
  const isPadded = format === 'jsonp';
  return {
    start: isPadded ? `/* callback */\r\n${callback}([` : '[',
    rows: jsonRows,
    separator: ',',
    end: isPadded ? '\r\n]);' : '\r\n]',
  };
}

function namesOf(entries: Entry[]): string[] {
  return escapeAll(
    entries.map((entry) => entry.name),
    READABLE,
  );
}

function timesOf(entries: Entry[], format: string): string[] {
  return formatTimes(
    entries.map((entry) => withinNginxYears(entry.mtime)),
    parseTimeFormat(format),
    UTC,
  );
}

const hasSize = (entry: Entry): boolean => entry.kind !== 'other' && entry.size >= 0;

function jsonRows(entries: Entry[]): string[] {
  const escaper = escaperFor(
    '[\\x00-\\x1f"\\\\]',
    (found) => `\\${lookUp(JSON_ESCAPES, found) ?? `u${hex(found.charCodeAt(0), 4)}`}`,
  );
  const names = escapeAll(namesOf(entries), escaper);
  const kinds = entries.map((entry) => entry.kind);
  const times = timesOf(entries, '%a, %d %b %Y %T GMT');
  const sizes = entries.map((entry) =>
    hasSize(entry) ? `, "size":${entry.size}${entry.isIncomplete ? ', "incomplete":true' : ''}` : '',
  );
  return joinColumns(
    ['\r\n{ "name":"', names, '", "type":"', kinds, '", "mtime":"', times, '"', sizes, ' }'],
    entries.length,
  );
}

function xmlRows(entries: Entry[]): string[] {
  const names = escapeAll(namesOf(entries), XML);
  const kinds = entries.map((entry) => entry.kind);
  const times = timesOf(entries, '%FT%TZ');
  const sizes = entries.map((entry) =>
    hasSize(entry) ? ` size="${entry.size}"${entry.isIncomplete ? ' incomplete="true"' : ''}` : '',
  );
  return joinColumns(['<', kinds, ' mtime="', times, '"', sizes, '>', names, '</', kinds, '>\r\n'], entries.length);
}

function textRows(entries: Entry[]): string[] {
  const names = escapeAll(namesOf(entries), LINE);
  return entries.map((entry, row) => names[row] + (entry.kind === 'directory' ? '/\n' : '\n'));
}
