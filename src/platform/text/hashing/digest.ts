import { sha256 } from '../../engine/sha256';

/** Names a cache entry. Visitors choose a part of the input, so it has to resist collisions. */
export function keyDigest(text: string): Promise<string> {
  return sha256(Buffer.from(text), (sum) => sum.slice(0, 40));
}

/** Tells versions of a page apart. */
export function contentDigest(content: Buffer): Promise<string> {
  return sha256(content, (sum) => sum.slice(0, 32));
}

/** Tells apart texts that nobody hostile wrote, without waiting. */
export function checksum(content: Buffer): string {
  let sum = 0;
  for (let at = 0; at < content.length; at++) sum = (sum * 257 + content[at] + 1) % 17592186044399;
  return String(sum);
}
