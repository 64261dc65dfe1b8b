// GNU tar's format: unlike pax it takes long names as plain bytes, and unlike ustar it has no 8 GiB limit.
import { writeAscii } from '../../platform/engine/strings';
import { putBytes, putZeros, type ByteWriter } from './bytes';
import type { ArchiveFormat } from './format';
import { modeOf, secondsOf, sizeOf } from './members';

const BLOCK = 512;
const NAME_FIELD = 100;

const paddingAfter = (size: number): number => (BLOCK - (size % BLOCK)) % BLOCK;

export function tarFormat(): ArchiveFormat {
  return {
    mediaType: 'application/x-tar',
    needsChecksum: false,
    header(out, member) {
      const { name } = member;
      if (name.length >= NAME_FIELD) {
        putHeaderBlock(out, Buffer.from('././@LongLink'), 'L', 0o644, name.length + 1, 0);
        putBytes(out, name);
        putZeros(out, 1 + paddingAfter(name.length + 1));
      }
      putHeaderBlock(out, name, member.isFile ? '0' : '5', modeOf(member), sizeOf(member), secondsOf(member));
    },
    trailer(out, member) {
      putZeros(out, paddingAfter(sizeOf(member)));
    },
    end(out) {
      putZeros(out, 2 * BLOCK);
    },
  };
}

function putHeaderBlock(out: ByteWriter, name: Buffer, type: string, mode: number, size: number, mtime: number): void {
  const start = putZeros(out, BLOCK);
  const { buffer } = out;
  buffer.set(name.length > NAME_FIELD ? name.slice(0, NAME_FIELD) : name, start);
  writeNumber(buffer, start + 100, 8, mode);
  writeNumber(buffer, start + 108, 8, 0);
  writeNumber(buffer, start + 116, 8, 0);
  writeNumber(buffer, start + 124, 12, size);
  writeNumber(buffer, start + 136, 12, mtime);
  // The checksum is taken with spaces in its own field, which the type follows.
  writeAscii(buffer, start + 148, `        ${type}`);
  writeAscii(buffer, start + 257, 'ustar  ');
  let sum = 0;
  for (let at = start; at < start + 265; at++) sum += buffer[at];
  writeNumber(buffer, start + 148, 7, sum);
}

/** In octal where that fits; else in base 256, marked by the top bit, which also allows times before 1970. */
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
