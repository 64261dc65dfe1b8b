// Shortens a file name to a tag of seven characters. When a visitor selects many entries for an archive, their names
// would not fit into a URL. So the browser sends their tags, and the server finds the entries with the same tags.

export const TAG_LENGTH = 7;

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';

/**
 * Hashes a percent-encoded name to 42 bits, with the same result in a browser and on every engine. The hash is not
 * cryptographic: it tells names apart, but keeps nothing secret.
 */
export function tagOf(href: string): string {
  let first = 0x811c9dc5 | 0;
  let second = 0x2545f491;
  for (let at = 0; at < href.length; at++) {
    const code = href.charCodeAt(at);
    first = Math.imul(first ^ code, 0x9e3779b1 | 0);
    first ^= first >>> 15;
    second = Math.imul(second + code, 0x5bd1e995);
    second ^= second >>> 13;
  }
  const digits: string[] = [];
  for (let index = 0; index < TAG_LENGTH; index++)
    digits.push(DIGITS[((index % 2 ? second : first) >>> (6 * (index >> 1))) & 63]);
  return digits.join('');
}

/** This many tags fit into the longest request line that nginx accepts by default. */
export const MAX_TAGS = 1000;
