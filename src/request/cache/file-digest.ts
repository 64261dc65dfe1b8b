// Computes the digest of a file that was built in the cache, such as an archive. The digest becomes the file's ETag.
import { closeFile, openFile, readInto, statOpenFile } from '../../platform/disk/untracked';
import type { Scheduler } from '../../platform/scheduler';
import { contentDigest } from '../../platform/text/hashing/digest';

/**
 * WebCrypto cannot hash a stream, so the file is hashed in pieces of this size, and the result is the digest of their
 * digests. One piece takes a few milliseconds, after which the request can yield.
 */
const PIECE_SIZE = 2 * 2 ** 20;

export async function digestOfFile(path: string, scheduler: Scheduler): Promise<string> {
  const descriptor = openFile(path);
  try {
    const piece = Buffer.allocUnsafe(Math.min(statOpenFile(descriptor).size, PIECE_SIZE));
    const digests: string[] = [];
    for (;;) {
      const count = readInto(descriptor, piece, 0, piece.length);
      if (count === 0) break;
      const digest = await contentDigest(piece.slice(0, count));
      digests.push(digest);
      if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
    }
    return await contentDigest(Buffer.from(digests.join()));
  } finally {
    closeFile(descriptor);
  }
}
