// GNU tar's format: unlike pax it takes long names as plain bytes, and unlike ustar it has no 8 GiB limit.
import { writeAscii } from '../engine/strings';
import { toBytes } from '../text/bytes';
import type { ArchiveFormat } from './format';
import { modeOf, sizeOf, type Member } from './members';

const BLOCK = 512;
const NAME_FIELD = 100;

export function tarFormat(): ArchiveFormat {
  const zeros = Buffer.alloc(2 * BLOCK);
  const paddingAfter = (size: number): Buffer => zeros.slice(0, (BLOCK - (size % BLOCK)) % BLOCK);
  return {
    mediaType: 'application/x-tar',
    needsChecksum: false,
    header(member: Member) {
      const name = toBytes(member.name);
      const mtime = Math.floor(member.stats.mtimeMs / 1000);
      const own = headerBlock(name, member.stats.isFile() ? '0' : '5', modeOf(member), sizeOf(member), mtime);
      if (name.length < NAME_FIELD) return own;
      const length = name.length + 1;
      const announcement = headerBlock(Buffer.from('././@LongLink'), 'L', 0o644, length, 0);
      return Buffer.concat([announcement, name, zeros.slice(0, 1), paddingAfter(length), own]);
    },
    trailer: (member) => paddingAfter(sizeOf(member)),
    end: () => [zeros],
  };
}

function headerBlock(name: Buffer, type: string, mode: number, size: number, mtime: number): Buffer {
  const block = Buffer.alloc(BLOCK);
  block.set(name.slice(0, NAME_FIELD));
  writeNumber(block, 100, 8, mode);
  writeNumber(block, 108, 8, 0);
  writeNumber(block, 116, 8, 0);
  writeNumber(block, 124, 12, size);
  writeNumber(block, 136, 12, mtime);
  // The checksum is taken with spaces in its own field, which the type follows.
  writeAscii(block, 148, `        ${type}`);
  writeAscii(block, 257, 'ustar  ');
  let sum = 0;
  for (let at = 0; at < 265; at++) sum += block[at];
  writeNumber(block, 148, 7, sum);
  return block;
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
