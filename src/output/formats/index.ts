// The formats for programs: every value of `$autols_format` except `html`. They use no template, but like a template
// they are rendered a column at a time (see template/render.ts). To add a format, add it to `PROGRAM_FORMATS`.
import type { Format } from '../../config/settings/choices';
import { isPlayable } from '../../listing/file-types';
import type { Rows } from '../../listing/model/entries';
import type { Listing, ViewRequirements } from '../../listing/model/listing';
import type { Scheduler } from '../../platform/scheduler';
import { batchJoiner, type Column } from '../../platform/text/formatting/columns';
import { escapeAll, LINE, PATH } from '../../platform/text/escaping/escape';
import { feedColumns, feedStart } from './atom';
import { jsonColumns, xmlColumns } from './autoindex';
import type { ProgramFormat } from './program-format';

/** A feed lists only this many of the newest files. */
const FEED_LENGTH = 50;
const WITH_STATS: ViewRequirements = { needs: { stats: true }, nameKey: 'name' };

/** JSON and XML ignore `$autols_charset`: JSON is UTF-8 by definition, and nginx's XML declares no other encoding. */
const PROGRAM_FORMATS: Record<Exclude<Format, 'html'>, ProgramFormat> = {
  json: {
    mediaType: 'application/json',
    charset: 'off',
    wants: WITH_STATS,
    start: () => '[',
    columns: jsonColumns,
    separator: ',',
    end: '\r\n]',
  },
  jsonp: {
    mediaType: 'application/javascript',
    charset: 'off',
    wants: WITH_STATS,
    start: ({ query }) => `/* callback */\r\n${query.callback}([`,
    columns: jsonColumns,
    separator: ',',
    end: '\r\n]);',
  },
  xml: {
    mediaType: 'text/xml',
    charset: 'utf-8',
    wants: WITH_STATS,
    start: () => '<?xml version="1.0"?>\r\n<list>\r\n',
    columns: xmlColumns,
    end: '</list>\r\n',
  },
  text: {
    mediaType: 'text/plain',
    wants: { needs: {}, nameKey: 'name' },
    start: () => '',
    columns: textColumns,
    end: '',
  },
  atom: {
    mediaType: 'application/atom+xml',
    charset: 'off',
    wants: {
      needs: { stats: true, descriptions: true },
      nameKey: 'natural',
      includesFile: () => true,
      newestCount: FEED_LENGTH,
    },
    start: feedStart,
    columns: feedColumns,
    end: '</feed>\n',
  },
  m3u: {
    mediaType: 'audio/x-mpegurl',
    charset: 'off',
    wants: { needs: {}, nameKey: 'natural', includesFile: isPlayable },
    start: () => '#EXTM3U\n',
    columns: ({ names }) => ['#EXTINF:-1,', escapeAll(names, LINE), '\n', escapeAll(names, PATH), '\n'],
    end: '',
  },
};

export function programFormat(format: Exclude<Format, 'html'>): ProgramFormat {
  'use lazy';
  return PROGRAM_FORMATS[format];
}

/** Returns the listing in pieces, and yields to other requests between batches of rows. */
export async function renderFormat(
  format: Exclude<Format, 'html'>,
  listing: Listing,
  scheduler: Scheduler,
): Promise<string[]> {
  'use lazy';
  const { start, columns, separator = '', end } = PROGRAM_FORMATS[format];
  const pieces = [start(listing)];
  const join = batchJoiner(separator);
  for (const rows of listing.batches) {
    pieces.push(pieces.length > 1 ? separator : '', join(columns(rows, listing), rows.names.length));
    if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
  }
  pieces.push(end);
  return pieces;
}

function textColumns({ names, kinds }: Rows): Column[] {
  return [escapeAll(names, LINE), kinds.map((kind) => (kind === 'directory' ? '/\n' : '\n'))];
}
