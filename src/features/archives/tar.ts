// Lays out a tar archive. Each member is a header block of 512 bytes, followed by its content padded to whole blocks.
// Two blocks of zeros end the archive.
//
// This is GNU tar's format: unlike pax it takes long names as plain bytes, and unlike ustar it has no 8 GiB limit.
import { writeAscii } from '../../platform/engine/strings';
import { putBytes, putZeros, type ByteWriter } from './bytes';
import type { ArchiveFormat } from './format';

const BLOCK_SIZE = 512;
const NAME_FIELD_SIZE = 100;

const paddingAfter = (size: number): number => (BLOCK_SIZE - (size % BLOCK_SIZE)) % BLOCK_SIZE;

export function tarFormat(): ArchiveFormat<Buffer> {
  return {
    mediaType: 'application/x-tar',
    needsChecksum: false,
    header(out, member) {
      const { name } = member;
      // A name that does not fit the header goes first, as the content of an extra member of type "L".
      if (name.length >= NAME_FIELD_SIZE) {
        putHeaderBlock(out, Buffer.from('././@LongLink'), 'L', 0o644, name.length + 1, 0);
        putBytes(out, name);
        putZeros(out, 1 + paddingAfter(name.length + 1));
      }
      putHeaderBlock(out, name, member.isFile ? '0' : '5', member.mode, member.size, member.mtime);
    },
    trailer(out, member) {
      putZeros(out, paddingAfter(member.size));
    },
    end(out) {
      putZeros(out, 2 * BLOCK_SIZE);
    },
  };
}

/** Appends one header. `type` is "0" for a file, "5" for a directory and "L" for a long name. */
function putHeaderBlock(
  out: ByteWriter<Buffer>,
  name: Uint8Array,
  type: string,
  mode: number,
  size: number,
  mtime: number,
): void {
  // The block starts out as zeros, and its fields are then written at their offsets from `start`.
  const start = putZeros(out, BLOCK_SIZE);
  const { buffer } = out;
  buffer.set(name.length > NAME_FIELD_SIZE ? name.slice(0, NAME_FIELD_SIZE) : name, start);
  writeNumber(buffer, start + 100, 8, mode);
  // The user and the group are always 0, so that the archive says nothing about the server's accounts.
  writeNumber(buffer, start + 108, 8, 0);
  writeNumber(buffer, start + 116, 8, 0);
  writeNumber(buffer, start + 124, 12, size);
  writeNumber(buffer, start + 136, 12, mtime);
  // The header's checksum is computed with eight spaces in its own field. The type is the byte after that field.
  writeAscii(buffer, start + 148, `        ${type}`);
  writeAscii(buffer, start + 257, 'ustar  ');
  let sum = 0;
  // All bytes after the magic string "ustar" and its padding are zero, so the sum can stop there.
  for (let at = start; at < start + 265; at++) sum += buffer[at];
  // The field is six digits and a NUL. Its eighth byte stays a space, as in GNU tar's own archives.
  writeNumber(buffer, start + 148, 7, sum);
}

/**
 * Writes a number in octal where that fits. Otherwise it uses GNU's base-256 form, marked by the top bit, which also
 * allows times before 1970.
 */
function writeNumber(block: Buffer, offset: number, length: number, value: number): void {
  if (value >= 0 && value < 8 ** (length - 1)) {
    writeAscii(block, offset, `${value.toString(8).padStart(length - 1, '0')}\0`);
    return;
  }
  let rest = value;
  for (let at = length - 1; at >= 0; at--) {
    block[offset + at] = ((rest % 256) + 256) % 256;
    rest = Math.floor(rest / 256);
  }
  block[offset] |= 0x80;
}
