// Writes a listing as an Atom feed (RFC 4287). Its links are relative, as in every other format, and its ids name no
// host, so the feed still works behind a proxy or after a move to another host.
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
import { formatUtcTimes } from './autoindex';

const RFC_3339_FORMAT = '%FT%TZ';

/** Returns the id of the feed, which is also the start of each entry's id. */
function feedId({ settings, uri }: Listing): string {
  return `urn:autols:${encodeComponent(settings.title)}:${encodePath(uri)}`;
}

/** Returns everything before the first entry. Entries come newest first, so the first one dates the feed. */
export function feedStart(listing: Listing): string {
  const { settings, translations, uri, batches, pageName = '' } = listing;
  const title = escapeXml(legible(translate(translations, 'title', uri)));
  const site = escapeXml(legible(settings.title));
  return `<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="${translations.code}">
<id>${feedId(listing)}</id>
<title>${site === '' ? title : `${title} · ${site}`}</title>
<author><name>${site || title}</name></author>
<updated>${formatUtcTimes({ times: [batches.length > 0 ? batches[0].times[0] : 0] }, RFC_3339_FORMAT)[0]}</updated>
<link href="./${encodeComponent(pageName)}" type="text/html"/>
<link href="${escapeXml(formatHref(listing, 'atom'))}" rel="self"/>
`;
}

/**
 * The modification time is part of an entry's id, so that feed readers show a file as new again when it has been
 * replaced, as a nightly build is.
 */
export function feedColumns(rows: Rows, listing: Listing): Column[] {
  const asText = (texts: string[]): string[] => escapeAll(escapeAll(texts, LEGIBLE), XML);
  const hrefs = escapeAll(rows.names, PATH);
  const times = formatUtcTimes(rows, RFC_3339_FORMAT);
  const descriptions = asText(annotationOf(rows, 'descriptions')).map((text) => text && ` · ${text}`);
  // prettier-ignore
  return [
    `<entry><id>${feedId(listing)}`, hrefs, ':', times, '</id><title>', asText(rows.names), '</title><updated>', times,
    '</updated><link href="', hrefs, '"/><link rel="enclosure" href="', hrefs, '" length="', formatSizes(rows.sizes, 'exact'),
    '"/><summary>', formatSizes(rows.sizes, listing.settings.sizes), descriptions, '</summary></entry>\n',
  ];
}
