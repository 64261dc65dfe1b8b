// Members are stored, not compressed: njs 0.7.9 has no zlib, and downloads are mostly compressed already.
import { STRAY, toBytes } from '../text/bytes';
import type { ArchiveFormat } from './format';
import { modeOf, sizeOf, type Member } from './members';

/** In a field that holds this, the real value is in a Zip64 record. */
const MAX_32 = 0xffffffff;
const MAX_16 = 0xffff;
const UTF8_FLAG = 0x800;
const MADE_ON_UNIX = 0x32d;

/** Packs little-endian numbers; each digit of `layout` is the width of one, in bytes. */
function pack(layout: string, values: number[]): Buffer {
  const bytes: number[] = [];
  values.forEach((value, index) => {
    for (let left = Number(layout[index]), rest = value; left > 0; left--, rest = Math.floor(rest / 256))
      bytes.push(rest & 0xff);
  });
  return Buffer.from(bytes);
}

export function zipFormat(): ArchiveFormat {
  const directory: Buffer[] = [];
  const nothing = Buffer.alloc(0);
  return {
    mediaType: 'application/zip',
    needsChecksum: true,
    header(member, checksum) {
      const { fields, name, extra } = describe(member, checksum, 0);
      return Buffer.concat([pack('42222244422', [0x04034b50, ...fields]), name, extra]);
    },
    trailer(member, checksum, offset) {
      const { fields, name, extra } = describe(member, checksum, offset);
      const attributes = ((member.stats.isFile() ? 0o100000 : 0o040000) + modeOf(member)) * 0x10000;
      const values = [0x02014b50, MADE_ON_UNIX, ...fields, 0, 0, 0, attributes, Math.min(offset, MAX_32)];
      directory.push(Buffer.concat([pack('42222224442222244', values), name, extra]));
      return nothing;
    },
    end(offset) {
      const count = directory.length;
      const size = directory.reduce((sum, record) => sum + record.length, 0);
      if (count >= MAX_16 || offset + size >= MAX_32) {
        directory.push(pack('4822448888', [0x06064b50, 44, MADE_ON_UNIX, 45, 0, 0, count, count, size, offset]));
        directory.push(pack('4484', [0x07064b50, 0, offset + size, 1]));
      }
      const shortCount = Math.min(count, MAX_16);
      directory.push(
        pack('42222442', [
          0x06054b50,
          0,
          0,
          shortCount,
          shortCount,
          Math.min(size, MAX_32),
          Math.min(offset, MAX_32),
          0,
        ]),
      );
      return directory;
    },
  };
}

/** What a member's own header and its record in the central directory have in common. */
function describe(member: Member, checksum: number, offset: number): { fields: number[]; name: Buffer; extra: Buffer } {
  const name = toBytes(member.name);
  const size = sizeOf(member);
  const large = [...(size >= MAX_32 ? [size, size] : []), ...(offset >= MAX_32 ? [offset] : [])];
  const seconds = Math.floor(member.stats.mtimeMs / 1000);
  const extra = Buffer.concat([
    // The DOS time has no zone and steps of two seconds; this field has the exact one.
    seconds >= 0 && seconds <= MAX_32 ? pack('2214', [0x5455, 5, 1, seconds]) : pack('', []),
    large.length > 0 ? pack('22888', [1, 8 * large.length, ...large]) : pack('', []),
  ]);
  const date = new Date(Math.min(Math.max(seconds * 1000, Date.UTC(1980, 0)), Date.UTC(2107, 11)));
  const dosTime = (date.getUTCHours() << 11) | (date.getUTCMinutes() << 5) | (date.getUTCSeconds() >> 1);
  const dosDate = ((date.getUTCFullYear() - 1980) << 9) | ((date.getUTCMonth() + 1) << 5) | date.getUTCDate();
  const flags = member.name.includes(STRAY) ? 0 : UTF8_FLAG;
  const shortSize = Math.min(size, MAX_32);
  const fields = [
    large.length > 0 ? 45 : 20,
    flags,
    0,
    dosTime,
    dosDate,
    checksum,
    shortSize,
    shortSize,
    name.length,
    extra.length,
  ];
  return { fields, name, extra };
}
