type AcceptedFormat = 'html' | 'json' | 'xml' | 'text';

/** The formats that an Accept header prefers, between spaces: a feed reader's wish, if it is one, and then its best choice. */
export function preferredFormats(accept: string): string {
  return accept.startsWith('application/atom+xml') || accept.startsWith('application/rss+xml')
    ? `atom ${preferredFormat(accept)}`
    : preferredFormat(accept);
}

/** A wildcard counts as HTML, but loses a tie to a named type. */
function preferredFormat(accept: string): AcceptedFormat {
  if (accept === '' || accept === '*/*' || accept.startsWith('text/html,')) return 'html';
  let preferred: AcceptedFormat = 'html';
  let highest = 0;
  for (const offer of accept.toLowerCase().split(',').slice(0, 64)) {
    const type = offer.split(';')[0].trim();
    const format = formatOf(type);
    const quality = Number(/;\s*q=([\d.]+)/.exec(offer)?.[1] ?? 1);
    const rank = quality - (type.endsWith('*') ? 2e-4 : format === 'html' ? 0 : 1e-4);
    if (format && rank > highest) {
      preferred = format;
      highest = rank;
    }
  }
  return preferred;
}

function formatOf(type: string): AcceptedFormat | undefined {
  if (type === 'application/json') return 'json';
  if (type === 'application/xml' || type === 'text/xml') return 'xml';
  if (type === 'text/plain') return 'text';
  return /^(?:text\/html|application\/xhtml\+xml|text\/\*|\*\/\*)$/.test(type) ? 'html' : undefined;
}
