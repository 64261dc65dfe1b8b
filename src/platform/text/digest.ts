import { sha256 } from '../engine/sha256';

/** Names a cache entry. Visitors choose a part of the input, so it has to resist collisions. */
export function keyDigest(text: string): Promise<string> {
  return sha256(Buffer.from(text)).then((sum) => sum.slice(0, 40));
}

/** Tells versions of a page apart. */
export function contentDigest(content: Buffer): Promise<string> {
  return sha256(content).then((sum) => sum.slice(0, 32));
}
