// Reads the Accept and Accept-Encoding headers, to choose the format of a listing and whether it may be compressed.

type AcceptedFormat = 'html' | 'json' | 'xml' | 'text';

/**
 * Returns the formats that an Accept header asks for, separated by spaces. That is its best choice among HTML, JSON,
 * XML and text, with "atom" before it if the header starts with the type of a feed, as a feed reader's does.
 */
export function preferredFormats(accept: string): string {
  return accept.startsWith('application/atom+xml') || accept.startsWith('application/rss+xml')
    ? `atom ${preferredFormat(accept)}`
    : preferredFormat(accept);
}

/**
 * A wildcard counts as HTML. At equal quality, a named HTML type wins, then any other named type, and then a wildcard.
 */
function preferredFormat(accept: string): AcceptedFormat {
  if (accept === '' || accept === '*/*' || accept.startsWith('text/html,')) return 'html';
  let preferred: AcceptedFormat = 'html';
  let highest = 0;
  // Only the first 64 media ranges count, which bounds the work that a visitor can cause.
  for (const range of accept.toLowerCase().split(',').slice(0, 64)) {
    const type = range.split(';')[0].trim();
    const format = formatOf(type);
    const quality = Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1);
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

/**
 * Whether an Accept-Encoding header names gzip with a quality above 0. As in nginx, only the first mention counts, and
 * a wildcard is not enough.
 */
export function acceptsGzip(encodings: string): boolean {
  if (encodings.startsWith('gzip,')) return true;
  const mention = encodings
    .toLowerCase()
    .split(',')
    .find((item) => item.includes('gzip'));
  return mention !== undefined && /^ *gzip *(?:; *q=(?:1(?:\.0{0,3})?|0\.(?!0*(?: |$))\d{1,3}) *)?$/.test(mention);
}
