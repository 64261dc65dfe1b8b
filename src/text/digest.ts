import crypto from 'crypto';

/** Names a cache entry. Visitors choose a part of the input, so it has to resist collisions. */
export function keyDigest(text: string): string {
  return crypto.createHash('sha256').update(text).digest('hex').slice(0, 40);
}

/** Tells versions of a page apart. MD5, because njs before 1.0 takes three times as long for SHA. */
export function contentDigest(content: Buffer): string {
  return crypto.createHash('md5').update(content).digest('hex');
}
