// Lays out a zip archive, as PKWARE's APPNOTE.TXT defines it. Each member is a local header followed by its content.
// After the last member comes the central directory, which repeats each header with the member's offset, and then an
// end record that says where the central directory is. Sizes, offsets and counts that are too large for their fields go
// into additional Zip64 records.
//
// Members are stored, not compressed: njs 0.7.9 has no zlib, and downloads are mostly compressed already.
import { DIRECTORY, REGULAR_FILE } from '../../platform/disk/modes';
import type { Zone } from './zone';
import { createPlainWriter, putBytes, putLittleEndian as put, putZeros, type ByteWriter } from './bytes';
import type { ArchiveFormat, Member } from './format';

/** A field that holds its maximum means that the real value is in a Zip64 record. */
const MAX_32 = 0xffffffff;
const MAX_16 = 0xffff;
const UTF8_FLAG = 0x800;
/** "Version made by": 3 in the high byte means Unix, so that modes are honoured, and 45 means version 4.5. */
const MADE_ON_UNIX = 0x32d;
/** "Version needed to extract" for Zip64, which is 4.5. Other members need 2.0, written as 20. */
const NEEDS_ZIP64 = 45;

/**
 * `zone` is the time zone of the DOS times. Those name no zone, and a program that reads no other time takes them as
 * local time, so they are written as the page shows them.
 */
export function zipFormat(zone: Zone): ArchiveFormat {
  // The central directory grows in memory, by one record for each member, and is written at the end.
  const centralDirectory = createPlainWriter();
  const extra = createPlainWriter();
  const modified = new Date(0);
  let count = 0;

  /**
   * Appends the fields that a local header and a central directory record have in common. It also fills `extra`, which
   * `putNameAndExtra` appends later.
   */
  function putSharedFields(out: ByteWriter, member: Member, checksum: number, offset: number): void {
    const { size, mtime } = member;
    extra.length = 0;
    putExtraFields(extra, mtime, size, offset);
    const clock = (mtime + 60 * zone(mtime)) * 1000;
    // A DOS date can only hold the years 1980 to 2107.
    modified.setTime(Math.min(Math.max(clock, Date.UTC(1980, 0)), Date.UTC(2107, 11)));
    put(out, 2, size >= MAX_32 || offset >= MAX_32 ? NEEDS_ZIP64 : 20);
    put(out, 2, member.isUtf8 ? UTF8_FLAG : 0);
    put(out, 2, 0); // The compression method is "stored".
    put(out, 2, (modified.getUTCHours() << 11) | (modified.getUTCMinutes() << 5) | (modified.getUTCSeconds() >> 1));
    put(
      out,
      2,
      ((modified.getUTCFullYear() - 1980) << 9) | ((modified.getUTCMonth() + 1) << 5) | modified.getUTCDate(),
    );
    put(out, 4, checksum);
    // The compressed size and the original size are the same.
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
      put(centralDirectory, 4, 0x02014b50);
      put(centralDirectory, 2, MADE_ON_UNIX);
      putSharedFields(centralDirectory, member, checksum, offset);
      putZeros(centralDirectory, 8); // There is no comment, the disk is the first, and no DOS attributes are set.
      // The Unix file type and mode are the high half of the external attributes.
      put(centralDirectory, 2, (member.isFile ? REGULAR_FILE : DIRECTORY) + member.mode);
      put(centralDirectory, 4, Math.min(offset, MAX_32));
      putNameAndExtra(centralDirectory, member);
    },
    end(out, offset) {
      putBytes(out, centralDirectory.buffer.subarray(0, centralDirectory.length));
      if (count >= MAX_16 || offset + centralDirectory.length >= MAX_32)
        putZip64End(out, count, centralDirectory.length, offset);
      // The end record starts with its signature and two disk numbers, which are 0.
      put(out, 8, 0x06054b50);
      put(out, 2, Math.min(count, MAX_16));
      put(out, 2, Math.min(count, MAX_16));
      put(out, 4, Math.min(centralDirectory.length, MAX_32));
      put(out, 6, Math.min(offset, MAX_32)); // The last two bytes are the length of the comment, which is 0.
    },
  };
}

/** Appends a member's extra fields, each as an id, a length and the data. */
function putExtraFields(out: ByteWriter, seconds: number, size: number, offset: number): void {
  // The DOS time has no time zone and counts in steps of two seconds, so the "extended timestamp" has the exact one.
  if (seconds >= 0 && seconds <= MAX_32) {
    put(out, 2, 0x5455);
    put(out, 2, 5);
    put(out, 1, 1);
    put(out, 4, seconds);
  }
  if (size < MAX_32 && offset < MAX_32) return;
  // The Zip64 field holds only the values that did not fit into the header.
  const large = [...(size >= MAX_32 ? [size, size] : []), ...(offset >= MAX_32 ? [offset] : [])];
  put(out, 2, 1);
  put(out, 2, 8 * large.length);
  for (const value of large) put(out, 8, value);
}

/** Appends the Zip64 end record and its locator. `size` and `offset` are those of the central directory. */
function putZip64End(out: ByteWriter, count: number, size: number, offset: number): void {
  put(out, 4, 0x06064b50);
  put(out, 8, 44); // This is the length of the rest of the record.
  put(out, 2, MADE_ON_UNIX);
  put(out, 2, NEEDS_ZIP64);
  for (const value of [0, count, count, size, offset]) put(out, 8, value);
  // The locator starts with its signature and a disk number of 0, and points back to the record above.
  put(out, 8, 0x07064b50);
  put(out, 8, offset + size);
  put(out, 4, 1); // This is the number of disks.
}
