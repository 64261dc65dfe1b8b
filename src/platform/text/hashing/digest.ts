// Hashes for the cache and for ETags. The digests are SHA-256 in hex, cut to the length that each use needs.
import { sha256 } from '../../engine/sha256';

/** Hashes the key of a cache entry into its name. Visitors choose a part of the key, so this must resist collisions. */
export function keyDigest(text: string): Promise<string> {
  return sha256(Buffer.from(text), (sum) => sum.slice(0, 40));
}

/** Hashes content, such as the body of a page, so that its versions can be told apart. */
export function contentDigest(content: Buffer): Promise<string> {
  return sha256(content, (sum) => sum.slice(0, 32));
}

/**
 * A weak hash that needs no promise. Collisions are easy to construct, so use it only for texts that no attacker wrote.
 */
export function checksum(content: Buffer): string {
  let sum = 0;
  for (let at = 0; at < content.length; at++) sum = (sum * 257 + content[at] + 1) % 17592186044399;
  return String(sum);
}
