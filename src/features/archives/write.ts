// Writes an archive to a file in the cache, for either format.
//
// For each member it writes the header, copies the content in chunks, and writes the trailer, yielding to other
// requests in between. A zip header holds the checksum of the content, which is only known after the copy. So the
// header is written with 0 first and overwritten afterwards, and each file is read only once. The header also holds the
// size from when the member was listed, so a file that has changed since makes the whole attempt fail.
import { createCrc32 } from '../../platform/compression/crc32';
import {
  closeFile,
  errorCode,
  isRegularFile,
  openFile,
  readInto,
  statOpenFile,
  type Stats,
} from '../../platform/disk/untracked';
import { tryLstat } from '../../platform/disk/tracked';
import { createFile } from '../../platform/disk/write';
import type { Scheduler } from '../../platform/scheduler';
import { createByteWriter } from './bytes';
import type { ArchiveFormat } from './format';
import type { DiskMember } from './members';

/** The size of the one buffer that all content passes through. Its checksum takes only milliseconds. */
const CHUNK_SIZE = 256 * 1024;

/** Returns false, and leaves no file behind, if a member changed between being listed and being copied in full. */
export async function writeArchive(
  path: string,
  members: DiskMember[],
  format: ArchiveFormat<Buffer>,
  scheduler: Scheduler,
): Promise<boolean> {
  const chunk = Buffer.alloc(CHUNK_SIZE);
  const crc32 = format.needsChecksum ? createCrc32(chunk) : undefined;
  const output = createFile(path);
  const out = createByteWriter((size) => Buffer.alloc(size));
  let offset = 0;
  const flush = (): void => {
    output.write(out.buffer, out.length);
    offset += out.length;
    out.length = 0;
  };

  // This is one long loop and not an async function per member, because awaiting a call takes two kilobytes on the
  // built-in engine.
  let input: number | undefined;
  try {
    for (const member of members) {
      const start = offset;
      let checksum = 0;
      format.header(out, member, checksum);
      flush();
      input = member.isFile ? openIfStillRegular(member) : undefined;
      if (member.isFile && input === undefined) return false;
      for (let remaining = member.size; input !== undefined && remaining > 0;) {
        const count = readInto(input, chunk, 0, Math.min(remaining, CHUNK_SIZE));
        if (count === 0) return false;
        if (crc32) checksum = crc32(checksum, 0, count);
        output.write(chunk, count);
        offset += count;
        remaining -= count;
        if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
      }
      if (input !== undefined) {
        if (!isUnchanged(statOpenFile(input), member.stats)) return false;
        closeFile(input);
        input = undefined;
      }
      if (checksum !== 0) {
        format.header(out, member, checksum);
        output.write(out.buffer, out.length, start);
        out.length = 0;
      }
      format.trailer(out, member, checksum, start);
      flush();
      if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
    }
    format.end(out, offset);
    flush();
    output.commit();
    return true;
  } finally {
    if (input !== undefined) closeFile(input);
    // After a commit there is nothing left to discard.
    output.discard();
  }
}

/** Every write updates the ctime. The size also catches a write within the same tick of the clock. */
function isUnchanged(now: Stats, listed: Stats): boolean {
  return now.ino === listed.ino && now.ctimeMs === listed.ctimeMs && now.size === listed.size;
}

/**
 * Opens a member, or returns undefined if it is no longer a readable regular file. Its path was resolved when it was
 * listed, so a symbolic link or a FIFO at that path means that someone has swapped the file.
 */
function openIfStillRegular({ path }: DiskMember): number | undefined {
  const now = tryLstat(path);
  try {
    return now && isRegularFile(now) ? openFile(path) : undefined;
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'EACCES') return undefined;
    throw error;
  }
}
