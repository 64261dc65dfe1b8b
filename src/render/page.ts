import type { Listing } from '../listing/model';
import type { Pace } from '../pace';
import { RELEASE_STYLE } from '../rules/assets.baked';
import { renderTemplate } from '../template/render';
import type { DocumentType } from '../template/tree';
import { encodePieces, type Charset } from '../text/charset';
import { renderFormat } from './formats';
import type { View } from './view';

const MEDIA_TYPES: Record<DocumentType | 'jsonp' | 'text', string> = {
  html: 'text/html',
  json: 'application/json',
  jsonp: 'application/javascript',
  xml: 'text/xml',
  text: 'text/plain',
  txt: 'text/plain',
  csv: 'text/csv',
  m3u: 'audio/x-mpegurl',
};

export interface Rendered {
  mediaType: string;
  charset: Charset;
  pieces: string[];
}

export async function renderListing(view: View, listing: Listing, pace: Pace): Promise<Rendered> {
  const { format, template } = view;
  const { release, settings } = listing;
  const type = template?.type ?? format;
  // JSON is UTF-8 by definition, and nginx's XML declares nothing else.
  const charset = type === 'json' || type === 'jsonp' ? 'off' : format === 'xml' ? 'utf-8' : settings.charset;

  let pieces: string[] = [];
  if (format !== 'html') pieces = await renderFormat(format, listing, pace);
  else if (release?.isWholePage && type === 'html') pieces = [release.html];
  else if (template) pieces = await renderTemplate(template, listing, pace);
  if (release && type === 'html' && (release.isWholePage || template?.needs.release))
    pieces[0] = withReleaseStyle(pieces[0]);
  return { mediaType: MEDIA_TYPES[type], charset, pieces };
}

/** Into the head, whoever wrote that. The style is a cascade layer, so any stylesheet of the user's wins. */
function withReleaseStyle(html: string): string {
  const headEnd = html.search(/<\/head\s*>|<body[\s>]/i);
  const at = headEnd >= 0 ? headEnd : (/^\s*(?:<!doctype[^>]*>\s*)?(?:<html[^>]*>)?/i.exec(html)?.[0].length ?? 0);
  return `${html.slice(0, at)}<style>${RELEASE_STYLE}</style>\n${html.slice(at)}`;
}

export function encodePage({ mediaType, charset, pieces }: Rendered): Buffer {
  return encodePieces(pieces, charset, mediaType === 'text/html' || mediaType === 'text/xml');
}
