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
import { byteWriter } from './bytes';
import { crc32Over } from './crc32';
import type { ArchiveFormat } from './format';
import { sizeOf, type Member } from './members';

/** The one buffer that all content passes through. Small enough for a checksum of it to take milliseconds. */
const CHUNK_SIZE = 256 * 1024;

/** Returns false, and leaves nothing behind, if a member changed between being listed and being copied whole. */
export async function writeArchive(
  path: string,
  members: Member[],
  format: ArchiveFormat,
  scheduler: Scheduler,
): Promise<boolean> {
  const memory = new ArrayBuffer(CHUNK_SIZE);
  const chunk = Buffer.from(memory);
  const crc32 = format.needsChecksum ? crc32Over(memory) : undefined;
  const output = createFile(path);
  const out = byteWriter();
  let offset = 0;
  const flush = (): void => {
    output.write(out.buffer, out.length);
    offset += out.length;
    out.length = 0;
  };

  // One loop with no call to await, since each of those takes two kilobytes on the built-in engine.
  let input: number | undefined;
  try {
    for (const member of members) {
      const start = offset;
      let checksum = 0;
      format.header(out, member, checksum);
      flush();
      input = member.isFile ? openIfUnchanged(member) : undefined;
      if (member.isFile && input === undefined) return false;
      for (let left = sizeOf(member); input !== undefined && left > 0;) {
        const count = readInto(input, chunk, 0, Math.min(left, CHUNK_SIZE));
        if (count === 0) return false;
        if (crc32) checksum = crc32(checksum, count);
        output.write(chunk, count);
        offset += count;
        left -= count;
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
    output.discard();
  }
}

/** Any write renews the ctime; the size catches one within the same tick of the clock. */
function isUnchanged(now: Stats, listed: Stats): boolean {
  return now.ino === listed.ino && now.ctimeMs === listed.ctimeMs && now.size === listed.size;
}

/** The path was resolved when it was listed, so a link or a FIFO there now is a swap. */
function openIfUnchanged({ path }: Member): number | undefined {
  const now = tryLstat(path);
  try {
    return now && isRegularFile(now) ? openFile(path) : undefined;
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'EACCES') return undefined;
    throw error;
  }
}
