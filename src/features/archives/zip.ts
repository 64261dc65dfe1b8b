// Members are stored, not compressed: njs 0.7.9 has no zlib, and downloads are mostly compressed already.
import { byteWriter, putBytes, putLittleEndian as put, putZeros, type ByteWriter } from './bytes';
import type { ArchiveFormat } from './format';
import { modeOf, secondsOf, sizeOf, type Member } from './members';

/** In a field that holds this, the real value is in a Zip64 record. */
const MAX_32 = 0xffffffff;
const MAX_16 = 0xffff;
const UTF8_FLAG = 0x800;
const MADE_ON_UNIX = 0x32d;
const NEEDS_ZIP64 = 45;

export function zipFormat(): ArchiveFormat {
  const directory = byteWriter();
  const extra = byteWriter();
  const clock = new Date(0);
  let count = 0;

  /** What a member's own header and its record in the central directory have in common. Also fills `extra`. */
  function putSharedFields(out: ByteWriter, member: Member, checksum: number, offset: number): void {
    const size = sizeOf(member);
    extra.length = 0;
    putExtraFields(extra, secondsOf(member), size, offset);
    clock.setTime(Math.min(Math.max(member.stats.mtimeMs, Date.UTC(1980, 0)), Date.UTC(2107, 11)));
    put(out, 2, size >= MAX_32 || offset >= MAX_32 ? NEEDS_ZIP64 : 20);
    put(out, 2, member.isUtf8 ? UTF8_FLAG : 0);
    put(out, 2, 0); // stored
    put(out, 2, (clock.getUTCHours() << 11) | (clock.getUTCMinutes() << 5) | (clock.getUTCSeconds() >> 1));
    put(out, 2, ((clock.getUTCFullYear() - 1980) << 9) | ((clock.getUTCMonth() + 1) << 5) | clock.getUTCDate());
    put(out, 4, checksum);
    put(out, 4, Math.min(size, MAX_32));
    put(out, 4, Math.min(size, MAX_32));
    put(out, 2, member.name.length);
    put(out, 2, extra.length);
  }

  function putNameAndExtra(out: ByteWriter, member: Member): void {
    putBytes(out, member.name);
    for (let at = 0; at < extra.length; at++) put(out, 1, extra.buffer[at]);
  }

  return {
    mediaType: 'application/zip',
    needsChecksum: true,
    header(out, member, checksum) {
      put(out, 4, 0x04034b50);
      putSharedFields(out, member, checksum, 0);
      putNameAndExtra(out, member);
    },
    trailer(_, member, checksum, offset) {
      count++;
      put(directory, 4, 0x02014b50);
      put(directory, 2, MADE_ON_UNIX);
      putSharedFields(directory, member, checksum, offset);
      putZeros(directory, 8); // no comment, first disk, no DOS attributes
      put(directory, 2, (member.isFile ? 0o100000 : 0o040000) + modeOf(member));
      put(directory, 4, Math.min(offset, MAX_32));
      putNameAndExtra(directory, member);
    },
    end(out, offset) {
      putBytes(out, directory.buffer.slice(0, directory.length));
      if (count >= MAX_16 || offset + directory.length >= MAX_32) putZip64End(out, count, directory.length, offset);
      put(out, 8, 0x06054b50);
      put(out, 2, Math.min(count, MAX_16));
      put(out, 2, Math.min(count, MAX_16));
      put(out, 4, Math.min(directory.length, MAX_32));
      put(out, 6, Math.min(offset, MAX_32)); // and no comment
    },
  };
}

function putExtraFields(out: ByteWriter, seconds: number, size: number, offset: number): void {
  // The DOS time has no zone and steps of two seconds; this field has the exact one.
  if (seconds >= 0 && seconds <= MAX_32) {
    put(out, 2, 0x5455);
    put(out, 2, 5);
    put(out, 1, 1);
    put(out, 4, seconds);
  }
  if (size < MAX_32 && offset < MAX_32) return;
  const large = [...(size >= MAX_32 ? [size, size] : []), ...(offset >= MAX_32 ? [offset] : [])];
  put(out, 2, 1);
  put(out, 2, 8 * large.length);
  for (const value of large) put(out, 8, value);
}

function putZip64End(out: ByteWriter, count: number, size: number, offset: number): void {
  put(out, 4, 0x06064b50);
  put(out, 8, 44); // the length of what follows
  put(out, 2, MADE_ON_UNIX);
  put(out, 2, NEEDS_ZIP64);
  for (const value of [0, count, count, size, offset]) put(out, 8, value);
  put(out, 8, 0x07064b50);
  put(out, 8, offset + size);
  put(out, 4, 1); // one disk
}
