// The digest of a stored file, which becomes its ETag.
import { closeFile, openFile, readInto, statOpenFile } from '../../platform/disk/untracked';
import type { Scheduler } from '../../platform/scheduler';
import { contentDigest } from '../../platform/text/hashing/digest';

/** WebCrypto cannot hash a stream, so pieces are hashed, and then their digests. A piece takes a few milliseconds. */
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
