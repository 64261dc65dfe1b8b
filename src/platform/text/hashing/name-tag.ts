export const TAG_LENGTH = 7;

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';

/**
 * 42 bits that stand for a percent-encoded name, the same in a browser and on every engine. It tells names apart, and
 * keeps nothing secret.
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
  for (let place = 0; place < TAG_LENGTH; place++)
    digits.push(DIGITS[((place % 2 ? second : first) >>> (6 * (place >> 1))) & 63]);
  return digits.join('');
}

/** So many tags fit into the request line that nginx takes by default. */
export const MAX_TAGS = 1000;
