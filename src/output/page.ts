import type { Listing } from '../listing/model/listing';
import type { Scheduler } from '../platform/scheduler';
import { encodePieces, type Charset } from '../platform/text/encoding/output-charset';
import { PROGRAM_FORMATS, renderFormat } from './formats';
import { renderTemplate } from './template/render';
import type { DocumentType } from './template/tree';
import type { View } from './view';

const MEDIA_TYPES: Record<DocumentType, string> = {
  html: 'text/html',
  json: 'application/json',
  xml: 'text/xml',
  txt: 'text/plain',
  csv: 'text/csv',
  m3u: 'audio/x-mpegurl',
};

export interface Rendered {
  mediaType: string;
  charset: Charset;
  pieces: string[];
}

export async function renderListing(view: View, listing: Listing, scheduler: Scheduler): Promise<Rendered> {
  const { release, settings } = listing;
  if (view.format !== 'html') {
    const { mediaType, charset = settings.charset } = PROGRAM_FORMATS[view.format];
    const pieces = await renderFormat(view.format, listing, scheduler);
    return { mediaType, charset, pieces };
  }
  const { template } = view;
  const page = template.type === 'html' ? release : undefined;
  const pieces = page?.isWholePage ? [page.html] : await renderTemplate(template, listing, scheduler);
  if (page && (page.isWholePage || template.needs.release)) pieces[0] = withStyle(pieces[0], page.style);
  return {
    mediaType: MEDIA_TYPES[template.type],
    charset: template.type === 'json' ? 'off' : settings.charset,
    pieces,
  };
}

/** Into the head, whoever wrote that. The style is a cascade layer, so any stylesheet of the user's wins. */
function withStyle(html: string, style: string): string {
  const headEnd = html.search(/<\/head\s*>|<body[\s>]/i);
  const at = headEnd >= 0 ? headEnd : (/^\s*(?:<!doctype[^>]*>\s*)?(?:<html[^>]*>)?/i.exec(html)?.[0].length ?? 0);
  return `${html.slice(0, at)}<style>${style}</style>\n${html.slice(at)}`;
}

export function encodePage({ mediaType, charset, pieces }: Rendered): Buffer {
  return encodePieces(pieces, charset, mediaType === 'text/html' || mediaType === 'text/xml');
}
