// RFC 4287. Links are relative, as everywhere, and ids name no host, so a feed survives a proxy or a move.
import { translate } from '../../config/language/translations';
import type { Rows } from '../../listing/model/entries';
import type { Listing } from '../../listing/model/listing';
import { formatHref } from '../../listing/navigation';
import { annotationOf } from '../../listing/scan/entries';
import type { Column } from '../../platform/text/formatting/columns';
import {
  encodeComponent,
  encodePath,
  escapeAll,
  escapeXml,
  legible,
  LEGIBLE,
  PATH,
  XML,
} from '../../platform/text/escaping/escape';
import { formatSizes } from '../../platform/text/formatting/size';
import { timesOf } from './autoindex';

const TIME = '%FT%TZ';

function idOf({ settings, uri }: Listing): string {
  return `urn:autols:${encodeComponent(settings.title)}:${encodePath(uri)}`;
}

export function feedStart(listing: Listing): string {
  const { settings, translations, uri, batches, pageName = '' } = listing;
  const title = escapeXml(legible(translate(translations, 'title', uri)));
  const site = escapeXml(legible(settings.title));
  return `<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="${translations.code}">
<id>${idOf(listing)}</id>
<title>${site === '' ? title : `${title} · ${site}`}</title>
<author><name>${site || title}</name></author>
<updated>${timesOf({ times: [batches.length > 0 ? batches[0].times[0] : 0] }, TIME)[0]}</updated>
<link href="./${encodeComponent(pageName)}" type="text/html"/>
<link href="${escapeXml(formatHref(listing, 'atom'))}" rel="self"/>
`;
}

/** The time is part of the id, so a file that is replaced, such as a nightly build, is news again. */
export function feedColumns(rows: Rows, listing: Listing): Column[] {
  const asText = (texts: string[]): string[] => escapeAll(escapeAll(texts, LEGIBLE), XML);
  const hrefs = escapeAll(rows.names, PATH);
  const times = timesOf(rows, TIME);
  const descriptions = asText(annotationOf(rows, 'descriptions')).map((text) => text && ` · ${text}`);
  // prettier-ignore
  return [
    `<entry><id>${idOf(listing)}`, hrefs, ':', times, '</id><title>', asText(rows.names), '</title><updated>', times,
    '</updated><link href="', hrefs, '"/><link rel="enclosure" href="', hrefs, '" length="', formatSizes(rows.sizes, 'exact'),
    '"/><summary>', formatSizes(rows.sizes, listing.settings.sizes), descriptions, '</summary></entry>\n',
  ];
}
