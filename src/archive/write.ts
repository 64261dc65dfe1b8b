import { errorCode, openRegularFile, tryLstat, type OpenFile, type Stats } from '../disk/read';
import { createFile } from '../disk/write';
import type { Pace } from '../pace';
import { crc32Over } from './crc32';
import type { ArchiveFormat } from './format';
import type { Member } from './members';

/** The one buffer that all content passes through. Small enough for a checksum of it to take milliseconds. */
const CHUNK_SIZE = 256 * 1024;

/** Returns false, and leaves nothing behind, if a member changed between being listed and being copied whole. */
export async function writeArchive(
  path: string,
  members: Member[],
  format: ArchiveFormat,
  pace: Pace,
): Promise<boolean> {
  const memory = new ArrayBuffer(CHUNK_SIZE);
  const chunk = Buffer.from(memory);
  const crc32 = format.needsChecksum ? crc32Over(memory) : undefined;
  const output = createFile(path);
  let offset = 0;
  const emit = (bytes: Buffer, length: number): void => {
    output.write(bytes, length);
    offset += length;
  };

  /** Returns the checksum, or `undefined` if the file has changed. */
  const copy = async (input: OpenFile, listed: Stats): Promise<number | undefined> => {
    let checksum = 0;
    for (let left = listed.size; left > 0;) {
      const count = input.read(chunk, 0, Math.min(left, CHUNK_SIZE));
      if (count === 0) return undefined;
      if (crc32) checksum = crc32(checksum, count);
      emit(chunk, count);
      left -= count;
      if (pace.isDue()) await pace.breathe();
    }
    return isUnchanged(input.stats(), listed) ? checksum : undefined;
  };

  const add = async (member: Member): Promise<boolean> => {
    const start = offset;
    const header = format.header(member, 0);
    emit(header, header.length);
    let checksum: number | undefined = 0;
    if (member.stats.isFile()) {
      const input = openIfUnchanged(member);
      try {
        checksum = input && (await copy(input, member.stats));
      } finally {
        input?.close();
      }
    }
    if (checksum === undefined) return false;
    if (checksum !== 0) output.write(format.header(member, checksum), header.length, start);
    const trailer = format.trailer(member, checksum, start);
    emit(trailer, trailer.length);
    return true;
  };

  try {
    for (const member of members) {
      const isAdded = await add(member);
      if (!isAdded) return false;
      if (pace.isDue()) await pace.breathe();
    }
    for (const bytes of format.end(offset)) emit(bytes, bytes.length);
    output.commit();
    return true;
  } finally {
    output.discard();
  }
}

function isUnchanged(now: Stats | undefined, listed: Stats): boolean {
  return (
    now?.ino === listed.ino &&
    now.size === listed.size &&
    now.mtimeMs === listed.mtimeMs &&
    now.ctimeMs === listed.ctimeMs
  );
}

/** The path was resolved when it was listed, so a link there now is a swap. */
function openIfUnchanged({ path, stats }: Member): OpenFile | undefined {
  if (!isUnchanged(tryLstat(path), stats)) return undefined;
  try {
    return openRegularFile(path, stats);
  } catch (error) {
    if (errorCode(error) === '' || errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}
